using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// What each service's queue takes. Any process declares them all, so no message is sent before its queue exists.
/// </summary>
internal static class Queues
{
    public const string DeadLetters = "reenact-dead-letters";

    public static IReadOnlyDictionary<string, Type[]> MessagesByStage { get; } = new Dictionary<string, Type[]>
    {
        [StageNames.Reconstruction] = [typeof(JobSubmitted), typeof(PhotoOffered)],
        [StageNames.Motion] = [typeof(AvatarBuilt)],
        [StageNames.Deformation] = [typeof(MotionGenerated), typeof(ChunkEncoded)],
        [StageNames.Rendering] = [typeof(ChunkDeformed)],
        [StageNames.Encoding] = [typeof(ChunkRendered)],
        [StageNames.Gateway] = [typeof(VideoEncoded), typeof(StageFailed)],
    };

    public static string Of(string stage) => $"reenact-{stage}";

    /// <summary>MassTransit's own name for a message's exchange, so that its consumers need no configuring.</summary>
    public static string ExchangeOf(Type message) => $"{message.Namespace}:{message.Name}";

    public static IEnumerable<Type> TakenBy(IStage stage) => stage.GetType().GetInterfaces()
        .Where(role => role.IsGenericType && role.GetGenericTypeDefinition() == typeof(IStage<>))
        .Select(role => role.GenericTypeArguments[0]);
}
