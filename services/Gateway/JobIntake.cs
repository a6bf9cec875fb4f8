using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Checks a request and makes it a job. Nothing is stored for a request that is refused.</summary>
internal sealed class JobIntake(IArtifactStore store, Func<IJobMessage, CancellationToken, Task> publish)
{
    public async Task<Job> SubmitAsync(JobRequest request, CancellationToken cancel)
    {
        var warnings = new List<string>();
        var options = JobOptions.Parse(request.Option, warnings, request.Files.ContainsKey);
        if (options.Action.Length > 0)
        {
            var catalogue = await store.ReadAsync(Artifacts.Catalogue, cancel);
            options = options with { Action = ActionFinder.Find(options.Action, catalogue) };
        }

        var photoName = request.PhotoName.OnOneLine();
        PhotoReader.Check(request.Photo, photoName);
        using var files = await CheckedFiles.ReadAsync(request.Files, cancel);
        options = files.Settle(options, request, warnings);

        var job = new Job(JobId.New(), request.Owner, DateTimeOffset.UtcNow, photoName, options, warnings) { Files = files.Names };
        // The job's record goes last: where it exists, its inputs do.
        await store.CreateAsync(Artifacts.Photo(job.Id).Key, request.Photo, cancel);
        foreach (var field in job.Files.Keys)
            await store.CreateAsync(Artifacts.Input(job.Id, field).Key, file => files.CopyToAsync(field, file, cancel), cancel);
        await store.CreateAsync(Artifacts.Job(job.Id), job, cancel);
        await publish(new JobSubmitted(job.Id, Attempt: 0), cancel);
        return job;
    }
}
