using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Work that the Gateway does again and again. Its state is in the store, so a failed round is only logged.</summary>
internal abstract partial class PeriodicService(TimeSpan period, ILogger log) : BackgroundService
{
    protected ILogger Log => log;

    public abstract Task RunOnceAsync(CancellationToken cancel);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var rounds = new PeriodicTimer(period);
        var wasInOutage = false;
        while (await rounds.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await RunOnceAsync(stoppingToken);
                wasInOutage = false;
            }
            catch (UnavailableException outage)
            {
                if (!wasInOutage)
                    LogPaused(log, GetType().Name, outage.Message);
                wasInOutage = true;
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFault(log, fault, GetType().Name);
            }
        }
    }

    /// <summary>Trouble with one entry doesn't hold up the others; an outage ends the round.</summary>
    protected Task EachAsync(
        IEnumerable<StoredObject> entries, int atOnce, Func<StoredObject, Task> act, CancellationToken cancel) =>
        Parallel.ForEachAsync(
            entries, new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = cancel }, async (entry, _) =>
            {
                try
                {
                    await act(entry);
                }
                catch (Exception fault) when (fault is not UnavailableException && !cancel.IsCancellationRequested)
                {
                    LogFault(log, fault, entry.Key);
                }
            });

    [LoggerMessage(LogLevel.Warning, "{Chore} waits for an outage to end: {Cause}")]
    private static partial void LogPaused(ILogger log, string chore, string cause);

    [LoggerMessage(LogLevel.Error, "{Subject} is left for the next round")]
    private static partial void LogFault(ILogger log, Exception fault, string subject);
}
