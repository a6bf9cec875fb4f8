using MassTransit;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The consumer of every stage: it retries passing faults, has lost artifacts made again, and reports failure.</summary>
/// <param name="stopping">Ends running work when the process is asked to stop.</param>
internal sealed partial class StageRunner<TMessage>(
    IStage<TMessage> stage, IArtifactStore store, IReadOnlyList<TimeSpan> retryDelays, ILogger log, CancellationToken stopping)
    : IConsumer<TMessage> where TMessage : class, IJobMessage
{
    // An artifact that is damaged more often than this points to the disk, and making it again won't help.
    private const int MostRepairs = 3;

    public async Task Consume(ConsumeContext<TMessage> context)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, stopping);
        var message = context.Message;
        var work = new StageWork(
            stage.Name, message, store, next => context.Publish(next, next.GetType(), stop.Token), stop.Token);
        for (var retries = 0; ; retries++)
        {
            try
            {
                await RunOrRepairAsync(message, work);
                return;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                var error = JobError.From(fault);
                if (fault is not JobFailedException && !ErrorCodes.IsBadInput(error.Code) && retries < retryDelays.Count)
                {
                    LogRetry(log, fault, stage.Name, message.Job);
                    await Task.Delay(retryDelays[retries], stop.Token);
                    continue;
                }

                LogFailure(log, fault, stage.Name, message.Job, error.Code);
                // A failure that cannot be recorded is left to the bus, since reporting it would only come back here.
                if (message is StageFailed)
                    throw;
                await work.AnnounceAsync(new StageFailed(message.Job, message.Attempt, stage.Name, error));
                return;
            }
        }
    }

    private async Task RunOrRepairAsync(TMessage message, StageWork work)
    {
        try
        {
            if (!await store.SweepIfDeletedAsync(message.Job, work.Cancel))
                await stage.RunAsync(message, work);
        }
        catch (JobClosedException)
        {
            LogDropped(log, stage.Name, message.Job);
        }
        catch (ArtifactLostException lost) when (message is not StageFailed)
        {
            if (!await store.SweepIfClosedAsync(message, work.Cancel))
                await RepairAsync(lost, message, work);
        }
    }

    /// <summary>Starts the job again; every stage skips what it finds, so only the lost artifact is made.</summary>
    private async Task RepairAsync(ArtifactLostException lost, TMessage message, StageWork work)
    {
        if (lost.Key.StartsWith(Artifacts.Inputs(message.Job), StringComparison.Ordinal))
            throw new JobFailedException(
                new(ErrorCodes.InputLost, "The job's stored input is damaged or gone; submit it again."));
        if (lost.Damaged)
        {
            var repairs = Artifacts.Repairs(message.Job, message.Attempt, lost.Key);
            if ((await store.ListAsync(repairs, work.Cancel)).Count >= MostRepairs)
                throw new JobFailedException(new(ErrorCodes.Internal, $"The store keeps damaging {lost.Key}; check its disk."));
            await store.CreateAsync($"{repairs}{Guid.NewGuid():N}", [], work.Cancel);
            await store.DeleteAsync(lost.Key, work.Cancel);
        }

        LogRepair(log, lost.Key, message.Job);
        await work.AnnounceAsync(new JobSubmitted(message.Job, message.Attempt));
    }

    [LoggerMessage(LogLevel.Warning, "{Stage} will try job {Job} again")]
    private static partial void LogRetry(ILogger log, Exception fault, string stage, JobId job);

    [LoggerMessage(LogLevel.Error, "{Stage} failed job {Job} with {Code}")]
    private static partial void LogFailure(ILogger log, Exception fault, string stage, JobId job, string code);

    [LoggerMessage(LogLevel.Warning, "{Key} was lost, so job {Job} makes it again")]
    private static partial void LogRepair(ILogger log, string key, JobId job);

    [LoggerMessage(LogLevel.Debug, "{Stage} dropped a message of job {Job}, which has ended")]
    private static partial void LogDropped(ILogger log, string stage, JobId job);
}
