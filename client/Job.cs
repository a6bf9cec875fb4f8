using System.Text.Json;
using System.Text.Json.Serialization;

namespace Reenact.Client;

/// <summary>A job as it stood when it was read.</summary>
public sealed record Job
{
    public required string Id { get; init; }

    public required JobStatus Status { get; init; }

    /// <summary>The earliest stage with work left, or the one that failed.</summary>
    public string? Stage { get; init; }

    /// <summary>From 0 to 1.</summary>
    public double Progress { get; init; }

    /// <summary>Each stage's own progress, from 0 to 1.</summary>
    public IReadOnlyDictionary<string, double> Stages { get; init; } = new Dictionary<string, double>();

    /// <summary>Until the job ends: 1 if it is its turn, and one more for each unfinished job ahead of it.</summary>
    public int? Place { get; init; }

    /// <summary>Until the job ends: a rough estimate of the seconds until it does.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>0, and one more for each retry.</summary>
    public int Attempt { get; init; }

    public DateTimeOffset SubmittedAt { get; init; }

    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>When the job and its files will be deleted.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    public required JobOptions Options { get; init; }

    /// <summary>Empty until the job has succeeded.</summary>
    public IReadOnlyList<JobOutput> Outputs { get; init; } = [];

    /// <summary>Sentences about what was adjusted or guessed.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public JobError? Error { get; init; }

    /// <summary>Once the job has ended: seconds of work by stage, and the <c>total</c> since submission.</summary>
    public IReadOnlyDictionary<string, double> Timings { get; init; } = new Dictionary<string, double>();

    /// <summary>As it was submitted: a JSON object or array as such, anything else as a string.</summary>
    public JsonElement? Metadata { get; init; }

    [JsonIgnore]
    public bool HasEnded => Status is not (JobStatus.Queued or JobStatus.Processing);
}

[JsonConverter(typeof(JsonStringEnumConverter<JobStatus>))]
public enum JobStatus
{
    Queued,
    Processing,
    Succeeded,
    Failed,
    Canceled,
}

/// <summary>A job's options, as they were used.</summary>
/// <param name="Action">Empty where a file gave the motion.</param>
public sealed record JobOptions(
    string Action, double Seconds, int Fps, int Width, int Height, int Seed, string Background = "studio", int Takes = 1)
{
    /// <summary>Every other option, by its name in the API.</summary>
    [JsonExtensionData]
    public IDictionary<string, JsonElement> Others { get; init; } = new Dictionary<string, JsonElement>();
}

/// <param name="Take">Counted from 0.</param>
/// <param name="Url">Downloads the file without a key, until <paramref name="UrlExpiresAt"/>.</param>
/// <param name="Format">As <see cref="JobRequest.Formats"/> names it.</param>
public sealed record JobOutput(
    string Name, int Take, string ContentType, long Bytes, Uri Url, DateTimeOffset UrlExpiresAt, string Format = "mp4");

/// <param name="Code">Stable, such as <c>no_person</c>.</param>
/// <param name="Message">A sentence for the user, with the cause and the cure.</param>
public sealed record JobError(string Code, string Message);

/// <param name="Name">What <see cref="JobRequest.Action"/> takes.</param>
/// <param name="Aliases">Other words that find the action.</param>
public sealed record ActionInfo(string Name, string Description, IReadOnlyList<string> Aliases, string? Group = null);
