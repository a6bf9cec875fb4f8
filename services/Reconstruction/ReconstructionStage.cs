using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Learning;
using Reenact.Media;

namespace Reenact.Reconstruction;

internal sealed class ReconstructionStage(AvatarCache cache) : IStage<JobSubmitted>, IStage<PhotoOffered>
{
    private readonly AvatarBuilder _builder = new();
    private readonly MotionReader _motions = new();
    private readonly LruCache<string, (int QuarterTurns, IReadOnlyList<string> Warnings)> _findings = new();

    public string Name => StageNames.Reconstruction;

    public Task StartAsync(IArtifactStore store, CancellationToken cancel) => Task.Run(TorchRuntime.CheckPatched, cancel);

    public async Task RunAsync(JobSubmitted message, StageWork work)
    {
        var job = await work.ReadJobAsync();
        var file = await work.Store.ReadBytesAsync(Artifacts.Photo(job.Id).Key, work.Cancel);
        var (back, mask) = (await ReadInputAsync(job, JobFields.Back, work), await ReadInputAsync(job, JobFields.Mask, work));
        var cacheKey = AvatarCache.KeyFor(job.Owner, [file, back, mask], job.Options, AvatarBuilder.ModelVersion);

        await work.MakeAsync(Artifacts.Avatar(job.Id), async output =>
        {
            if (SavedAvatar.IsOne(file))
            {
                output.WriteBinary((await work.ComputeAsync(() => SavedAvatar.Read(file, job.PhotoName))).Avatar.Write);
                return;
            }

            await work.OwnAsync(cacheKey);
            if (await cache.TryCopyToAsync(cacheKey, output, work.Cancel))
                return;
            StartUpProfile.ChangeTo("fit");
            var avatar = await work.ComputeAsync(() => _builder.Build(
                new PhotoInput(AvatarBuilder.Decode(file, job.PhotoName))
                {
                    Back = back is null ? null : AvatarBuilder.Decode(back, job.Files[JobFields.Back]),
                    Mask = mask is null ? null : AvatarBuilder.Decode(mask, job.Files[JobFields.Mask]),
                    Person = job.Options.Person,
                    Garment = job.Options.Garment,
                    Hair = job.Options.Hair,
                    Facing = job.Options.Facing,
                },
                work.Cancel));
            output.WriteBinary(avatar.Write);
            await cache.AddAsync(cacheKey, avatar.Write, work.Cancel);
            HeapTrimming.Trim();
        });

        var findings = await _findings.GetAsync(cacheKey, async () =>
        {
            var avatar = await ReadAvatarAsync(job, work);
            return (avatar.PhotoQuarterTurns, avatar.Warnings);
        });
        if (job.IsShapedLikePhoto && findings.QuarterTurns % 2 == 1)
            job = await work.TurnAsync(job);
        var hasScenery = job.Options.Background is Backgrounds.Photo or Backgrounds.File;
        if (hasScenery)
            await work.MakeAsync(SceneArtifacts.Scenery(job.Id), output => WriteSceneryAsync(job, file, output, work));
        var hasTrack = job.Files.ContainsKey(JobFields.Motion);
        if (hasTrack)
            await work.MakeAsync(SceneArtifacts.Track(job.Id), output => WriteTrackAsync(job, output, work));
        if (job.Files.ContainsKey(JobFields.EndPose))
            await work.MakeAsync(SceneArtifacts.EndPose(job.Id), output => WriteEndPoseAsync(job, output, work));

        var summary = Artifacts.AvatarSummary(job.Id);
        await work.MakeAsync(new(summary.Key), async output =>
        {
            List<string> warnings = [.. findings.Warnings];
            if (hasScenery)
                warnings.AddRange((await work.ReadAsync(SceneArtifacts.Scenery(job.Id), Scenery.Read)).Warnings);
            if (hasTrack)
                warnings.AddRange((await work.ReadAsync(SceneArtifacts.Track(job.Id), Track.Read)).Warnings);
            output.Write(summary.ToBytes(new(cacheKey, warnings)));
        });
        await work.AnnounceAsync(new AvatarBuilt(job.Id, message.Attempt));
    }

    public Task RunAsync(PhotoOffered message, StageWork work) => new PhotoCheck(_builder, cache).RunAsync(message, work);

    private static async Task WriteSceneryAsync(Job job, byte[] photo, Stream output, StageWork work)
    {
        var (width, height) = (job.Options.Width, job.Options.Height);
        Picture Sharpest(byte[] file, string name) => PhotoReader.Read(file, name, Limits.OutputSidePixels).Picture;
        var picture = await ReadInputAsync(job, JobFields.Background, work);
        var avatar = await ReadAvatarAsync(job, work);
        var scenery = await work.ComputeAsync(() => picture is null
            ? SceneryBuilder.FromPhoto(
                Sharpest(SavedAvatar.PhotoIn(photo, job.PhotoName), job.PhotoName), avatar, width, height, work.Cancel)
            : SceneryBuilder.FromPicture(Sharpest(picture, job.Files[JobFields.Background]), width, height));
        output.WriteBinary(scenery.Write);
    }

    private async Task WriteTrackAsync(Job job, Stream output, StageWork work)
    {
        using var folder = new ScratchFolder();
        await using var stored = await work.Store.OpenAsync(Artifacts.Input(job.Id, JobFields.Motion).Key, work.Cancel);
        var file = await MotionFile.CopyAsync(stored, job.Files[JobFields.Motion], folder, work.Cancel);
        var avatar = await ReadAvatarAsync(job, work);
        var track = await work.ComputeAsync(() => _motions.Read(file, avatar, job.Options.Seconds, work.Cancel));
        output.WriteBinary(track.Write);
    }

    private async Task WriteEndPoseAsync(Job job, Stream output, StageWork work)
    {
        var file = await ReadInputAsync(job, JobFields.EndPose, work);
        var pose = await work.ComputeAsync(() => _builder.FindPose(file!, job.Files[JobFields.EndPose], work.Cancel));
        output.WriteBinary(new Track(new(StandardBody.Skeleton, [pose]), []).Write);
    }

    private static Task<Avatar> ReadAvatarAsync(Job job, StageWork work) => work.ReadAsync(Artifacts.Avatar(job.Id), Avatar.Read);

    private static async Task<byte[]?> ReadInputAsync(Job job, string field, StageWork work) =>
        job.Files.ContainsKey(field) ? await work.Store.ReadBytesAsync(Artifacts.Input(job.Id, field).Key, work.Cancel) : null;
}
