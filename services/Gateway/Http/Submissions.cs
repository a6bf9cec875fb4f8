using System.Diagnostics;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Turns a request into a job.</summary>
internal sealed partial class Submissions(JobIntake intake, IArtifactStore store, WebhookAddresses webhooks, ILogger log)
    : IDisposable
{
    private const int LongestIdempotencyKey = 255;

    // Checking holds a request's pictures in memory; any number of others can be arriving on disk.
    private readonly ConcurrencyLimiter _checks =
        new(new() { PermitLimit = Math.Clamp(Environment.ProcessorCount, 4, 16), QueueLimit = int.MaxValue });

    /// <param name="earlier">The job whose inputs stand in for any that the request leaves out.</param>
    public async Task<Job> AcceptAsync(
        Caller caller, string? idempotencyKey, Job? earlier, HttpRequest http, CancellationToken cancel)
    {
        if (idempotencyKey is { Length: > LongestIdempotencyKey })
            throw ApiError.InvalidRequest($"An Idempotency-Key has at most {LongestIdempotencyKey} characters.");
        idempotencyKey = string.IsNullOrWhiteSpace(idempotencyKey) ? null : idempotencyKey;
        await intake.Admission.CheckRoomAsync(caller.Owner, idempotencyKey, cancel);

        using var form = await JobForm.ReadAsync(http, cancel);
        if (earlier is not null)
            await form.InheritAsync(earlier, store, cancel);
        var webhook = form.Text(JobForm.Webhook) is { } url ? webhooks.Check(url) : null;
        using var turn = await _checks.AcquireAsync(cancellationToken: cancel);
        var request = await form.ToRequestAsync(caller.Owner, cancel) with
        {
            Sender = new(JobViews.OriginOf(http), webhook, form.Text(JobForm.Metadata), Activity.Current?.Id)
            {
                Fields = form.Options,
            },
            Idempotency = idempotencyKey is null ? null : new(idempotencyKey, form.Fingerprint),
        };
        var job = await intake.SubmitAsync(request, cancel);
        Activity.Current?.SetTag("reenact.job", job.Id.ToString());
        LogAccepted(log, job.Id, job.Owner);
        return job;
    }

    public void Dispose() => _checks.Dispose();

    [LoggerMessage(LogLevel.Information, "Accepted job {Job} of {Owner}")]
    private static partial void LogAccepted(ILogger log, JobId job, string owner);
}
