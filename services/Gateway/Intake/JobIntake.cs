using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Checks a request and makes it a job. Nothing is stored for a request that is refused.</summary>
internal sealed partial class JobIntake(IArtifactStore store, Func<IJobMessage, CancellationToken, Task> publish)
{
    /// <summary>Decides whether there is room for a job, and whether it has been submitted before.</summary>
    public Admission Admission { get; init; } = new(store, mostWaiting: int.MaxValue);

    /// <summary>Null where there is only one user, and so one lane.</summary>
    public Backlog? Backlog { get; init; }

    /// <summary>As in <see cref="GatewaySettings.MostJobMegapixels"/>.</summary>
    public int? MostMegapixels { get; init; }

    public ILogger Log { get; init; } = NullLogger.Instance;

    /// <summary>Safe to repeat with one idempotency key, even at once: each finishes storing the same job.</summary>
    public async Task<Job> SubmitAsync(JobRequest request, CancellationToken cancel)
    {
        var warnings = new List<string>();
        var options = JobOptions.Parse(request.Option, warnings, request.Files.ContainsKey);
        var hasLength = request.Option("seconds") is not null;
        if (options.Action.Length > 0)
            options = ActionResolution.Resolve(options, hasLength, await store.ReadCatalogueAsync(cancel), warnings);

        var photoName = request.PhotoName.OnOneLine();
        var photo = SavedAvatar.IsOne(request.Photo) ? OpenSaved(request, photoName) : request.Photo;
        PhotoReader.Check(photo, photoName);
        using var files = await CheckedFiles.ReadAsync(request.Files, cancel);
        var isShapedLikePhoto = options.Background == Backgrounds.Photo && request.Option("size") is null;
        if (isShapedLikePhoto)
            options = FileDefaults.ShapedLikePhoto(options, photo, photoName);
        options = FileDefaults.Resolve(options, hasLength, files, warnings, cancel);
        await Feasibility.CheckAsync(options, files.Names.ContainsKey(JobFields.Audio), store, MostMegapixels, cancel);

        var id = await Admission.AdmitAsync(
            request.Owner, request.Idempotency, options, request.Photo.Length + files.Bytes, cancel);
        var job = new Job(id, request.Owner, DateTimeOffset.UtcNow, photoName, options, warnings)
        {
            Files = files.Names,
            Sender = request.Sender,
            IsShapedLikePhoto = isShapedLikePhoto,
            PhotoHash = SavedAvatar.HashOf(photo),
            Name = request.Name,
        };
        if (Backlog is not null)
            job = job with { Lane = await Backlog.LaneForAsync(job.Owner, job, cancel) };
        if (await store.ExistsAsync(Artifacts.Job(id).Key, cancel) || !await TryStoreAsync(job, request, files, cancel))
            return await store.ReadAsync(Artifacts.Job(id), cancel);
        Telemetry.JobsSubmitted.Add(1);
        LogAccepted(Log, job.Id, job.Owner);
        await publish(new JobSubmitted(id, Attempt: 0), cancel);
        return job;
    }

    /// <returns>Its photo.</returns>
    private static byte[] OpenSaved(JobRequest request, string name)
    {
        SavedAvatar.RefuseCorrections(field => request.Option(field) is not null || request.Files.ContainsKey(field), name);
        return SavedAvatar.Read(request.Photo, name).Photo;
    }

    private async Task<bool> TryStoreAsync(Job job, JobRequest request, CheckedFiles files, CancellationToken cancel)
    {
        try
        {
            await store.CreateAsync(Artifacts.Photo(job.Id).Key, request.Photo, cancel);
            foreach (var field in job.Files.Keys)
                await store.CreateAsync(
                    Artifacts.Input(job.Id, field).Key, file => files.CopyToAsync(field, file, cancel), cancel);
            await store.CreateAsync(JobIndex.Listed(job.Owner, JobIndex.All, job.Id), [], cancel);
            // The job's record goes last: where it exists, its inputs do.
            return await store.CreateAsync(Artifacts.Job(job.Id), job, cancel);
        }
        catch when (request.Idempotency is null)
        {
            // With a key, the sender's next try may be finishing this job already. What is left, the sweeper removes.
            await DiscardAsync(job).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    [LoggerMessage(LogLevel.Information, "Accepted job {Job} of {Owner}")]
    private static partial void LogAccepted(ILogger log, JobId job, string owner);

    /// <summary>Writes nothing, since the disk may be full.</summary>
    private async Task DiscardAsync(Job job)
    {
        await store.DeleteAllAsync(Artifacts.AllOf(job.Id), CancellationToken.None);
        foreach (var key in JobIndex.KeysOf(job.Owner, job.Id, lastAttempt: 0))
            await store.DeleteAsync(key, CancellationToken.None);
    }
}
