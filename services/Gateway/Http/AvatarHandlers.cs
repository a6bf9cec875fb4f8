using System.ComponentModel;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>A saved person, as responses show them.</summary>
internal sealed record AvatarView(
    [property: Description("What a job's field avatar takes")] string Id,
    string Name,
    string Status,
    DateTimeOffset CreatedAt,
    [property: Description("Sentences about what was guessed")] IReadOnlyList<string> Warnings,
    JobError? Error,
    [property: Description("A JPEG of the avatar. It needs no key, until urlsExpireAt")] string? PreviewUrl,
    [property: Description("The rigged, textured mesh. It needs no key, until urlsExpireAt")] string? GlbUrl,
    DateTimeOffset? UrlsExpireAt)
{
    public const string Ready = "ready";

    public static IReadOnlyList<string> Statuses { get; } = [JobState.Processing, Ready, JobOutcome.Failed];
}

internal sealed record AvatarPage(
    IReadOnlyList<AvatarView> Avatars,
    [property: Description("The next page's cursor; null on the last page")] string? NextCursor);

/// <summary>
/// What each route under /v1/avatars does. A saved avatar is a job that makes a poster and a GLB and never expires, so it
/// survives all that a job does.
/// </summary>
internal sealed class AvatarHandlers(
    IArtifactStore store, JobRecords records, JobControl control, Submissions submissions, JobViews views)
{
    public const string NameField = "name";

    private const int LongestName = 200;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.2);

    // Proxies close a request that is silent for a minute.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(50);

    public static IReadOnlyList<JobField> Texts { get; } =
        [new(NameField, "TEXT", "What to call them [default: the photo's name]"), .. JobFields.Texts.Where(ShapesAvatar)];

    public static IReadOnlyList<JobField> Files { get; } = [JobForm.FileFields[0], .. JobFields.Files.Where(ShapesAvatar)];

    public static ApiError NoSuchAvatar() => ApiError.NotFound("There is no such saved avatar; it may have been deleted.");

    /// <summary>Answers once the avatar is ready or refused, unless that takes too long.</summary>
    public async Task<Results<Created<AvatarView>, Accepted<AvatarView>>> SaveAsync(
        Caller caller,
        [FromHeader(Name = "Idempotency-Key"), Description("Requests with the same key save one avatar")] string? idempotencyKey,
        HttpRequest http,
        CancellationToken cancel)
    {
        var job = await submissions.AcceptAsync(
            Owners.OfAvatars(caller.Owner), idempotencyKey, (Texts, Files), form => AskForPreviewAsync(form, cancel), http,
            cancel);
        var state = await FindAsync(caller, $"{job.Id}", cancel);
        for (var until = DateTimeOffset.UtcNow + LongestWait; state.Outcome is null && DateTimeOffset.UtcNow < until;)
        {
            await Task.Delay(PollInterval, cancel);
            state = await FindAsync(caller, $"{job.Id}", cancel);
        }

        if (state is { Attempt: 0, Outcome.Error: { } error })
        {
            await control.DeleteAsync(job.Owner, job.Id, CancellationToken.None);
            throw new JobFailedException(error);
        }

        var (location, view) = ($"/v1/avatars/{job.Id}", Show(state, http));
        return state.Outcome is null ? TypedResults.Accepted(location, view) : TypedResults.Created(location, view);
    }

    public async Task<AvatarView> GetAsync(Caller caller, string id, HttpRequest http, CancellationToken cancel) =>
        Show(await FindAsync(caller, id, cancel), http);

    public async Task<AvatarPage> ListAsync(
        Caller caller, [AsParameters] Paging paging, HttpRequest http, CancellationToken cancel)
    {
        var (saved, next) =
            await records.PageAsync(Owners.OfAvatars(caller.Owner), status: null, paging.After(), paging.Most(), cancel);
        return new([.. saved.Select(state => Show(state, http))], next?.ToString());
    }

    public async Task<NoContent> DeleteAsync(Caller caller, string id, CancellationToken cancel)
    {
        await control.DeleteForGoodAsync((await FindAsync(caller, id, cancel)).Job, CancellationToken.None);
        return TypedResults.NoContent();
    }

    private static bool ShapesAvatar(JobField field) => SavedAvatar.Fields.Contains(field.Name);

    private async Task AskForPreviewAsync(JobForm form, CancellationToken cancel)
    {
        if (form.Text(NameField)?.Length > LongestName)
            throw ApiError.InvalidField($"The field name has at most {LongestName} characters; shorten it.");
        var actions = await store.ReadCatalogueAsync(cancel);
        form.Inherit("action", (actions.FirstOrDefault(action => action.Name == "idle") ?? actions[0]).Name);
        form.Inherit("seconds", "1");
        form.Inherit("fps", "12");
        form.Inherit("size", "360x640");
        form.Inherit(JobFields.Formats, OutputFormat.ListOf([OutputFormat.Jpeg, OutputFormat.Glb]));
    }

    private async Task<JobState> FindAsync(Caller caller, string id, CancellationToken cancel) =>
        (JobId.From(id) is { } known ? await records.FindAsync(Owners.OfAvatars(caller.Owner), known, cancel) : null)
        ?? throw NoSuchAvatar();

    private AvatarView Show(JobState state, HttpRequest http)
    {
        var job = views.Of(state, JobViews.OriginOf(http));
        OutputView? Output(OutputFormat format) => job.Outputs.FirstOrDefault(output => output.Format == format.Name);
        return new(
            job.Id, state.Job.Name ?? Path.GetFileNameWithoutExtension(state.Job.PhotoName),
            state.Outcome is null ? JobState.Processing : job.Error is null ? AvatarView.Ready : JobOutcome.Failed,
            job.SubmittedAt, job.Warnings, job.Error, Output(OutputFormat.Jpeg)?.Url, Output(OutputFormat.Glb)?.Url,
            Output(OutputFormat.Glb)?.UrlExpiresAt);
    }
}
