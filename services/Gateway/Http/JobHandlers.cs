using System.ComponentModel;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>What each route under /v1/jobs does, but for downloads.</summary>
internal sealed class JobHandlers(
    JobRecords records,
    JobControl control,
    Admission admission,
    Submissions submissions,
    JobViews views,
    Backlog backlog,
    IArtifactStore store,
    GatewayStage gateway,
    IHostApplicationLifetime life)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.5);

    // A job that waits its turn is polled less often.
    private static readonly TimeSpan QueuedPollInterval = TimeSpan.FromSeconds(1);

    // Proxies close a stream that is silent for a minute.
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    public static ApiError NoSuchJob() => ApiError.NotFound("There is no such job; it may have been deleted, or have expired.");

    public Task<Accepted<JobView>> SubmitAsync(
        Caller caller,
        [FromHeader(Name = "Idempotency-Key"), Description("Requests with the same key make one job")] string? idempotencyKey,
        HttpRequest http,
        CancellationToken cancel) => AcceptAsync(caller, idempotencyKey, earlier: null, http, cancel);

    public async Task<Accepted<JobView>> RemakeAsync(
        Caller caller,
        string id,
        [FromHeader(Name = "Idempotency-Key"), Description("Requests with the same key make one job")] string? idempotencyKey,
        HttpRequest http,
        CancellationToken cancel) =>
            await AcceptAsync(caller, idempotencyKey, (await FindAsync(caller, id, cancel)).Job, http, cancel);

    public async Task<JobView> GetAsync(Caller caller, string id, HttpRequest http, CancellationToken cancel) =>
        await ShowAsync(await FindAsync(caller, id, cancel), http);

    public async Task<JobPage> ListAsync(
        Caller caller,
        [Description("Only jobs with this status")] string? status,
        [AsParameters] Paging paging,
        HttpRequest http,
        CancellationToken cancel)
    {
        if (status is { Length: > 0 } && !JobRecords.Statuses.Contains(status))
            throw ApiError.InvalidRequest(
                $"The status must be one of {string.Join(", ", JobRecords.Statuses)}, not {status.Quoted()}.");
        var (jobs, next) = await records.PageAsync(
            caller.Owner, status is "" ? null : status, paging.After(), paging.Most(), cancel);
        return new(await Task.WhenAll(jobs.Select(state => ShowAsync(state, http))), next?.ToString());
    }

    public async Task<ServerSentEventsResult<JobView>> FollowAsync(
        Caller caller, string id, HttpRequest http, CancellationToken cancel)
    {
        var state = await FindAsync(caller, id, cancel);
        http.HttpContext.Response.Headers["X-Accel-Buffering"] = "no";
        return TypedResults.ServerSentEvents(ChangesAsync(state, http, cancel));
    }

    public async Task<JobView> CancelAsync(Caller caller, string id, HttpRequest http, CancellationToken cancel)
    {
        var state = await FindAsync(caller, id, cancel);
        if (state.Outcome is null)
        {
            await control.CancelAsync(state, cancel);
            state = await FindAsync(caller, id, cancel);
        }

        return state.Status is JobOutcome.Succeeded or JobOutcome.Failed
            ? throw ApiError.WrongStatus($"The job has already {state.Status}, so there is nothing to cancel.")
            : await ShowAsync(state, http);
    }

    public async Task<Accepted<JobView>> RetryAsync(Caller caller, string id, HttpRequest http, CancellationToken cancel)
    {
        var state = await FindAsync(caller, id, cancel);
        if (state.Status is not (JobOutcome.Failed or JobOutcome.Canceled))
            throw ApiError.WrongStatus($"Only a failed or canceled job can be retried, and this one's status is {state.Status}.");
        await admission.ReadmitAsync(state.Job, state.Attempt + 1, cancel);
        await control.BeginAsync(state.Job, state.Attempt + 1, cancel);
        return TypedResults.Accepted($"/v1/jobs/{state.Job.Id}", await ShowAsync(await FindAsync(caller, id, cancel), http));
    }

    public async Task<NoContent> DeleteAsync(Caller caller, string id, CancellationToken cancel)
    {
        await control.DeleteForGoodAsync((await FindAsync(caller, id, cancel)).Job, CancellationToken.None);
        return TypedResults.NoContent();
    }

    /// <summary>Another owner's job is as unknown as one that never was.</summary>
    public async Task<JobState> FindAsync(Caller caller, string id, CancellationToken cancel) =>
        (JobId.From(id) is { } known ? await records.FindAsync(caller.Owner, known, cancel) : null) ?? throw NoSuchJob();

    private async Task<Accepted<JobView>> AcceptAsync(
        Caller caller, string? idempotencyKey, Job? earlier, HttpRequest http, CancellationToken cancel)
    {
        var job = await submissions.AcceptAsync(
            caller.Owner, idempotencyKey, (JobForm.TextFields, JobForm.FileFields),
            async form =>
            {
                await form.TakeSavedAvatarAsync(caller.Owner, store, cancel);
                if (earlier is not null)
                    await form.InheritAsync(earlier, store, cancel);
            },
            http, cancel);
        // A new job needs no reading, which an outage could turn into an error after it was accepted.
        var state = idempotencyKey is null ? new(job, 0, null, []) : await FindAsync(caller, $"{job.Id}", cancel);
        return TypedResults.Accepted($"/v1/jobs/{job.Id}", await ShowAsync(state, http));
    }

    private async Task<JobView> ShowAsync(JobState state, HttpRequest http) =>
        await backlog.EstimateAsync(state, http.HttpContext.RequestAborted) is var (place, seconds)
            ? views.Of(state, JobViews.OriginOf(http)) with { Place = place, SecondsLeft = Math.Ceiling(seconds) }
            : views.Of(state, JobViews.OriginOf(http));

    /// <summary>The server-sent events (SSE), which end with the job, with its deletion, or when the server stops.</summary>
    private async IAsyncEnumerable<SseItem<JobView>> ChangesAsync(
        JobState first, HttpRequest http, [EnumeratorCancellation] CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, life.ApplicationStopping);
        var (sent, sentAt) = (await ShowAsync(first, http), DateTimeOffset.UtcNow);
        yield return new(sent);
        for (var state = first; state.Outcome is null;)
        {
            await PauseAsync(state, stop.Token);
            if (stop.IsCancellationRequested || await PollAsync(state, cancel) is not { } latest)
                yield break;
            var view = await ShowAsync(state = latest, http);
            // A listing can miss a chunk that is just being replaced.
            view = view with { Progress = Math.Max(view.Progress, sent.Progress) };
            if ((view.Status, view.Stage, view.Progress, view.Place) == (sent.Status, sent.Stage, sent.Progress, sent.Place)
                && DateTimeOffset.UtcNow - sentAt < KeepAliveInterval)
                continue;
            (sent, sentAt) = (view, DateTimeOffset.UtcNow);
            yield return new(view);
        }
    }

    /// <summary>The end is what a follower waits for, so it cuts the pause short.</summary>
    private async Task PauseAsync(JobState state, CancellationToken stop)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void OnEnded(JobId job) => _ = job == state.Job.Id && ended.TrySetResult();

        gateway.Ended += OnEnded;
        await ended.Task.WaitAsync(state.Status == JobState.Queued ? QueuedPollInterval : PollInterval, stop)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        gateway.Ended -= OnEnded;
    }

    private async Task<JobState?> PollAsync(JobState state, CancellationToken cancel)
    {
        try
        {
            return await records.FindAsync(state.Job.Owner, state.Job.Id, cancel);
        }
        catch (UnavailableException)
        {
            return state;
        }
    }
}
