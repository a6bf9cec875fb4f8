using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Rendering;

internal sealed class RenderingStage : IStage<ChunkDeformed>
{
    // Enough frames at once to keep every core busy, without holding a whole chunk's pixels.
    private static readonly int FramesAtOnce = Math.Min(4 * Environment.ProcessorCount, 32);

    private readonly RecentValues<JobId, FrameRenderer> _renderers = new();

    public string Name => StageNames.Rendering;

    public async Task RunAsync(ChunkDeformed message, StageWork work)
    {
        var (job, attempt, take, chunk, chunkCount) = message;
        var meshes = Artifacts.Meshes(job, take, chunk);
        await work.MakeAsync(Artifacts.Layers(job, take, chunk), replaces: meshes, make: async output =>
        {
            var renderer = await _renderers.GetAsync(job, async () =>
            {
                var options = (await work.ReadJobAsync()).Options;
                return new(await work.ReadAsync(Artifacts.Avatar(job), Avatar.Read), options.Renderer)
                {
                    // A cut-out has no floor, and a shadow would be a dark smear round its feet.
                    CastsShadow = options.Background != Backgrounds.Transparent,
                };
            });
            var frames = await work.ReadAsync(meshes, reader => MeshChunk.Read(reader).ToList());
            var layers = frames.Chunk(FramesAtOnce).SelectMany(batch => renderer.Render(batch, work.Cancel));
            await work.ComputeAsync(() => output.WriteBinary(writer => LayerChunk.Write(writer, frames.Count, layers)));
        });
        await work.AnnounceAsync(new ChunkRendered(job, attempt, take, chunk, chunkCount));
    }
}
