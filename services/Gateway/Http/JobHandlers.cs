using System.ComponentModel;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>What each route under /v1/jobs does, but for downloads.</summary>
internal sealed class JobHandlers(
    JobRecords records,
    JobControl control,
    Admission admission,
    Submissions submissions,
    JobViews views,
    GatewayStage gateway,
    IHostApplicationLifetime life)
{
    private const int UsualPage = 20;
    private const int LongestPage = 100;

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.5);

    // A job that waits its turn is looked at less often.
    private static readonly TimeSpan LookAtQueuedEvery = TimeSpan.FromSeconds(1);

    // Proxies close a stream that is silent for a minute.
    private static readonly TimeSpan RepeatEvery = TimeSpan.FromSeconds(15);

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
        Show(await FindAsync(caller, id, cancel), http);

    public async Task<JobPage> ListAsync(
        Caller caller,
        [Description("Only jobs that are queued, processing, succeeded, failed or canceled")] string? status,
        [Description("The nextCursor of the page before")] string? cursor,
        [Description("The most jobs on the page, from 1 to 100; by default 20")] string? limit,
        HttpRequest http,
        CancellationToken cancel)
    {
        if (status is { Length: > 0 } && !JobRecords.Statuses.Contains(status))
            throw ApiError.InvalidRequest(
                $"The status must be one of {string.Join(", ", JobRecords.Statuses)}, not {status.Quoted()}.");
        var most = UsualPage;
        if (limit is { Length: > 0 } && !(int.TryParse(limit, out most) && most is >= 1 and <= LongestPage))
            throw ApiError.InvalidRequest($"The limit must be a whole number from 1 to {LongestPage}, not {limit.Quoted()}.");
        if (cursor is { Length: > 0 } && JobId.From(cursor) is null)
            throw ApiError.InvalidRequest("The cursor must be the nextCursor of an earlier page.");
        var (jobs, next) = await records.PageAsync(
            caller.Owner, status is "" ? null : status, JobId.From(cursor), most, cancel);
        return new([.. jobs.Select(state => Show(state, http))], next?.ToString());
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
            : Show(state, http);
    }

    public async Task<Accepted<JobView>> RetryAsync(Caller caller, string id, HttpRequest http, CancellationToken cancel)
    {
        var state = await FindAsync(caller, id, cancel);
        if (state.Status is not (JobOutcome.Failed or JobOutcome.Canceled))
            throw ApiError.WrongStatus($"Only a failed or canceled job can be retried, and this one's status is {state.Status}.");
        await admission.ReadmitAsync(state.Job, state.Attempt + 1, cancel);
        await control.BeginAsync(state.Job, state.Attempt + 1, cancel);
        return TypedResults.Accepted($"/v1/jobs/{state.Job.Id}", Show(await FindAsync(caller, id, cancel), http));
    }

    public async Task<NoContent> DeleteAsync(Caller caller, string id, CancellationToken cancel)
    {
        await control.DeleteAsync(caller.Owner, (await FindAsync(caller, id, cancel)).Job.Id, CancellationToken.None);
        return TypedResults.NoContent();
    }

    /// <summary>Another owner's job is as unknown as one that never was.</summary>
    public async Task<JobState> FindAsync(Caller caller, string id, CancellationToken cancel) =>
        (JobId.From(id) is { } known ? await records.FindAsync(caller.Owner, known, cancel) : null) ?? throw NoSuchJob();

    private async Task<Accepted<JobView>> AcceptAsync(
        Caller caller, string? idempotencyKey, Job? earlier, HttpRequest http, CancellationToken cancel)
    {
        var job = await submissions.AcceptAsync(caller, idempotencyKey, earlier, http, cancel);
        // A new job needs no reading, which an outage could turn into an error after it was accepted.
        var state = idempotencyKey is null ? new(job, 0, null, []) : await FindAsync(caller, $"{job.Id}", cancel);
        return TypedResults.Accepted($"/v1/jobs/{job.Id}", Show(state, http));
    }

    private JobView Show(JobState state, HttpRequest http) => views.Of(state, JobViews.OriginOf(http));

    /// <summary>Ends with the job, with its deletion, or when the server stops.</summary>
    private async IAsyncEnumerable<SseItem<JobView>> ChangesAsync(
        JobState first, HttpRequest http, [EnumeratorCancellation] CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, life.ApplicationStopping);
        var (sent, sentAt) = (Show(first, http), DateTimeOffset.UtcNow);
        yield return new(sent);
        for (var state = first; state.Outcome is null;)
        {
            await PauseAsync(state, stop.Token);
            if (stop.IsCancellationRequested || await LookAgainAsync(state, cancel) is not { } latest)
                yield break;
            var view = Show(state = latest, http);
            // A listing can miss a chunk that is just being replaced.
            view = view with { Progress = Math.Max(view.Progress, sent.Progress) };
            if ((view.Status, view.Stage, view.Progress) == (sent.Status, sent.Stage, sent.Progress)
                && DateTimeOffset.UtcNow - sentAt < RepeatEvery)
                continue;
            (sent, sentAt) = (view, DateTimeOffset.UtcNow);
            yield return new(view);
        }
    }

    /// <summary>The end is what a follower waits for, so it cuts the pause short.</summary>
    private async Task PauseAsync(JobState state, CancellationToken stop)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Hear(JobId job) => _ = job == state.Job.Id && ended.TrySetResult();

        gateway.Ended += Hear;
        await ended.Task.WaitAsync(state.Status == JobState.Queued ? LookAtQueuedEvery : LookEvery, stop)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        gateway.Ended -= Hear;
    }

    private async Task<JobState?> LookAgainAsync(JobState state, CancellationToken cancel)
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
