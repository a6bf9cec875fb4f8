namespace Reenact.Gateway;

/// <summary>
/// Whether a lane's quiet jobs may only be waiting their turn. That outlasts the backlog itself, since the last messages to leave
/// a queue show no activity until their worker's first heartbeat.
/// </summary>
internal sealed class LaneBacklog
{
    private DateTimeOffset _emptySince = DateTimeOffset.MinValue;

    /// <param name="hasMessages">What the lane's queues show now.</param>
    /// <param name="grace">Longer than the time between two heartbeats.</param>
    public bool Holds(bool hasMessages, DateTimeOffset now, TimeSpan grace)
    {
        _emptySince = hasMessages ? DateTimeOffset.MaxValue : now < _emptySince ? now : _emptySince;
        return now - _emptySince < grace;
    }
}
