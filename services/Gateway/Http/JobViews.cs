using System.ComponentModel;
using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>A job, as responses, events and webhooks show it.</summary>
internal sealed record JobView(
    [property: Description("32 hexadecimal digits")] string Id,
    string Status,
    [property: Description("The earliest stage with work left, or the one that failed")] string? Stage,
    [property: Description("From 0 to 1")] double Progress,
    [property: Description("Each stage's own progress, from 0 to 1")] IReadOnlyDictionary<string, double> Stages,
    [property: Description("0, and one more for each retry")] int Attempt,
    DateTimeOffset SubmittedAt,
    DateTimeOffset? FinishedAt,
    [property: Description("When the job and its files will be deleted")] DateTimeOffset? ExpiresAt,
    JobOptions Options,
    IReadOnlyList<OutputView> Outputs,
    [property: Description("Sentences about what was adjusted or guessed")] IReadOnlyList<string> Warnings,
    JobError? Error,
    [property: Description("Once it has ended: seconds of work by stage, and the total since submission")]
    IReadOnlyDictionary<string, double> Timings,
    [property: Description("As it was submitted: a JSON object or array as such, anything else as a string")]
    JsonElement? Metadata)
{
    [Description("Until it ends: 1 if it is its turn, and one more for each unfinished job ahead of it")]
    public int? Place { get; init; }

    [Description("Until it ends: a rough estimate of the seconds until it does")]
    public double? SecondsLeft { get; init; }
}

internal sealed record OutputView(
    string Name,
    [property: Description("Counted from 0")] int Take,
    [property: Description("Its word in the field formats")] string Format,
    string ContentType,
    long Bytes,
    [property: Description("Downloads the file without a key, until urlExpiresAt")] string Url,
    DateTimeOffset UrlExpiresAt);

internal sealed record JobPage(
    IReadOnlyList<JobView> Jobs, [property: Description("The next page's cursor; null on the last page")] string? NextCursor);

/// <summary>Shows jobs to clients, with signed links to their outputs.</summary>
internal sealed class JobViews(GatewaySettings settings, Secrets secrets)
{
    // Leaves room for the levels that a page or a webhook puts round it.
    private const int DeepestMetadata = 32;

    public static string OriginOf(HttpRequest request) => $"{request.Scheme}://{request.Host}";

    /// <param name="origin">Where the client reached the gateway.</param>
    public JobView Of(JobState state, string origin)
    {
        var (job, attempt, outcome, _) = state;
        var root = settings.PublicUrl?.AbsoluteUri.TrimEnd('/') ?? origin;
        var expires = (DateTimeOffset.UtcNow + settings.LinkTime).ToUnixTimeSeconds() + 1;
        OutputView Show(JobOutput output) => new(
            output.Name, output.Take, OutputFormat.OfOutput(output.Name).Name, output.ContentType, output.Bytes,
            $"{root}/v1/jobs/{job.Id}/outputs/{Link(job.Id, output.Name, $"{expires}")}",
            DateTimeOffset.FromUnixTimeSeconds(expires));

        return new(
            job.Id.ToString(), state.Status, state.Stage, Math.Round(state.Progress, 3), state.StageShares, attempt,
            job.SubmittedAt, outcome?.FinishedAt, outcome?.FinishedAt + settings.KeepTime, job.Options,
            [.. (outcome?.Outputs ?? []).Select(Show)],
            [.. (outcome is { Status: JobOutcome.Succeeded } ? outcome.Warnings : job.Warnings).Select(FieldNames.ForApi)],
            FieldNames.ForApi(outcome?.Error),
            outcome?.Timings ?? new Dictionary<string, double>(), job.Sender?.Metadata is { } text ? AsJson(text) : null);
    }

    /// <summary>An output's signed address, relative to the job's other outputs.</summary>
    public string Link(JobId job, string name, string expires) =>
        $"{name}?expires={expires}&signature={Sign(job, name, expires)}";

    public void CheckLink(JobId job, string name, string expires, string signature)
    {
        var utf8 = System.Text.Encoding.UTF8;
        if (!long.TryParse(expires, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds)
            || !CryptographicOperations.FixedTimeEquals(utf8.GetBytes(Sign(job, name, expires)), utf8.GetBytes(signature)))
            throw ApiError.Forbidden("This link's signature is wrong; use the url of the job's output, unchanged.");
        if (seconds <= DateTimeOffset.UtcNow.ToUnixTimeSeconds())
            throw ApiError.LinkExpired();
    }

    private static JsonElement AsJson(string text)
    {
        try
        {
            using var parsed = JsonDocument.Parse(text, new() { MaxDepth = DeepestMetadata });
            // Writing it once shows that it can be written: half a surrogate pair parses, and cannot.
            if (parsed.RootElement.ValueKind is JsonValueKind.Object or JsonValueKind.Array)
                return JsonSerializer.SerializeToElement(parsed.RootElement);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            // Then it is plain text.
        }

        return JsonSerializer.SerializeToElement(text);
    }

    private string Sign(JobId job, string name, string expires) => secrets.SignLink($"{job}/{expires}/{name}");
}
