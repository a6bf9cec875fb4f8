using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Motion;

internal sealed class MotionStage : IStage<AvatarBuilt>
{
    private readonly Lazy<MotionGenerator> _generator = new(() => new(), LazyThreadSafetyMode.PublicationOnly);

    public static IReadOnlyList<CatalogueEntry> Catalogue { get; } =
        [.. ActionCatalogue.Shipped.Actions.Select(
            action => new CatalogueEntry(action.Name, action.Description, action.Aliases))];

    public string Name => StageNames.Motion;

    public Task StartAsync(IArtifactStore store, CancellationToken cancel) =>
        store.ReplaceAsync(Artifacts.Catalogue, Catalogue, cancel);

    public async Task RunAsync(AvatarBuilt message, StageWork work)
    {
        var takes = (await work.ReadJobAsync()).Options.Takes;
        for (var take = 0; take < takes; take++)
            await MakeTakeAsync(message, take, work);
    }

    private async Task MakeTakeAsync(AvatarBuilt message, int take, StageWork work)
    {
        await work.MakeAsync(Artifacts.Motion(message.Job, take), async output =>
        {
            var job = await work.ReadJobAsync();
            // Far apart, so that no take repeats the first take of the next seed.
            var options = job.Options with { Seed = unchecked(job.Options.Seed + take * 1_000_003) };
            var avatar = await work.ReadAsync(Artifacts.Avatar(message.Job), Avatar.Read);
            var track = job.Files.ContainsKey(JobFields.Motion)
                ? await work.ReadAsync(SceneArtifacts.Track(job.Id), Track.Read)
                : null;
            var seconds = (float)ChunkPlan.For(options).FrameCount / options.Fps;
            var clip = await work.ComputeAsync(() => track is null
                ? _generator.Value.Generate(options.Action, avatar.PhotoPose, seconds, options.Seed, work.Cancel)
                : LeadIn.JoinCopy(avatar.PhotoPose, track.Clip, MotionClip.FramesToCover(seconds)));
            output.WriteBinary(clip.Write);
        });
        await work.AnnounceAsync(new MotionGenerated(message.Job, message.Attempt, take));
    }
}
