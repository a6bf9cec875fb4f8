using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// Has Reconstruction say who is in a photo while the request waits. It then fits the avatar, so the job that follows needn't.
/// </summary>
internal sealed class PhotoChecks(
    IArtifactStore store, StageHost bus, JobControl control, Backlog backlog, GatewaySettings settings)
    : IDisposable
{
    // Checks share a queue with jobs, so one key must not be able to fill it.
    private const int MostAtOnce = 4;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.1);

    // Proxies close a request that is silent for a minute.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(50);

    private static readonly TimeSpan KeptFor = TimeSpan.FromHours(1);

    private readonly PartitionedRateLimiter<string> _limiter = PartitionedRateLimiter.Create<string, string>(
        owner => RateLimitPartition.GetConcurrencyLimiter(owner, _ => new() { PermitLimit = MostAtOnce }));

    public async Task<PhotoFindings> CheckAsync(Caller caller, HttpRequest http, CancellationToken cancel)
    {
        using var permit = _limiter.AttemptAcquire(caller.Owner);
        if (!permit.IsAcquired)
            throw ApiError.TooManyChecks(MostAtOnce);
        using var form = await JobForm.ReadAsync(http, JobForm.TextFields, JobForm.FileFields, cancel);
        if (form.Names.FirstOrDefault(name => name != JobForm.Image) is { } other)
            throw ApiError.InvalidField($"A check takes only the field image; leave out {other}.");
        var request = await form.ToRequestAsync(caller.Owner, cancel);
        var (id, name) = (JobId.New(), request.PhotoName.OnOneLine());
        PhotoReader.Check(request.Photo, name);
        try
        {
            await StoreAsync(caller, id, name, request.Photo, cancel);
            await bus.PublishAsync(new PhotoOffered(id, Attempt: 0, caller.Owner), cancel);
            var findings = await AwaitFindingsAsync(id, cancel);
            return findings with
            {
                Error = FieldNames.ForApi(findings.Error),
                People = [.. findings.People.Select(person => person with
                {
                    Warnings = [.. person.Warnings.Select(FieldNames.ForApi)],
                    Error = FieldNames.ForApi(person.Error),
                })],
            };
        }
        catch
        {
            await control.DeleteAsync(Owners.OfChecks(caller.Owner), id, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    public async Task<NoContent> DeleteAsync(Caller caller, string id, CancellationToken cancel)
    {
        if (JobId.From(id) is not { } check
            || (await store.FindAsync(Artifacts.Job(check), cancel))?.Owner != Owners.OfChecks(caller.Owner))
            throw ApiError.NotFound("There is no such check; it may have been deleted, or have expired.");
        await control.DeleteAsync(Owners.OfChecks(caller.Owner), check, CancellationToken.None);
        return TypedResults.NoContent();
    }

    public void Dispose() => _limiter.Dispose();

    private async Task StoreAsync(Caller caller, JobId id, string name, byte[] photo, CancellationToken cancel)
    {
        // When the first entry falls due, the sweeper finds no job of the caller's under the id, and deletes all that is there.
        var (now, hash) = (DateTimeOffset.UtcNow, SavedAvatar.HashOf(photo));
        var (ending, listed) =
            (JobIndex.Ended(now + KeptFor - settings.KeepTime, caller.Owner, id), $"{JobIndex.ChecksOf(caller.Owner, hash)}{id}");
        foreach (var key in (string[])[ending, JobKeys.Owned(id, ending), JobKeys.Owned(id, listed), listed])
            await store.CreateAsync(key, [], cancel);
        await store.CreateAsync(Artifacts.Photo(id).Key, photo, cancel);
        Job record = new(id, Owners.OfChecks(caller.Owner), now, name, new(""), [])
        {
            Lane = await backlog.LaneForAsync(caller.Owner, job: null, cancel),
            PhotoHash = hash,
        };
        await store.CreateAsync(Artifacts.Job(id), record, cancel);
    }

    private async Task<PhotoFindings> AwaitFindingsAsync(JobId id, CancellationToken cancel)
    {
        var until = DateTimeOffset.UtcNow + LongestWait;
        for (; DateTimeOffset.UtcNow < until; await Task.Delay(PollInterval, cancel))
        {
            if (await store.FindAsync(CheckArtifacts.Findings(id), cancel) is { } findings)
            {
                // They hold a picture of the person.
                await store.DeleteAsync(CheckArtifacts.Findings(id).Key, cancel);
                return findings.Width > 0 ? findings : throw new JobFailedException(findings.Error!);
            }

            if (await store.FindAsync(Artifacts.Outcome(id, attempt: 0), cancel) is { Error: { } error })
                throw new JobFailedException(error);
        }

        throw new UnavailableException("No worker was free to look at the photo; try again, or submit the job without a check.");
    }
}
