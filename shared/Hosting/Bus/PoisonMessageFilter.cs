using System.Runtime.ExceptionServices;
using MassTransit;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// Moves a poison message to the parking queue at once: one that cannot be read, that no consumer takes, or whose fault could not
/// be reported. Requeueing it would repeat it for ever, since RabbitMQ 4.3 does not count that towards the delivery limit.
/// </summary>
internal sealed partial class PoisonMessageFilter(RabbitBroker broker, string queue, ILogger log)
    : IFilter<ExceptionReceiveContext>, IFilter<ReceiveContext>
{
    public async Task Send(ExceptionReceiveContext context, IPipe<ExceptionReceiveContext> next)
    {
        // A stop or an outage is no fault of the message's, and another delivery will do.
        if (context.Exception is OperationCanceledException or UnavailableException or ConsumerCanceledException
            || context.Exception.GetBaseException() is OperationCanceledException)
            ExceptionDispatchInfo.Throw(context.Exception);
        await ParkAsync(context, context.Exception.GetBaseException().Message.OnOneLine());
        // Or it would be parked again, as one that no consumer took.
        if (!context.IsFaulted)
            await context.NotifyFaulted(context.Exception);
    }

    public Task Send(ReceiveContext context, IPipe<ReceiveContext> next) =>
        ParkAsync(context, "No consumer of this queue takes such a message.");

    public void Probe(ProbeContext context) => context.CreateFilterScope("parking");

    private async Task ParkAsync(ReceiveContext context, string reason)
    {
        await broker.ParkAsync(new(queue, reason, context.Body.GetBytes()), CancellationToken.None);
        LogParked(log, queue, reason);
    }

    [LoggerMessage(LogLevel.Error, "A message in {Queue} was set aside; see `reenact queues --dead`: {Reason}")]
    private static partial void LogParked(ILogger log, string queue, string reason);
}
