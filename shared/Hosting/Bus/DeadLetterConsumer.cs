using MassTransit;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// Fails the job of a dead letter, which is a message past the broker's delivery limit, and parks it for operators to read.
/// </summary>
/// <param name="stage">Whose queue such messages come from.</param>
internal sealed class DeadLetterConsumer<TMessage>(string stage, RabbitBroker broker) : IConsumer<TMessage>
    where TMessage : class, IJobMessage
{
    public async Task Consume(ConsumeContext<TMessage> context)
    {
        var error = CrashCount.Error(stage);
        await broker.ParkAsync(
            new(Queues.Of(stage), error.Message, context.ReceiveContext.Body.GetBytes()), context.CancellationToken);
        // A failure that could not be recorded would only come round again. The sweeper still has its job.
        if (context.Message is StageFailed || context.Headers.TryGetHeader(Lanes.CopyHeader, out _))
            return;
        Telemetry.StageFailures.Add(1, Telemetry.Stage(stage), Telemetry.Tag("code", error.Code));
        await context.Publish(new StageFailed(context.Message.Job, context.Message.Attempt, stage, error));
    }
}
