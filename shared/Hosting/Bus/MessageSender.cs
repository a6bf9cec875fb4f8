using MassTransit;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Sends each message to its job's lane.</summary>
/// <param name="countsWaiting">True where there is no broker to ask how many messages wait.</param>
internal sealed class MessageSender(bool countsWaiting)
{
    // While the broker is unreachable, MassTransit would keep trying until it is cancelled.
    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, long> _waiting = [];

    /// <summary>Returns once the broker has confirmed the message (a publisher confirm).</summary>
    /// <exception cref="UnavailableException">It has not, though the message may still arrive.</exception>
    public async Task SendAsync(
        IPublishEndpoint bus, ISendEndpointProvider queues, IJobMessage message, int lane, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(SendTimeout);
        var (type, stage) = (message.GetType(), Queues.StageOf(message.GetType()));
        async Task SendToLaneAsync()
        {
            await (await queues.GetSendEndpoint(new($"exchange:{Queues.Of(stage!, lane)}"))).Send(message, type, limit.Token);
            if (!countsWaiting)
                await bus.Publish(message, type, copy => copy.Headers.Set(Lanes.CopyHeader, lane), limit.Token);
        }

        if (stage is not null)
            Count(stage, 1);
        var isFirstLane = stage is null || lane == 0 || Queues.LanesOf(stage) == 1;
        try
        {
            await (isFirstLane ? bus.Publish(message, type, limit.Token) : SendToLaneAsync()).WaitAsync(limit.Token);
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            throw new UnavailableException("The broker does not answer.", fault);
        }
    }

    /// <summary>Records that so many more messages wait for a stage.</summary>
    public void Count(string stage, int more)
    {
        if (!countsWaiting)
            return;
        lock (_waiting)
            Telemetry.QueueDepth.Record(
                _waiting[stage] = Math.Max(_waiting.GetValueOrDefault(stage) + more, 0), Telemetry.Stage(stage));
    }
}
