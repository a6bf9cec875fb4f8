using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// What each service's queue takes. Any process declares them all, so no message is sent before its queue exists.
/// </summary>
internal static class Queues
{
    public const string DeadLetters = "reenact-dead-letters";

    /// <summary>Keeps the last dead letters and poison messages, for operators to read. Nothing consumes it.</summary>
    public const string Parked = "reenact-parked";

    public static IReadOnlyDictionary<string, Type[]> MessagesByStage { get; } = new Dictionary<string, Type[]>
    {
        [StageNames.Reconstruction] = [typeof(JobSubmitted), typeof(PhotoOffered)],
        [StageNames.Motion] = [typeof(AvatarBuilt)],
        [StageNames.Deformation] = [typeof(MotionGenerated), typeof(ChunkEncoded)],
        [StageNames.Rendering] = [typeof(ChunkDeformed)],
        [StageNames.Encoding] = [typeof(ChunkRendered)],
        [StageNames.Gateway] = [typeof(VideoEncoded), typeof(StageFailed)],
    };

    public static string Of(string stage, int lane = 0) => lane == 0 ? $"reenact-{stage}" : $"reenact-{stage}-{lane}";

    /// <summary>The Gateway's work is too short to queue for.</summary>
    public static int LanesOf(string stage) => stage == StageNames.Gateway ? 1 : Lanes.Count;

    /// <returns>Null for an announcement, which no stage takes.</returns>
    public static string? StageOf(Type message) => MessagesByStage.FirstOrDefault(stage => stage.Value.Contains(message)).Key;

    /// <summary>MassTransit's own name for a message's exchange, so that its consumers need no configuring.</summary>
    public static string ExchangeOf(Type message) => $"{message.Namespace}:{message.Name}";

    public static IEnumerable<Type> TakenBy(IStage stage) => stage.GetType().GetInterfaces()
        .Where(role => role.IsGenericType && role.GetGenericTypeDefinition() == typeof(IStage<>))
        .Select(role => role.GenericTypeArguments[0]);
}
