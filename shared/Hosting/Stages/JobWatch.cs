using System.Diagnostics;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Runs beside a stage: stops it when its job is cancelled or deleted, and shows the sweeper that it is alive.</summary>
internal sealed class JobWatch : IAsyncDisposable
{
    // Leaves a stage most of the two seconds within which a cancel takes effect.
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.4);

    // Most work is done sooner, and shows that it was alive by what it made.
    private static readonly TimeSpan FirstPulseAfter = TimeSpan.FromSeconds(3);

    private readonly IArtifactStore _store;
    private readonly IJobMessage _message;
    private readonly CancellationTokenSource _work;
    private readonly PeriodicTimer _looks = new(LookEvery);
    private readonly Task _watching;
    private string? _pulse;

    public JobWatch(IArtifactStore store, IJobMessage message, TimeSpan? pulseEvery, CancellationToken stop)
    {
        (_store, _message, _work) = (store, message, CancellationTokenSource.CreateLinkedTokenSource(stop));
        _watching = pulseEvery is { } period ? WatchAsync(period) : Task.CompletedTask;
    }

    /// <summary>The token for the stage's work.</summary>
    public CancellationToken Cancel => _work.Token;

    public async ValueTask DisposeAsync()
    {
        _looks.Dispose();
        await _watching;
        if (_pulse is not null)
            await _store.DeleteAsync(_pulse, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _work.Dispose();
    }

    private async Task WatchAsync(TimeSpan pulseEvery)
    {
        var sincePulse = Stopwatch.StartNew();
        while (await _looks.WaitForNextTickAsync() && !Cancel.IsCancellationRequested)
        {
            try
            {
                if (await _store.ExistsAsync(Artifacts.Outcome(_message.Job, _message.Attempt).Key, Cancel)
                    || !await _store.ExistsAsync(Artifacts.Job(_message.Job).Key, Cancel))
                {
                    await _work.CancelAsync();
                }
                else if (sincePulse.Elapsed >= pulseEvery || (_pulse is null && sincePulse.Elapsed >= FirstPulseAfter))
                {
                    sincePulse.Restart();
                    await RenewPulseAsync();
                }
            }
            catch (Exception)
            {
                // The stage meets the same trouble with the store, and is the one to report it.
            }
        }
    }

    private async Task RenewPulseAsync()
    {
        var (previous, next) = (_pulse, $"{JobKeys.Pulses(_message.Job)}{Guid.NewGuid():N}");
        await _store.CreateAsync(next, [], CancellationToken.None);
        _pulse = next;
        if (previous is not null)
            await _store.DeleteAsync(previous, CancellationToken.None);
    }
}
