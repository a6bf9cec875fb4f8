using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Something that a stage makes.</summary>
/// <param name="Successor">What is made from it and takes its place: once that exists, this is no longer needed.</param>
internal sealed record Artifact(string Key, Artifact? Successor = null);

/// <summary>A small JSON object in the store.</summary>
/// <param name="Format">The name that the object starts with.</param>
/// <param name="Version">The one that this release writes. It reads the earlier ones too, and refuses later ones.</param>
internal sealed record Document<T>(string Key, string Format, int Version);

/// <summary>The store's layout. Attempts share a job's artifacts, so a retry keeps finished work.</summary>
internal static class Artifacts
{
    /// <summary>Where a starting process tries out conditional writes.</summary>
    public const string StoreProbes = "probes/";

    public static Document<IReadOnlyList<CatalogueEntry>> Catalogue { get; } =
        new("catalogue/actions.json", "actions", Version: 1);

    /// <summary>The names of the encoders that the last encoding worker to start has.</summary>
    public static Document<IReadOnlyList<string>> Encoders { get; } = new("catalogue/encoders.json", "encoders", Version: 1);

    public const string CachedAvatars = "avatars/";

    /// <summary>Holds an owner's avatars of one photo, whatever their corrections.</summary>
    public static string CachedAvatarsOf(string owner, string photoHash) => $"{CachedAvatars}{owner}/{photoHash}/";

    public const string DeletionMarks = "deleted/";

    public static string DeletionMark(JobId job) => $"{DeletionMarks}{job}";

    public static string AllOf(JobId job) => $"jobs/{job}/";

    /// <summary>What the user gave, which no stage can make again.</summary>
    public static string Inputs(JobId job) => $"{AllOf(job)}inputs/";

    public static Document<Job> Job(JobId job) => new($"{Inputs(job)}job.json", "job", Version: 1);

    public static Artifact Photo(JobId job) => new($"{Inputs(job)}photo");

    /// <param name="field">A name in <see cref="JobFields.Files"/>.</param>
    public static Artifact Input(JobId job, string field) => new($"{Inputs(job)}{field}");

    public static Artifact Avatar(JobId job) => new($"{AllOf(job)}avatar");

    public static Document<AvatarSummary> AvatarSummary(JobId job) =>
        new($"{AllOf(job)}avatar.json", "avatar-summary", Version: 1);

    public static Artifact Motion(JobId job, int take) => new($"{AllOf(job)}motion/{take}");

    public static string Outputs(JobId job) => $"{AllOf(job)}outputs/";

    public static string Output(JobId job, string name) => Outputs(job) + name;

    public static Artifact Output(JobId job, int take, OutputFormat format) => new(Output(job, format.NameFor(take)));

    public static Artifact Video(JobId job, int take) => Output(job, take, OutputFormat.Mp4);

    public static string Outcomes(JobId job) => $"{AllOf(job)}outcomes/";

    public static Document<JobOutcome> Outcome(JobId job, int attempt) =>
        new($"{Outcomes(job)}{attempt}.json", "outcome", Version: 1);

    /// <summary>What a job needs only until it succeeds.</summary>
    public static string Work(JobId job) => $"{AllOf(job)}work/";

    public static Artifact Meshes(JobId job, int take, int chunk) =>
        new($"{Work(job)}meshes/{take}/{chunk:D5}", Layers(job, take, chunk));

    public static Artifact Layers(JobId job, int take, int chunk) =>
        new($"{Work(job)}layers/{take}/{chunk:D5}", Segment(job, take, chunk));

    public static string Segments(JobId job, int take) => $"{Work(job)}segments/{take}/";

    /// <summary>Stays until the job succeeds, since any of its take's outputs may have to be made again.</summary>
    public static Artifact Segment(JobId job, int take, int chunk) => new($"{Segments(job, take)}{chunk:D5}");

    public static string Timings(JobId job) => $"{Work(job)}timings/";

    public static Document<StepTiming> Timing(string key) => new(key, "timing", Version: 1);

    /// <summary>Holds a mark for each time that the object under <paramref name="key"/> was found damaged.</summary>
    public static string Repairs(JobId job, int attempt, string key) => $"{Work(job)}repairs/{attempt}/{key.Replace('/', '_')}/";
}
