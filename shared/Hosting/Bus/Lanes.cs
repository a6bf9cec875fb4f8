namespace Reenact.Hosting;

/// <summary>
/// Fair queueing. Each stage has several queues, its lanes, and a key with work has one to itself, so its messages never wait
/// behind another key's. A job stays in one lane through every stage.
/// </summary>
internal static class Lanes
{
    public const int Count = 8;

    /// <summary>
    /// A worker takes this many messages more than one lane may give it. So a long step of one key's does not hold up another's.
    /// </summary>
    public const int SparePlaces = 1;

    /// <summary>
    /// Marks a message that was also sent to a later lane. Every message is still published for whoever listens, and that
    /// puts it in the first lane too.
    /// </summary>
    public const string CopyHeader = "Reenact-Lane-Copy";
}
