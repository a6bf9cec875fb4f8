using System.Diagnostics;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>Turns a request into a job.</summary>
internal sealed class Submissions(JobIntake intake, SsrfGuard ssrfGuard) : IDisposable
{
    private const int LongestIdempotencyKey = 255;

    // Checking holds a request's pictures in memory; any number of others can be arriving on disk.
    private readonly ConcurrencyLimiter _checks =
        new(new() { PermitLimit = Math.Clamp(Environment.ProcessorCount, 4, 16), QueueLimit = int.MaxValue });

    /// <param name="fields">Those that the request may have.</param>
    /// <param name="complete">Adds what the route itself gives to the form.</param>
    public async Task<Job> AcceptAsync(
        string owner, string? idempotencyKey, (IReadOnlyList<JobField> Texts, IReadOnlyList<JobField> Files) fields,
        Func<JobForm, Task> complete, HttpRequest http, CancellationToken cancel)
    {
        if (idempotencyKey is { Length: > LongestIdempotencyKey })
            throw ApiError.InvalidRequest($"An Idempotency-Key has at most {LongestIdempotencyKey} characters.");
        idempotencyKey = string.IsNullOrWhiteSpace(idempotencyKey) ? null : idempotencyKey;
        await intake.Admission.CheckRoomAsync(owner, idempotencyKey, cancel);

        using var form = await JobForm.ReadAsync(http, fields.Texts, fields.Files, cancel);
        var webhook = form.Text(JobForm.Webhook) is { } url ? ssrfGuard.Check(url) : null;
        using var permit = await _checks.AcquireAsync(cancellationToken: cancel);
        await complete(form);
        var request = await form.ToRequestAsync(owner, cancel) with
        {
            Sender = new(JobViews.OriginOf(http), webhook, form.Text(JobForm.Metadata), Activity.Current?.Id)
            {
                Fields = form.Options,
            },
            Name = form.Has(AvatarHandlers.NameField) ? form.Text(AvatarHandlers.NameField)!.OnOneLine().Trim() : null,
            Idempotency = idempotencyKey is null ? null : new(idempotencyKey, form.Fingerprint),
        };
        var job = await intake.SubmitAsync(request, cancel);
        Activity.Current?.SetTag("reenact.job", job.Id.ToString());
        return job;
    }

    public void Dispose() => _checks.Dispose();
}
