using MassTransit;
using Reenact.Contracts;

namespace Reenact.Hosting;

internal static class Publishing
{
    // While the broker is away, MassTransit would keep trying for as long as it is let.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    /// <summary>Returns once the broker has taken responsibility for the message.</summary>
    /// <exception cref="UnavailableException">It has not, though the message may still arrive.</exception>
    public static async Task PublishConfirmedAsync(this IPublishEndpoint bus, IJobMessage message, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(LongestWait);
        try
        {
            await bus.Publish(message, message.GetType(), limit.Token).WaitAsync(limit.Token);
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            throw new UnavailableException("The broker does not answer.", fault);
        }
    }
}
