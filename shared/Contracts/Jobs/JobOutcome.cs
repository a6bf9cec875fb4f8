namespace Reenact.Contracts;

/// <summary>How one attempt at a job ended.</summary>
/// <param name="Stage">The stage that failed, if one did.</param>
/// <param name="Timings">Seconds of work by stage, which overlap, and the <see cref="Total"/> since submission.</param>
internal sealed record JobOutcome(
    string Status,
    DateTimeOffset FinishedAt,
    string? Stage,
    JobError? Error,
    IReadOnlyList<JobOutput> Outputs,
    IReadOnlyList<string> Warnings,
    IReadOnlyDictionary<string, double> Timings)
{
    public const string Succeeded = "succeeded";
    public const string Failed = "failed";
    public const string Canceled = "canceled";
    public const string Total = "total";
}

/// <param name="Name">Unique within the job.</param>
internal sealed record JobOutput(string Name, int Take, string ContentType, long Bytes);
