using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>Encodes a segment a chunk; whoever then finds them all joins them.</summary>
internal sealed class EncodingStage : IStage<ChunkRendered>
{
    // One FFmpeg keeps about this many cores busy.
    private const int CoresAnEncoder = 4;
    private const int MostEncoders = 3;

    // With two, one FFmpeg works while the other starts or ends, or waits for the store.
    private static readonly int FewestEncoders = Math.Min(Environment.ProcessorCount, 2);

    private readonly LruCache<JobId, ChunkEncoder> _encoders = new();

    public string Name => StageNames.Encoding;

    public int Concurrency => Math.Clamp(Environment.ProcessorCount / CoresAnEncoder, FewestEncoders, MostEncoders);

    /// <summary>Tells the Gateway which encoders there are, so that it can refuse a job that needs another.</summary>
    public async Task StartAsync(IArtifactStore store, CancellationToken cancel)
    {
        var asking = Task.Run(() => FFmpegBuild.Installed.Encoders, cancel);
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        // Without FFmpeg, a job that needs it fails with that cause.
        if (asking.IsCompletedSuccessfully)
            await store.ReplaceAsync(Artifacts.Encoders, asking.Result, cancel);
    }

    public async Task RunAsync(ChunkRendered message, StageWork work)
    {
        var (job, attempt, take, chunk, chunkCount) = message;
        var request = await work.ReadJobAsync();
        var options = request.Options;
        var layers = Artifacts.Layers(job, take, chunk);
        await work.MakeAsync(Artifacts.Segment(job, take, chunk), replaces: layers, make: async output =>
        {
            var encoder = await _encoders.GetAsync(job, async () => new(
                options,
                options.Background is Backgrounds.Photo or Backgrounds.File
                    ? await work.ReadAsync(SceneArtifacts.Scenery(job), Scenery.Read)
                    : null));
            using var reader = new BinaryReader(await work.Store.OpenAsync(layers.Key, work.Cancel));
            await encoder.EncodeAsync(reader, chunk, output, work.Cancel);
        });
        await work.AnnounceAsync(new ChunkEncoded(job, attempt, take, chunk, chunkCount));
        if ((await work.Store.ListAsync(Artifacts.Segments(job, take), work.Cancel)).Count < chunkCount)
            return;

        Task CopyAudioAsync(Stream file) => work.Store.CopyToAsync(Artifacts.Input(job, JobFields.Audio).Key, file, work.Cancel);
        using var assembler = new TakeAssembler(
            options, take, index => work.Store.OpenAsync(Artifacts.Segment(job, take, index).Key, work.Cancel),
            request.Files.ContainsKey(JobFields.Audio) ? CopyAudioAsync : null, work.Cancel);
        foreach (var format in OutputPlan.For(options).Formats.Where(format => !format.IsModel))
            await work.MakeAsync(Artifacts.Output(job, take, format), output => assembler.WriteAsync(format, output));
        await work.AnnounceAsync(new VideoEncoded(job, attempt, take));
    }
}
