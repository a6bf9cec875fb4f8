using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;
using Reenact.Learning;

namespace Reenact.Motion;

internal sealed class MotionStage : IStage<AvatarBuilt>
{
    private readonly MotionGenerator _generator = new();
    private readonly LruCache<string, Pose> _photoPoses = new();

    public static IReadOnlyList<CatalogueEntry> Catalogue => ActionCatalogue.Installed.Entries();

    public string Name => StageNames.Motion;

    public Task StartAsync(IArtifactStore store, CancellationToken cancel)
    {
        TorchRuntime.CheckPatched();
        return store.ReplaceAsync(Artifacts.Catalogue, Catalogue, cancel);
    }

    public async Task RunAsync(AvatarBuilt message, StageWork work)
    {
        var job = await work.ReadJobAsync();
        async Task<MotionClip?> ReadAsync(string field, Artifact track) =>
            job.Files.ContainsKey(field) ? (await work.ReadAsync(track, Track.Read)).Clip : null;
        async Task<Direction> DirectAsync() => Direction.Of(
            job.Options,
            await _photoPoses.GetAsync(
                await work.NameAvatarAsync(),
                () => work.ReadAsync(Artifacts.Avatar(job.Id), reader => Avatar.Read(reader).PhotoPose)),
            await ReadAsync(JobFields.Motion, SceneArtifacts.Track(job.Id)),
            (await ReadAsync(JobFields.EndPose, SceneArtifacts.EndPose(job.Id)))?.Frames[^1]);

        Func<int, MotionClip>? takes = null;
        for (var take = 0; take < job.Options.Takes; take++)
        {
            await work.MakeAsync(Artifacts.Motion(job.Id, take), async output =>
            {
                takes ??= _generator.Takes(await DirectAsync(), work.Cancel);
                output.WriteBinary((await work.ComputeAsync(() => takes(take))).Write);
            });
            await work.AnnounceAsync(new MotionGenerated(job.Id, message.Attempt, take));
        }
    }
}
