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
        var (back, mask) = (await ReadInputAsync(job, JobFields.Back, work), await ReadInputAsync(job, JobFields.Mask, work));
        var cacheKey = AvatarCache.KeyFor(job.Owner, [file, back, mask], job.Options, AvatarBuilder.ModelVersion);

        await work.MakeAsync(Artifacts.Avatar(job.Id), async output =>
        {
            await work.OwnAsync(cacheKey);
            if (await cache.TryCopyToAsync(cacheKey, output, work.Cancel))
                return;
            var avatar = await work.ComputeAsync(() => _builder.Build(
                new Portrait(Decode(file, job.PhotoName))
                {
                    Back = back is null ? null : Decode(back, job.Files[JobFields.Back]),
                    Mask = mask is null ? null : Decode(mask, job.Files[JobFields.Mask]),
                    Person = job.Options.Person,
                    Garment = job.Options.Garment,
                    Hair = job.Options.Hair,
                },
                work.Cancel));
            output.WriteBinary(avatar.Write);
            await cache.AddAsync(cacheKey, avatar.Write, work.Cancel);
        });

        var summary = Artifacts.AvatarSummary(job.Id);
        await work.MakeAsync(new(summary.Key), async output =>
            output.Write(summary.ToBytes(new(cacheKey, (await work.ReadAsync(Artifacts.Avatar(job.Id), Avatar.Read)).Warnings))));
        await work.AnnounceAsync(new AvatarBuilt(job.Id, message.Attempt));
    }

    private static Photo Decode(byte[] file, string name) => PhotoReader.Read(file, name, AvatarBuilder.LongestPhotoSide);

    private static async Task<byte[]?> ReadInputAsync(Job job, string field, StageWork work) =>
        job.Files.ContainsKey(field) ? await work.Store.ReadBytesAsync(Artifacts.Input(job.Id, field).Key, work.Cancel) : null;
}
