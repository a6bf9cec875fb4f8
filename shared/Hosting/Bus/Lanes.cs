namespace Reenact.Hosting;

/// <summary>
/// Fair queueing. Each stage has several queues, its lanes, and an API key with work has one to itself, so its messages never
/// wait behind another key's (head-of-line blocking). A job stays in one lane through every stage.
/// </summary>
internal static class Lanes
{
    public const int Count = 8;

    /// <summary>
    /// A worker runs this many more messages at once than one lane may give it, so that one API key's long step does
    /// not hold up another's.
    /// </summary>
    public const int SparePermits = 1;

    /// <summary>
    /// Marks a message that was also sent to a later lane. Every message is still published for whoever listens, and that
    /// puts it in the first lane too.
    /// </summary>
    public const string CopyHeader = "Reenact-Lane-Copy";
}
