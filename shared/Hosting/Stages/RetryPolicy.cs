using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// The retry policy of every stage. An outage is waited out however long it lasts, a transient fault is retried a few times,
/// and any other fault fails the job at once.
/// </summary>
/// <param name="retryDelays">The delay before each retry of a transient fault, so also the number of retries.</param>
internal sealed class RetryPolicy(IReadOnlyList<TimeSpan> retryDelays)
{
    // An artifact that is damaged more often than this points to the disk, and making it again won't help.
    private const int MostRepairs = 3;

    // Short enough that work resumes soon after an outage, long enough to leave a recovering server in peace.
    private const double LongestOutageBackoffSeconds = 4;

    /// <summary>Exponential backoff, by a factor of four.</summary>
    public static IReadOnlyList<TimeSpan> DefaultRetryDelays { get; } =
        [TimeSpan.FromSeconds(0.25), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(4)];

    /// <summary>An unreachable store or broker is no fault of the job's, so it uses up no retry.</summary>
    public static bool IsOutage(JobError error) => error.Code == ErrorCodes.Unavailable;

    /// <summary>Linear backoff, in steps of half a second up to a cap.</summary>
    /// <param name="outages">How many of the message's tries have met an outage, this one included.</param>
    public static TimeSpan OutageBackoff(int outages) =>
        TimeSpan.FromSeconds(Math.Min(outages / 2.0, LongestOutageBackoffSeconds));

    /// <param name="repairs">How often this attempt has already made the damaged artifact again.</param>
    public static bool MayRepair(int repairs) => repairs < MostRepairs;

    /// <param name="retries">How often the message has been retried so far.</param>
    /// <returns>Null if the fault is permanent or the retries are used up.</returns>
    public TimeSpan? RetryDelay(Exception fault, int retries) =>
        IsTransient(fault) && retries < retryDelays.Count ? retryDelays[retries] : null;

    private static bool IsTransient(Exception fault) =>
        fault is not JobFailedException && !ErrorCodes.IsBadInput(JobError.From(fault).Code);
}
