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

    private readonly RecentValues<(JobId, int), Shot> _shots = new();

    public string Name => StageNames.Deformation;

    public async Task RunAsync(MotionGenerated message, StageWork work)
    {
        var chunkCount = ChunkPlan.For((await work.ReadJobAsync()).Options).ChunkCount;
        for (var chunk = 0; chunk < Math.Min(ChunksUnderWay, chunkCount); chunk++)
            await DeformAsync(new(message.Job, message.Attempt, message.Take, chunk, chunkCount), work);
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
            var (options, staging) = (request.Options, Staging.For(request));
            var plan = ChunkPlan.For(options);
            var shot = await _shots.GetAsync((job, take), async () =>
            {
                var avatar = await work.ReadAsync(Artifacts.Avatar(job), Avatar.Read);
                var clip = await work.ReadAsync(Artifacts.Motion(job, take), MotionClip.Read);
                return await work.ComputeAsync(
                    () => Shot.Plan(avatar, clip, plan.FrameCount, options.Fps, options.Width, options.Height, staging));
            });
            var frames = Enumerable.Range(plan.FirstFrame(chunk), plan.FramesIn(chunk)).Select(frame =>
            {
                work.Cancel.ThrowIfCancellationRequested();
                return shot.Frame(frame);
            });
            await work.ComputeAsync(() => output.WriteBinary(writer => MeshChunk.Write(writer, plan.FramesIn(chunk), frames)));
        });
        await work.AnnounceAsync(result);
    }
}
