using System.Diagnostics;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Runs beside a stage: stops it when its job is cancelled or deleted, and stores heartbeats for the sweeper.</summary>
internal sealed class JobWatch : IAsyncDisposable
{
    // Leaves a stage most of the two seconds within which a cancel takes effect.
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.4);

    // Most work ends sooner and needs no heartbeat, since its output shows that it was alive.
    private static readonly TimeSpan FirstHeartbeatAfter = TimeSpan.FromSeconds(3);

    private readonly IArtifactStore _store;
    private readonly IJobMessage _message;
    private readonly CancellationTokenSource _work;
    private readonly PeriodicTimer _polls = new(PollInterval);
    private readonly Task _watching;
    private string? _heartbeatKey;

    public JobWatch(IArtifactStore store, IJobMessage message, TimeSpan? heartbeatInterval, CancellationToken stop)
    {
        (_store, _message, _work) = (store, message, CancellationTokenSource.CreateLinkedTokenSource(stop));
        _watching = heartbeatInterval is { } period ? WatchAsync(period) : Task.CompletedTask;
    }

    /// <summary>The token for the stage's work.</summary>
    public CancellationToken Cancel => _work.Token;

    public async ValueTask DisposeAsync()
    {
        _polls.Dispose();
        await _watching;
        if (_heartbeatKey is not null)
            await _store.DeleteAsync(_heartbeatKey, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _work.Dispose();
    }

    private async Task WatchAsync(TimeSpan heartbeatInterval)
    {
        var sinceHeartbeat = Stopwatch.StartNew();
        while (await _polls.WaitForNextTickAsync() && !Cancel.IsCancellationRequested)
        {
            try
            {
                if (await _store.ExistsAsync(Artifacts.Outcome(_message.Job, _message.Attempt).Key, Cancel)
                    || !await _store.ExistsAsync(Artifacts.Job(_message.Job).Key, Cancel))
                {
                    await _work.CancelAsync();
                }
                else if (sinceHeartbeat.Elapsed >= heartbeatInterval
                    || (_heartbeatKey is null && sinceHeartbeat.Elapsed >= FirstHeartbeatAfter))
                {
                    sinceHeartbeat.Restart();
                    await RenewHeartbeatAsync();
                }
            }
            catch (Exception)
            {
                // The stage meets the same trouble with the store, and is the one to report it.
            }
        }
    }

    private async Task RenewHeartbeatAsync()
    {
        var (previous, next) = (_heartbeatKey, $"{JobKeys.Heartbeats(_message.Job)}{Guid.NewGuid():N}");
        await _store.CreateAsync(next, [], CancellationToken.None);
        _heartbeatKey = next;
        if (previous is not null)
            await _store.DeleteAsync(previous, CancellationToken.None);
    }
}
