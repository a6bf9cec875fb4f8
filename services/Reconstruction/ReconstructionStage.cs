using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Reconstruction;

internal sealed class ReconstructionStage(AvatarCache cache) : IStage<JobSubmitted>
{
    private readonly AvatarBuilder _builder = new();

    public string Name => StageNames.Reconstruction;

    public async Task RunAsync(JobSubmitted message, StageWork work)
    {
        var job = await work.ReadJobAsync();
        var file = await work.Store.ReadBytesAsync(Artifacts.Photo(job.Id).Key, work.Cancel);
        var cacheKey = AvatarCache.KeyFor(job.Owner, file, AvatarBuilder.ModelVersion);

        await work.MakeAsync(Artifacts.Avatar(job.Id), async output =>
        {
            if (await cache.TryCopyToAsync(cacheKey, output, work.Cancel))
                return;
            var avatar = await work.ComputeAsync(() =>
                _builder.Build(PhotoReader.Read(file, job.PhotoName, AvatarBuilder.LongestPhotoSide), work.Cancel));
            output.WriteBinary(avatar.Write);
            await cache.AddAsync(cacheKey, avatar.Write, work.Cancel);
        });

        var summary = Artifacts.AvatarSummary(job.Id);
        await work.MakeAsync(new(summary.Key), async output =>
            output.Write(summary.ToBytes(new(cacheKey, (await work.ReadAsync(Artifacts.Avatar(job.Id), Avatar.Read)).Warnings))));
        await work.AnnounceAsync(new AvatarBuilt(job.Id, message.Attempt));
    }
}
