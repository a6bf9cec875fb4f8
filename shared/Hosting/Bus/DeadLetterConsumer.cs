using MassTransit;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Fails the job of a message that the broker has given up delivering.</summary>
/// <param name="stage">Whose queue such messages come from.</param>
internal sealed class DeadLetterConsumer<TMessage>(string stage) : IConsumer<TMessage> where TMessage : class, IJobMessage
{
    public Task Consume(ConsumeContext<TMessage> context)
    {
        // A failure that could not be recorded would only come round again. The sweeper still has its job.
        if (context.Message is StageFailed)
            return Task.CompletedTask;
        var error = CrashCount.Error(stage);
        Telemetry.StageFailures.Add(1, Telemetry.Stage(stage), Telemetry.Tag("code", error.Code));
        return context.Publish(new StageFailed(context.Message.Job, context.Message.Attempt, stage, error));
    }
}
