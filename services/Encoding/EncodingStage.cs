using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Encoding;

/// <summary>Encodes a segment a chunk; whoever then finds them all joins them.</summary>
internal sealed class EncodingStage : IStage<ChunkRendered>
{
    // One FFmpeg keeps about this many cores busy.
    private const int CoresAnEncoder = 4;
    private const int MostEncoders = 3;

    private readonly RecentValues<JobId, Setting> _settings = new();

    public string Name => StageNames.Encoding;

    public int Concurrency => Math.Clamp(Environment.ProcessorCount / CoresAnEncoder, 1, MostEncoders);

    public async Task RunAsync(ChunkRendered message, StageWork work)
    {
        var (job, attempt, take, chunk, chunkCount) = message;
        var options = (await work.ReadJobAsync()).Options;
        var layers = Artifacts.Layers(job, take, chunk);
        await work.MakeAsync(Artifacts.Segment(job, take, chunk), replaces: layers, make: async output =>
        {
            var setting = await _settings.GetAsync(job, async () =>
            {
                var scenery = options.Background is Backgrounds.Photo or Backgrounds.File
                    ? await work.ReadAsync(SceneArtifacts.Scenery(job), Scenery.Read)
                    : null;
                return await work.ComputeAsync(() => Setting.For(options, scenery));
            });
            using var reader = new BinaryReader(await work.Store.OpenAsync(layers.Key, work.Cancel));
            var frames = setting.Compose(LayerChunk.Read(reader), opensVideo: chunk == 0, options.Fps);
            await SegmentEncoder.EncodeAsync(
                frames, options, output, work.Cancel, opensOnPhoto: chunk == 0 && options.Background == Backgrounds.Photo);
        });
        await work.AnnounceAsync(new ChunkEncoded(job, attempt, take, chunk, chunkCount));

        var video = Artifacts.Video(job, take);
        if ((await work.Store.ListAsync(Artifacts.Segments(job, take), work.Cancel)).Count < chunkCount
            && !await work.Store.ExistsAsync(video.Key, work.Cancel))
            return;
        Task CopySegmentAsync(int index, Stream file) =>
            work.Store.CopyToAsync(Artifacts.Segment(job, take, index).Key, file, work.Cancel);
        await work.MakeAsync(video, output => SegmentJoiner.JoinAsync(CopySegmentAsync, options, output, work.Cancel));
        await work.AnnounceAsync(new VideoEncoded(job, attempt, take));
    }
}
