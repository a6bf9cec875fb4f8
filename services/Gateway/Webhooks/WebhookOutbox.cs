using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// The outbox of webhooks, which delivers those that are due at least once. The schedule is in the store, so it outlives the
/// process, and each try is leased there, so only one gateway makes it.
/// </summary>
internal sealed partial class WebhookOutbox(
    IArtifactStore store, WebhookSender sender, JobViews views, Secrets secrets, ILogger log)
    : PeriodicService(TimeSpan.FromSeconds(0.5), log)
{
    private const string DeliveredMark = "done";

    // A receiver that hangs occupies one of these for a whole try.
    private const int MostAtOnce = 100;

    // The backoff is quick at first, for a receiver that is restarting, and then spreads over more than a day.
    private static readonly TimeSpan[] RetryDelays =
        [.. ((int[])[2, 5, 15, 60, 300, 1800, 7200, 18_000, 36_000, 36_000]).Select(seconds => TimeSpan.FromSeconds(seconds))];

    // An older lease with no result was taken by a gateway that died.
    private static readonly TimeSpan LeaseTime = WebhookSender.RequestTimeout + TimeSpan.FromSeconds(5);

    private readonly JobRecords _records = new(store);
    private readonly ConcurrentDictionary<string, Task> _inFlight = [];

    public override async Task RunOnceAsync(CancellationToken cancel)
    {
        foreach (var (key, _) in _inFlight.Where(delivery => delivery.Value.IsCompleted))
            _inFlight.TryRemove(key, out _);
        foreach (var entry in await store.ListAsync(JobIndex.Webhooks, after: null, MostAtOnce, cancel))
        {
            // A try is not cut short by a stop, which waits for it.
            if (JobIndex.ReadWebhook(entry).At <= DateTimeOffset.UtcNow && !_inFlight.ContainsKey(entry.Key))
                _inFlight[entry.Key] = EachAsync(
                    [entry], atOnce: 1, due => TryAsync(due, CancellationToken.None), CancellationToken.None);
        }
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(_inFlight.Values).WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task TryAsync(StoredObject entry, CancellationToken cancel)
    {
        var due = JobIndex.ReadWebhook(entry);
        var marks = $"{JobKeys.Deliveries(due.Job)}{due.Attempt}/";
        if (await _records.FindAsync(owner: null, due.Job, cancel) is { Job.Sender.Webhook: { } url } state
            && !state.Has(marks + DeliveredMark) && !state.Has($"{marks}{due.Number + 1}")
            && await _records.FindOutcomeAsync(due.Job, due.Attempt, cancel) is { } outcome)
        {
            var isSettled = false;
            if (await store.CreateAsync($"{marks}{due.Number}", [], cancel))
                isSettled = await SendAsync(url, state with { Attempt = due.Attempt, Outcome = outcome }, due, cancel);
            else if (!state.Objects.Any(
                mark => mark.Key == $"{marks}{due.Number}" && DateTimeOffset.UtcNow - mark.WrittenAt > LeaseTime))
                return;

            if (isSettled)
                await store.CreateAsync(marks + DeliveredMark, [], cancel);
            else if (due.Number < RetryDelays.Length)
                await store.CreateAsync(JobIndex.Webhook(due with { At = NextTime(due), Number = due.Number + 1 }), [], cancel);
            // A receiver may delete the job before it answers.
            await store.SweepIfDeletedAsync(due.Job, cancel);
        }

        await store.DeleteAsync(entry.Key, cancel);
    }

    // Jitter of up to a tenth, so that the jobs of one outage don't all come back together.
    private static DateTimeOffset NextTime(WebhookTry failed) =>
        DateTimeOffset.UtcNow + RetryDelays[failed.Number] * (1 + Random.Shared.NextDouble() / 10);

    /// <returns>Whether the receiver took the message, or said never to send it again.</returns>
    private async Task<bool> SendAsync(Uri url, JobState state, WebhookTry due, CancellationToken cancel)
    {
        var job = views.Of(state, state.Job.Sender!.Origin);
        var body = new { Type = $"job.{job.Status}", Timestamp = job.FinishedAt, Data = job };
        var (status, result) = await sender.SendAsync(
            url, $"msg_{due.Job}_{due.Attempt}", JsonSerializer.Serialize(body, JsonSerializerOptions.Web),
            secrets.ForWebhooks(state.Job.Owner), cancel);
        var isDelivered = status is >= HttpStatusCode.OK and < HttpStatusCode.Ambiguous;
        var fate = isDelivered ? "delivered"
            : status == HttpStatusCode.Gone || due.Number == RetryDelays.Length ? "abandoned"
            : "failed";
        Telemetry.WebhookTries.Add(1, Telemetry.Tag("result", fate));
        LogTry(Log, isDelivered ? LogLevel.Information : LogLevel.Warning, due.Job, fate, result);
        return fate != "failed";
    }

    [LoggerMessage("The webhook of job {Job}: {Fate} ({Result})")]
    private static partial void LogTry(ILogger log, LogLevel level, JobId job, string fate, string result);
}
