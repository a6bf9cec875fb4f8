using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Reconstruction;

/// <summary>Says who is in a photo, and then caches their avatar while the user chooses an action.</summary>
internal sealed class PhotoCheck(AvatarBuilder builder, AvatarCache cache)
{
    public async Task RunAsync(PhotoOffered message, StageWork work)
    {
        var (id, stored) = (message.Job, Artifacts.Photo(message.Job).Key);
        if (!await work.Store.ExistsAsync(stored, work.Cancel))
            return;
        var (name, file) = ((await work.ReadJobAsync()).PhotoName, await work.Store.ReadBytesAsync(stored, work.Cancel));
        var (photo, findings) = await work.ComputeAsync(() => Survey(id, file, name, work.Cancel));
        await work.Store.CreateAsync(CheckArtifacts.Findings(id), findings, work.Cancel);
        await work.Store.DeleteAsync(stored, work.Cancel);

        var key = AvatarCache.KeyFor(
            message.Owner, [file, null, null], new("") { Person = findings.Person }, AvatarBuilder.ModelVersion);
        if (photo is not null && findings.Error is null && !await work.Store.ExistsAsync(key, work.Cancel))
            await CacheAsync(new(photo) { Person = findings.Person }, key, work);
        await work.SweepIfClosedAsync(CancellationToken.None);
    }

    private (Photo? Photo, PhotoFindings Findings) Survey(JobId check, byte[] file, string name, CancellationToken cancel)
    {
        try
        {
            var photo = AvatarBuilder.Decode(file, name);
            return (photo, builder.Survey(check, photo, cancel));
        }
        catch (BadInputException undecodable)
        {
            // Failing the stage would publish a failure for a job that does not exist.
            return (null, new($"{check}", 0, 0, "", [], null, JobError.From(undecodable)));
        }
    }

    private async Task CacheAsync(PhotoInput input, string key, StageWork work)
    {
        await work.OwnAsync(key);
        try
        {
            var avatar = await work.ComputeAsync(() => builder.Build(input, work.Cancel));
            await cache.AddAsync(key, avatar.Write, work.Cancel);
        }
        catch (BadInputException)
        {
            // The check is already answered. A job with this photo will meet the same error, and report it.
        }
    }
}
