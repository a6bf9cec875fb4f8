using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Encoding;
using Reenact.Gateway;
using Reenact.Hosting;
using Reenact.Motion;
using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Cli;

/// <summary>Runs one job through the Gateway and the five stages, all in this process.</summary>
internal static class EmbeddedPipeline
{
    /// <summary>The one user of a data folder on the command line.</summary>
    public const string Owner = Access.LocalOwner;

    public static IReadOnlyList<IStage> Stages(IArtifactStore avatarCache) => [new GatewayStage(), .. Workers(avatarCache)];

    public static IEnumerable<IStage> Workers(IArtifactStore avatarCache) =>
        StageNames.InOrder.Select(name => Worker(name, avatarCache));

    public static IStage Worker(string name, IArtifactStore avatarCache) => name switch
    {
        StageNames.Reconstruction => new ReconstructionStage(new(avatarCache)),
        StageNames.Motion => new MotionStage(),
        StageNames.Deformation => new DeformationStage(),
        StageNames.Rendering => new RenderingStage(),
        StageNames.Encoding => new EncodingStage(),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>Writes the video if the job succeeds. Either way, only the cached avatar stays in the data folder.</summary>
    public static async Task<(Job Job, JobOutcome Outcome)> RunAsync(
        JobRequest request, OutputFile output, Settings settings, CancellationToken cancel)
    {
        // A mistyped option is refused before anything starts.
        JobOptions.Parse(request.Option, [], request.Files.ContainsKey);
        using var bar = new ProgressBar("Building the avatar");
        var shared = settings.OpenStore();
        await using var folder = await RunFolder.CreateAsync(settings.DataFolder);
        var store = folder.Store;
        await using var host = new StageHost(store, Stages(shared)) { LogLevel = settings.LogLevel ?? LogLevel.None };
        var progress = new JobProgress(host, bar);
        await host.StartAsync(cancel);

        var job = await new JobIntake(store, host.PublishAsync).SubmitAsync(request, cancel);
        try
        {
            var error = await progress.Ended.WaitAsync(cancel);
            var recorded = Artifacts.Outcome(job.Id, attempt: 0);
            if (error is not null && !await store.ExistsAsync(recorded.Key, cancel))
                throw new JobFailedException(error);
            if (error is null)
                await output.WriteAsync(file => store.CopyToAsync(Artifacts.Video(job.Id, take: 0).Key, file, cancel));
            return (job, await store.ReadAsync(recorded, CancellationToken.None));
        }
        finally
        {
            // Stages that are still at work see this, and stop writing.
            await store.DeleteJobAsync(job.Id, CancellationToken.None);
        }
    }
}
