using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <param name="PhotoName">What messages call the photo.</param>
/// <param name="Option">The text of the option with this name, or null where it was left out.</param>
internal sealed record JobRequest(string Owner, string PhotoName, byte[] Photo, Func<string, string?> Option);

/// <summary>Checks a request and makes it a job. Nothing is stored for a request that is refused.</summary>
internal sealed class JobIntake(IArtifactStore store, Func<IJobMessage, CancellationToken, Task> publish)
{
    public async Task<Job> SubmitAsync(JobRequest request, CancellationToken cancel)
    {
        var warnings = new List<string>();
        var options = JobOptions.Parse(request.Option, warnings);
        options = options with { Action = ActionFinder.Find(options.Action, await store.ReadAsync(Artifacts.Catalogue, cancel)) };
        var photoName = request.PhotoName.OnOneLine();
        PhotoReader.Check(request.Photo, photoName);

        var job = new Job(JobId.New(), request.Owner, DateTimeOffset.UtcNow, photoName, options, warnings);
        // The job's record goes last: where it exists, its inputs do.
        await store.CreateAsync(Artifacts.Photo(job.Id).Key, request.Photo, cancel);
        await store.CreateAsync(Artifacts.Job(job.Id), job, cancel);
        await publish(new JobSubmitted(job.Id, Attempt: 0), cancel);
        return job;
    }
}
