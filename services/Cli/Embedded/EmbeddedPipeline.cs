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

/// <summary>Runs jobs, one after another, through the Gateway and the five stages, all in this process.</summary>
internal sealed class EmbeddedPipeline(Settings settings) : IAsyncDisposable
{
    /// <summary>The one user of a data folder on the command line.</summary>
    public const string Owner = Access.LocalOwner;

    private RunFolder? _folder;
    private StageHost? _host;
    private JobProgress? _progress;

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

    public static async Task<(Job Job, JobOutcome Outcome)> RunOnceAsync(
        OutputSet outputs, Settings settings, CancellationToken cancel)
    {
        await using var pipeline = new EmbeddedPipeline(settings);
        return await pipeline.RunAsync(outputs, cancel);
    }

    public static async Task<JobOutcome> MakeAsync(
        JobRequest request, string outputPath, Settings settings, CancellationToken cancel) =>
        (await RunOnceAsync(new([outputPath], request), settings, cancel)).Outcome;

    /// <summary>Writes the outputs if the job succeeds. Either way, only the cached avatar stays in the data folder.</summary>
    public async Task<(Job Job, JobOutcome Outcome)> RunAsync(OutputSet outputs, CancellationToken cancel)
    {
        using var bar = new ProgressBar("Building the avatar");
        var (store, host, progress) = await StartAsync(cancel);
        Task<JobError?>? ended = null;
        Task PublishAsync(IJobMessage message, CancellationToken stop)
        {
            ended = progress.Follow(message.Job, outputs.Options, bar);
            return host.PublishAsync(message, stop);
        }

        var job = await new JobIntake(store, PublishAsync).SubmitAsync(outputs.Request, cancel);
        try
        {
            var error = await ended!.WaitAsync(cancel);
            var recorded = Artifacts.Outcome(job.Id, attempt: 0);
            if (error is not null && !await store.ExistsAsync(recorded.Key, cancel))
                throw new JobFailedException(error);
            if (error is null)
                await outputs.WriteAsync((name, file) => store.CopyToAsync(Artifacts.Output(job.Id, name), file, cancel));
            job = await store.UprightAsync(job, CancellationToken.None);
            return (job, await store.ReadAsync(recorded, CancellationToken.None));
        }
        finally
        {
            // Stages that are still at work see this, and stop writing.
            await store.DeleteJobAsync(job.Id, CancellationToken.None);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_host is not null)
            await _host.DisposeAsync();
        if (_folder is not null)
            await _folder.DisposeAsync();
    }

    /// <summary>The stages start with the first job, and keep their models for the next.</summary>
    private async Task<(IArtifactStore, StageHost, JobProgress)> StartAsync(CancellationToken cancel)
    {
        if (_host is null)
        {
            var stages = Stages(settings.OpenStore());
            _folder ??= await RunFolder.CreateAsync(settings.DataFolder);
            _host = new(_folder.Store, stages) { LogLevel = settings.LogLevel ?? LogLevel.None };
            _progress = new(_host);
            await _host.StartAsync(cancel);
        }

        return (_folder!.Store, _host, _progress!);
    }
}
