using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Learning;
using Reenact.Media;

namespace Reenact.Rendering;

internal sealed class RenderingStage : IStage<ChunkDeformed>
{
    private readonly LruCache<(string Avatar, RendererKind, bool CastsShadow, bool InPhoto), FrameRenderer>
        _renderers = new();

    public string Name => StageNames.Rendering;

    public Task StartAsync(IArtifactStore store, CancellationToken cancel) => Task.Run(TorchRuntime.CheckPatched, cancel);

    public async Task RunAsync(ChunkDeformed message, StageWork work)
    {
        var (job, attempt, take, chunk, chunkCount) = message;
        var meshes = Artifacts.Meshes(job, take, chunk);
        await work.MakeAsync(Artifacts.Layers(job, take, chunk), replaces: meshes, make: async output =>
        {
            var options = (await work.ReadJobAsync()).Options;
            // A cut-out has no floor, and a shadow would be a dark smear round its feet.
            var castsShadow = options.Background != Backgrounds.Transparent;
            var inPhoto = options.Background == Backgrounds.Photo;
            var key = (await work.NameAvatarAsync(), options.Renderer, castsShadow, inPhoto);
            var renderer = await _renderers.GetAsync(key, async () =>
            {
                var avatar = await work.ReadAsync(Artifacts.Avatar(job), Avatar.Read);
                return new(avatar, options.Renderer, inPhoto) { CastsShadow = castsShadow };
            });
            var frames = await work.ReadAsync(meshes, reader => MeshChunk.Read(reader).ToList());
            var layers = renderer.Render(frames, options.Fps, work.Cancel);
            await work.ComputeAsync(() => output.WriteBinary(writer =>
            {
                if (OutputPlan.For(options).IsH264Only)
                    YuvLayerChunk.Write(writer, frames.Count, YuvConverter.Convert(layers));
                else
                    LayerChunk.Write(writer, frames.Count, layers);
            }));
        });
        await work.AnnounceAsync(new ChunkRendered(job, attempt, take, chunk, chunkCount));
    }
}
