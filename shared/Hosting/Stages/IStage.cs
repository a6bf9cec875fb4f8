using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// A service's part in a job. It has one queue, and takes each message that it implements <see cref="IStage{T}"/> for.
/// </summary>
internal interface IStage
{
    /// <summary>One of <see cref="StageNames"/>.</summary>
    string Name { get; }

    /// <summary>How many messages one process works on at a time, from any one lane.</summary>
    int Concurrency => 1;

    /// <summary>Runs once, before the first message.</summary>
    Task StartAsync(IArtifactStore store, CancellationToken cancel) => Task.CompletedTask;
}

internal interface IStage<in TMessage> : IStage where TMessage : IJobMessage
{
    /// <summary>Must be idempotent: delivery is at least once, and copies of a message may even run at the same time.</summary>
    Task RunAsync(TMessage message, StageWork work);
}
