using System.Diagnostics;
using MassTransit;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// The consumer of every stage. It waits out outages and retries transient faults as the <see cref="RetryPolicy"/> says, has lost
/// artifacts made again, and reports failure.
/// </summary>
internal sealed partial class StageRunner<TMessage>(IStage<TMessage> stage, StageRunnerContext host)
    : IConsumer<TMessage> where TMessage : class, IJobMessage
{
    private static readonly string Kind = typeof(TMessage).Name;

    private readonly IArtifactStore _store = host.Store;
    private readonly ILogger _log = host.Log;

    public async Task Consume(ConsumeContext<TMessage> context)
    {
        var message = context.Message;
        if (context.Headers.TryGetHeader(Lanes.CopyHeader, out _))
            return;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, host.Stopping);
        using var span = Telemetry.Spans.StartActivity(stage.Name)?.SetTag("reenact.job", message.Job.ToString());
        var crashes = CountCrashesIfSuspect(context);
        using var stagePermit = await host.StageGate.EnterAsync(exclusive: false, stop.Token);
        using var processPermit = await host.ProcessGate.EnterAsync(exclusive: crashes is not null, stop.Token);
        host.Sender.Count(stage.Name, -1);
        var clock = Stopwatch.StartNew();
        if (context.SentTime is { } sent)
            Telemetry.QueueWait.Record(Math.Max(0, (DateTime.UtcNow - sent).TotalSeconds), Telemetry.Stage(stage.Name));

        await using (crashes)
            await RunWithRetriesAsync(context, crashes, stop.Token);
        LogHandled(_log, stage.Name, Kind, message.Job, clock.ElapsedMilliseconds);
    }

    private CrashCount? CountCrashesIfSuspect(ConsumeContext<TMessage> context)
    {
        var message = context.Message;
        var isSuspect = context.ReceiveContext.Redelivered || host.ProcessGate.Suspects(message.Job);
        // Crashes are counted by content. A resumed job's messages have new ids, and so has one that was announced twice.
        var name = string.Concat($"{message}".Where(char.IsAsciiLetterOrDigit));
        return isSuspect && message is not StageFailed
            ? new(_store, JobKeys.Crashes(message.Job, message.Attempt, name), stage.Name)
            : null;
    }

    private async Task RunWithRetriesAsync(ConsumeContext<TMessage> context, CrashCount? crashes, CancellationToken stop)
    {
        var message = context.Message;
        for (int retries = 0, outages = 0; ;)
        {
            try
            {
                if (crashes is not null)
                    await crashes.BeginAsync(stop);
                await RunOrRepairAsync(context, stop);
                return;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                var error = JobError.From(fault);
                if (RetryPolicy.IsOutage(error))
                {
                    LogOutage(_log, stage.Name, message.Job, error.Message);
                    await Task.Delay(RetryPolicy.OutageBackoff(++outages), stop);
                }
                else if (host.RetryPolicy.RetryDelay(fault, retries) is { } delay)
                {
                    LogRetry(_log, fault, stage.Name, message.Job);
                    Telemetry.StageRetries.Add(1, Telemetry.Stage(stage.Name));
                    retries++;
                    await Task.Delay(delay, stop);
                }
                else
                {
                    // Only an unforeseen fault needs its stack trace, and a user's bad input is no error of the service's.
                    var level = ErrorCodes.IsBadInput(error.Code) ? LogLevel.Debug : LogLevel.Error;
                    var unforeseen = error.Code == ErrorCodes.Internal ? fault : null;
                    LogFailure(_log, level, unforeseen, stage.Name, message.Job, error.Code, error.Message);
                    // A failure that cannot be recorded is left to the bus, since reporting it would only come back here.
                    if (message is StageFailed)
                        throw;
                    Activity.Current?.SetStatus(ActivityStatusCode.Error, error.Code);
                    Telemetry.StageFailures.Add(1, Telemetry.Stage(stage.Name), Telemetry.Tag("code", error.Code));
                    await SendAsync(context, new StageFailed(message.Job, message.Attempt, stage.Name, error), stop);
                    return;
                }
            }
        }
    }

    private async Task RunOrRepairAsync(ConsumeContext<TMessage> context, CancellationToken stop)
    {
        var message = context.Message;
        // The Gateway's work is to end the job, so the job's end must not stop it.
        var heartbeatInterval = stage.Name == StageNames.Gateway ? null : host.HeartbeatInterval;
        await using var watch = new JobWatch(_store, message, heartbeatInterval, stop);
        var work = new StageWork(stage.Name, message, _store, next => SendAsync(context, next, stop), watch.Cancel)
        {
            Log = _log,
        };
        try
        {
            if (!await _store.SweepIfDeletedAsync(message.Job, stop))
                await stage.RunAsync(message, work);
        }
        catch (Exception fault)
            when (fault is JobClosedException || (watch.Cancel.IsCancellationRequested && !stop.IsCancellationRequested))
        {
            await work.SweepIfClosedAsync(stop);
            LogDropped(_log, stage.Name, message.Job);
        }
        catch (ArtifactLostException lost) when (message is not StageFailed)
        {
            if (!await work.SweepIfClosedAsync(stop))
                await RepairAsync(lost, message, work);
        }
    }

    private Task SendAsync(ConsumeContext context, IJobMessage message, CancellationToken stop) =>
        host.Sender.SendAsync(context, context, message, host.Lane, stop);

    /// <summary>Starts the job again; every stage skips what it finds, so only the lost artifact is made.</summary>
    private async Task RepairAsync(ArtifactLostException lost, TMessage message, StageWork work)
    {
        if (lost.Key.StartsWith(Artifacts.Inputs(message.Job), StringComparison.Ordinal))
            throw new JobFailedException(
                new(ErrorCodes.InputLost, "The job's stored input is damaged or gone; submit it again."));
        if (lost.Damaged)
        {
            var repairs = Artifacts.Repairs(message.Job, message.Attempt, lost.Key);
            if (!RetryPolicy.MayRepair((await _store.ListAsync(repairs, work.Cancel)).Count))
                throw new JobFailedException(new(ErrorCodes.Internal, $"The store keeps damaging {lost.Key}; check its disk."));
            await _store.CreateAsync($"{repairs}{Guid.NewGuid():N}", [], work.Cancel);
            await _store.DeleteAsync(lost.Key, work.Cancel);
        }

        LogRepair(_log, lost.Key, message.Job);
        await work.AnnounceAsync(new JobSubmitted(message.Job, message.Attempt));
    }

    [LoggerMessage(LogLevel.Debug, "{Stage} handled {Kind} of job {Job} in {Milliseconds} ms")]
    private static partial void LogHandled(ILogger log, string stage, string kind, JobId job, long milliseconds);

    [LoggerMessage(LogLevel.Warning, "{Stage} holds job {Job} through an outage: {Cause}")]
    private static partial void LogOutage(ILogger log, string stage, JobId job, string cause);

    [LoggerMessage(LogLevel.Warning, "{Stage} will try job {Job} again")]
    private static partial void LogRetry(ILogger log, Exception fault, string stage, JobId job);

    [LoggerMessage("{Stage} failed job {Job} with {Code}: {Cause}")]
    private static partial void LogFailure(
        ILogger log, LogLevel level, Exception? fault, string stage, JobId job, string code, string cause);

    [LoggerMessage(LogLevel.Warning, "{Key} was lost, so job {Job} makes it again")]
    private static partial void LogRepair(ILogger log, string key, JobId job);

    [LoggerMessage(LogLevel.Debug, "{Stage} dropped a message of job {Job}, which has ended")]
    private static partial void LogDropped(ILogger log, string stage, JobId job);
}
