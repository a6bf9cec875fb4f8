using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Reconstruction;

internal sealed class ReconstructionStage(AvatarCache cache) : IStage<JobSubmitted>, IStage<PhotoOffered>
{
    private readonly AvatarBuilder _builder = new();
    private readonly MotionReader _motions = new();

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

        if (job.IsShapedLikePhoto && (await ReadAvatarAsync(job, work)).PhotoQuarterTurns % 2 == 1)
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
            List<string> warnings = [.. (await ReadAvatarAsync(job, work)).Warnings];
            if (hasScenery)
                warnings.AddRange((await work.ReadAsync(SceneArtifacts.Scenery(job.Id), Scenery.Read)).Warnings);
            if (hasTrack)
                warnings.AddRange((await work.ReadAsync(SceneArtifacts.Track(job.Id), Track.Read)).Warnings);
            output.Write(summary.ToBytes(new(cacheKey, warnings)));
        });
        await work.AnnounceAsync(new AvatarBuilt(job.Id, message.Attempt));
    }

    /// <summary>Says who is in a photo, and then caches their avatar while the user chooses an action.</summary>
    public async Task RunAsync(PhotoOffered message, StageWork work)
    {
        var (id, stored) = (message.Job, Artifacts.Photo(message.Job).Key);
        if (!await work.Store.ExistsAsync(stored, work.Cancel))
            return;
        var (name, file) = ((await work.ReadJobAsync()).PhotoName, await work.Store.ReadBytesAsync(stored, work.Cancel));
        var (photo, findings) = await work.ComputeAsync(() => Survey(id, file, name, work.Cancel));
        await work.Store.CreateAsync(CheckArtifacts.Findings(id), findings, work.Cancel);
        await work.Store.DeleteAsync(stored, work.Cancel);

        var key = AvatarCache.KeyFor(
            message.Owner, [file, null, null], new("") { Person = findings.Person }, AvatarBuilder.ModelVersion);
        if (photo is not null && findings.Error is null && !await work.Store.ExistsAsync(key, work.Cancel))
            await CacheAsync(new(photo) { Person = findings.Person }, key, work);
        await work.SweepIfClosedAsync(CancellationToken.None);
    }

    private (Photo? Photo, PhotoFindings Findings) Survey(JobId check, byte[] file, string name, CancellationToken cancel)
    {
        try
        {
            var photo = Decode(file, name);
            return (photo, _builder.Survey(check, photo, cancel));
        }
        catch (BadInputException undecodable)
        {
            // Failing the stage would tell the broker's listeners of a job that never was.
            return (null, new($"{check}", 0, 0, "", [], null, JobError.From(undecodable)));
        }
    }

    private async Task CacheAsync(Portrait portrait, string key, StageWork work)
    {
        await work.OwnAsync(key);
        try
        {
            var avatar = await work.ComputeAsync(() => _builder.Build(portrait, work.Cancel));
            await cache.AddAsync(key, avatar.Write, work.Cancel);
        }
        catch (BadInputException)
        {
            // The check has had its answer. A job with this photo will meet the same, and say so.
        }
    }

    private static async Task WriteSceneryAsync(Job job, byte[] photo, Stream output, StageWork work)
    {
        var (width, height) = (job.Options.Width, job.Options.Height);
        Picture Sharpest(byte[] file, string name) => PhotoReader.Read(file, name, Limits.OutputSidePixels).Picture;
        var picture = await ReadInputAsync(job, JobFields.Background, work);
        var avatar = await ReadAvatarAsync(job, work);
        var scenery = await work.ComputeAsync(() => picture is null
            ? SceneryBuilder.FromPhoto(Sharpest(photo, job.PhotoName), avatar, width, height, work.Cancel)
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

    private static Photo Decode(byte[] file, string name) => PhotoReader.Read(file, name, AvatarBuilder.LongestPhotoSide);

    private static async Task<byte[]?> ReadInputAsync(Job job, string field, StageWork work) =>
        job.Files.ContainsKey(field) ? await work.Store.ReadBytesAsync(Artifacts.Input(job.Id, field).Key, work.Cancel) : null;
}
