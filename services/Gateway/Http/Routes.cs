using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

internal sealed record WebhookSecret(
    [property: Description("whsec_ and Base64, as Standard Webhooks libraries take it")] string Secret);

/// <summary>The table of the API's routes.</summary>
internal static class Routes
{
    public const string Submit = "submitJob", Remake = "remakeJob", Check = "checkPhoto", Save = "saveAvatar";

    public static void MapApi(this IEndpointRouteBuilder routes)
    {
        var handlers = routes.ServiceProvider.GetRequiredService<JobHandlers>();
        var downloads = routes.ServiceProvider.GetRequiredService<Downloads>();
        var jobs = routes.MapGroup("/v1/jobs").WithTags("Jobs");

        jobs.MapPost("", handlers.SubmitAsync).Is(Submit, "Submit a job", 400, 404, 409, 413, 415, 422, 429, 507);
        jobs.MapGet("", handlers.ListAsync).Is("listJobs", "List your jobs, newest first", 400);
        jobs.MapGet("/{id}", handlers.GetAsync).Is("getJob", "Read a job", 404);
        jobs.MapGet("/{id}/events", handlers.FollowAsync)
            .Is("followJob", "Follow a job: an event for each change, until it ends", 404);
        jobs.MapPost("/{id}/cancel", handlers.CancelAsync).Is("cancelJob", "Cancel a job", 404, 409);
        jobs.MapPost("/{id}/retry", handlers.RetryAsync)
            .Is("retryJob", "Retry a job, keeping its finished stages", 404, 409, 429);
        jobs.MapPost("/{id}/remake", handlers.RemakeAsync)
            .Is(Remake, "Submit a job with this one's inputs, but for those sent", 400, 404, 409, 413, 415, 422, 429, 507);
        jobs.MapDelete("/{id}", handlers.DeleteAsync)
            .Is("deleteJob", "Delete a job, its photo and all that was made from it", 404);
        jobs.MapDownload(
            "/{id}/video", "getVideo", "Download the video",
            (string id, HttpContext http, CancellationToken cancel) => downloads.GetAsync(id, null, null, null, http, cancel));
        jobs.MapDownload(
            "/{id}/outputs/{name}", "getOutput", "Download an output, with a key or by its signed url", downloads.GetAsync);

        var checks = routes.ServiceProvider.GetRequiredService<PhotoChecks>();
        var photos = routes.MapGroup("/v1/photo-checks").WithTags("Photos");
        photos.MapPost("", checks.CheckAsync).Is(Check, "See who is in a photo, or why it won't do", 400, 413, 415, 429, 507);
        photos.MapDelete("/{id}", checks.DeleteAsync).Is("deletePhotoCheck", "Delete the avatar that a check prepared", 404);

        var saved = routes.ServiceProvider.GetRequiredService<AvatarHandlers>();
        var avatars = routes.MapGroup("/v1/avatars").WithTags("Avatars");
        avatars.MapPost("", saved.SaveAsync)
            .Is(Save, "Save a person, for jobs to take in place of a photo", 400, 413, 415, 422, 429, 507);
        avatars.MapGet("", saved.ListAsync).Is("listAvatars", "List your saved avatars, newest first", 400);
        avatars.MapGet("/{id}", saved.GetAsync)
            .Is("getAvatar", "Read a saved avatar, with links to its preview and its GLB", 404);
        avatars.MapDelete("/{id}", saved.DeleteAsync).Is("deleteAvatar", "Delete a saved avatar and its photo", 404);

        routes.MapGet("/v1/actions", ListActionsAsync).WithTags("Actions").Is("listActions", "List the actions");
        routes.MapGet("/v1/webhook-secret", ShowWebhookSecret).WithTags("Webhooks")
            .Is("getWebhookSecret", "Read the secret that signs your webhooks");
    }

    private static Task<IReadOnlyList<CatalogueEntry>> ListActionsAsync(
        Caller _, IArtifactStore store, CancellationToken cancel) => store.ReadCatalogueAsync(cancel);

    private static WebhookSecret ShowWebhookSecret(Caller caller, Secrets secrets) =>
        new($"whsec_{Convert.ToBase64String(secrets.ForWebhooks(caller.Owner))}");

    private static void MapDownload(
        this IEndpointRouteBuilder routes, string pattern, string name, string summary, Delegate handler)
    {
        routes.MapGet(pattern, handler).Is(name, summary, 404, 409)
            .Produces<Stream>(StatusCodes.Status200OK, "video/mp4")
            .Produces<Stream>(StatusCodes.Status206PartialContent, "video/mp4");
        routes.MapMethods(pattern, [HttpMethods.Head], handler).ExcludeFromDescription();
    }

    /// <param name="refusals">Its statuses of error, besides those that any route may give.</param>
    private static RouteHandlerBuilder Is(this RouteHandlerBuilder route, string name, string summary, params int[] refusals)
    {
        foreach (var status in refusals.Concat([401, 403, 500, 503]).Order())
            route.Produces<Problem>(status, Problems.ContentType);
        return route.WithName(name).WithSummary(summary);
    }
}
