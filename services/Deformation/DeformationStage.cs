using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Deformation;

/// <summary>Deforms a take's first chunks, then one more for each that is encoded, so the chunks in the store stay few.</summary>
internal sealed class DeformationStage : IStage<MotionGenerated>, IStage<ChunkEncoded>
{
    // Also the most workers that can share one take. A chunk's layers take tens of megabytes.
    internal const int ChunksUnderWay = 12;

    private readonly LruCache<(JobId, int), Shot> _shots = new(Limits.Takes);
    private readonly LruCache<string, (Avatar Avatar, Lazy<Deformer> Deformer)> _performers = new();

    public string Name => StageNames.Deformation;

    public async Task RunAsync(MotionGenerated message, StageWork work)
    {
        var (id, attempt, take) = message;
        var job = await work.ReadJobAsync();
        var plan = OutputPlan.For(job.Options);
        foreach (var format in plan.Formats.Where(format => format.IsModel))
            await work.MakeAsync(Artifacts.Output(id, take, format), output => ExportAsync(job, take, format, output, work));

        // Either nothing is to be rendered, or the job was started again for another take's sake.
        var stored = (await work.Store.ListAsync(Artifacts.Outputs(id), work.Cancel)).Select(output => output.Key);
        if (plan.Formats.All(format => stored.Contains(Artifacts.Output(id, take, format).Key)))
        {
            await work.AnnounceAsync(new VideoEncoded(id, attempt, take));
            return;
        }

        for (var chunk = 0; chunk < Math.Min(ChunksUnderWay, plan.ChunkCount); chunk++)
            await DeformAsync(new(id, attempt, take, chunk, plan.ChunkCount), work);
    }

    public async Task RunAsync(ChunkEncoded message, StageWork work)
    {
        var next = message.Chunk + ChunksUnderWay;
        if (next < message.ChunkCount)
            await DeformAsync(new(message.Job, message.Attempt, message.Take, next, message.ChunkCount), work);
    }

    private async Task DeformAsync(ChunkDeformed result, StageWork work)
    {
        var (job, _, take, chunk, _) = result;
        await work.MakeAsync(Artifacts.Meshes(job, take, chunk), async output =>
        {
            var request = await work.ReadJobAsync();
            var plan = ChunkPlan.For(request.Options);
            var shot = await PlanAsync(request, take, work);
            var frames = await work.ComputeAsync(() => shot.Frames(plan.FirstFrame(chunk), plan.FramesIn(chunk), work.Cancel));
            await work.ComputeAsync(() => output.WriteBinary(writer => MeshChunk.Write(writer, plan.FramesIn(chunk), frames)));
        });
        await work.AnnounceAsync(result);
    }

    private async Task ExportAsync(Job job, int take, OutputFormat format, Stream output, StageWork work)
    {
        var performance = (await PlanAsync(job, take, work)).Performance;
        var avatar = format == OutputFormat.Glb ? await work.ReadAsync(Artifacts.Avatar(job.Id), Avatar.Read) : null;
        await work.ComputeAsync(() =>
        {
            if (avatar is null)
                BvhWriter.Write(output, performance, ChunkPlan.For(job.Options).FrameCount, job.Options.Fps);
            else
                GlbWriter.Write(output, avatar, performance);
        });
    }

    private Task<Shot> PlanAsync(Job job, int take, StageWork work) => _shots.GetAsync((job.Id, take), async () =>
    {
        var (options, frameCount) = (job.Options, ChunkPlan.For(job.Options).FrameCount);
        var (avatar, deformer) = await _performers.GetAsync(await work.NameAvatarAsync(), async () =>
        {
            // The textures are most of an avatar, and of no use here.
            var whole = await work.ReadAsync(Artifacts.Avatar(job.Id), Avatar.Read);
            var bare = whole with { Surface = whole.Surface with { Texture = new(0, 0), PhotoTexture = null } };
            return (bare, new(() => new(bare)));
        });
        var clip = await work.ReadAsync(Artifacts.Motion(job.Id, take), MotionClip.Read);
        return await work.ComputeAsync(
            () => Shot.Plan(avatar, clip, frameCount, options.Fps, options.Width, options.Height, Staging.For(job), deformer));
    });
}
