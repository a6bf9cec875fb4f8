using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Serves a job's outputs, whole or in ranges, to its owner or to the holder of a signed link.</summary>
internal sealed class Downloads(IArtifactStore store, JobRecords records, JobControl control, JobViews views, Access access)
{
    // Checking a hash means reading all of a file, which a player's every seek in a long video cannot wait for.
    private const long MostBytesCheckedForARange = 16 << 20;

    /// <param name="name">Null for the job's first video.</param>
    public async Task<IResult> GetAsync(
        string id, string? name, string? expires, string? signature, HttpContext http, CancellationToken cancel)
    {
        var owner = name is null || signature is null ? access.OwnerOf(http.Request) : null;
        var job = JobId.From(id) ?? throw JobHandlers.NoSuchJob();
        if (owner is null)
            views.CheckLink(job, name!, expires ?? "", signature!);
        var state = await records.FindAsync(owner, job, cancel) ?? throw JobHandlers.NoSuchJob();
        if (state.Outcome is not { Status: JobOutcome.Succeeded, Outputs: var outputs })
            throw ApiError.WrongStatus($"A job has outputs once it has succeeded, and this one's status is {state.Status}.");
        bool IsWanted(JobOutput each) => name is null ? OutputFormat.OfOutput(each.Name).IsVideo : each.Name == name;
        var output = outputs.FirstOrDefault(IsWanted)
            ?? throw ApiError.NotFound(
                $"The job has no such output; it has {string.Join(", ", outputs.Select(each => each.Name))}.");

        http.Response.Headers.CacheControl = "private, no-cache";
        http.Response.Headers.ContentDisposition = Disposition(state.Job, output).ToString();
        var content = await OpenAsync(state, output, http.Request, cancel);
        if (owner is null)
        {
            // The link is all the proof that is asked for, so a player on any site may read it.
            http.Response.Headers.AccessControlAllowOrigin = "*";
            if (OutputFormat.OfOutput(output.Name) == OutputFormat.Hls)
            {
                using var playlist = new MemoryStream();
                await content.CopyToAsync(playlist, cancel);
                var linked = Playlist.Relinked(playlist.ToArray(), media => views.Link(job, media, expires!));
                return Results.Bytes(linked, output.ContentType, enableRangeProcessing: true);
            }
        }

        return Results.Stream(
            content, output.ContentType,
            entityTag: new EntityTagHeaderValue($"\"{job}-{state.Attempt}-{output.Name}\""), enableRangeProcessing: true);
    }

    /// <summary>Such as anna-wave.mp4. Only letters and digits are kept of what the user wrote.</summary>
    private static ContentDispositionHeaderValue Disposition(Job job, JobOutput output)
    {
        const int LongestPart = 60;
        const string Video = "video";
        static string Part(string text) => string.Concat(string.Join('-', Words.In(text)).Take(LongestPart)).TrimEnd('-');
        var doing = Owners.IsOfAvatars(job.Owner) ? ""
            : job.Files.TryGetValue(JobFields.Motion, out var motion) ? Path.GetFileNameWithoutExtension(motion)
            : job.Options.Action;
        string[] parts = [Part(job.Name ?? Path.GetFileNameWithoutExtension(job.PhotoName)), Part(doing)];
        var stem = string.Join('-', parts.Where(part => part.Length > 0).DefaultIfEmpty("reenact"));
        var disposition = new ContentDispositionHeaderValue("inline");
        disposition.SetHttpFileName(
            stem + (output.Name.StartsWith(Video, StringComparison.Ordinal) ? output.Name[Video.Length..] : $"-{output.Name}"));
        return disposition;
    }

    private async Task<Stream> OpenAsync(JobState state, JobOutput output, HttpRequest request, CancellationToken cancel)
    {
        var key = Artifacts.Output(state.Job.Id, output.Name);
        var wantsPart = HttpMethods.IsHead(request.Method) || request.Headers.Range.Count > 0;
        if (wantsPart && output.Bytes > MostBytesCheckedForARange && state.Has(key))
            return new LazyContent(output.Bytes, (offset, stop) => store.OpenFromAsync(key, offset, stop));
        try
        {
            var content = await store.OpenAsync(key, cancel);
            request.HttpContext.Response.RegisterForDisposeAsync(content);
            return new LazyContent(output.Bytes, (offset, _) =>
            {
                content.Position += offset;
                return Task.FromResult(content);
            });
        }
        catch (ArtifactLostException)
        {
            if (await store.IsDeletedAsync(state.Job.Id, cancel))
                throw JobHandlers.NoSuchJob();
            await control.RepairOutputAsync(state, key, cancel);
            throw new UnavailableException(
                "The stored file was damaged, and is being made again; follow the job until it succeeds.");
        }
    }
}
