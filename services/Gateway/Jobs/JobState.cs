using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Where a job stands, as its objects show.</summary>
/// <param name="Outcome">Null while the attempt is unfinished.</param>
/// <param name="Objects">All that is under the job's prefix.</param>
internal sealed record JobState(Job Job, int Attempt, JobOutcome? Outcome, IReadOnlyList<StoredObject> Objects)
{
    public const string Queued = "queued";
    public const string Processing = "processing";

    // Work is counted in chunks rendered or encoded; building the avatar costs about this many.
    private const double AvatarSteps = 5;

    public string Status => Outcome?.Status ?? (WorkerWrites.Any(write => write.WrittenAt >= StartedAt) ? Processing : Queued);

    /// <summary>The earliest stage with work left, or the one that failed.</summary>
    public string? Stage => Status switch
    {
        Processing when !Has(Artifacts.Avatar(Job.Id)) || !Has(Artifacts.AvatarSummary(Job.Id).Key) => StageNames.Reconstruction,
        Processing when !Takes.All(take => Has(Artifacts.Motion(Job.Id, take))) => StageNames.Motion,
        Processing when ChunksPast(Artifacts.Meshes) == 0 => StageNames.Deformation,
        Processing => ChunksPast(Artifacts.Layers) < ChunkCount ? StageNames.Rendering : StageNames.Encoding,
        _ => Outcome?.Stage,
    };

    /// <summary>From 0 to 1, which only success reaches.</summary>
    public double Progress => Status == JobOutcome.Succeeded
        ? 1
        : Has(Artifacts.Avatar(Job.Id)) ? ShareDone(ChunksPast(Artifacts.Layers), ChunksPast(Artifacts.Segment), ChunkCount)
        : 0;

    /// <summary>How much of each stage's work is done, from 0 to 1.</summary>
    public IReadOnlyDictionary<string, double> StageShares => StageNames.InOrder.ToDictionary(
        stage => stage, stage => Status == JobOutcome.Succeeded ? 1 : Math.Round(ShareOf(stage), 3));

    /// <summary>The time of the latest write, heartbeats and restarts included.</summary>
    public DateTimeOffset LastActiveAt => Objects.Max(stored => stored.WrittenAt);

    public int Restarts => RestartMarks.Count();

    /// <summary>How many restarts in a row have made nothing.</summary>
    public int FruitlessRestarts => RestartMarks.Count(
        mark => !WorkerWrites.Any(write => write.WrittenAt > mark.WrittenAt && !write.IsUnder(JobKeys.Heartbeats(Job.Id))));

    private HashSet<string> Keys { get; } = [.. Objects.Select(stored => stored.Key)];

    private IEnumerable<int> Takes => Enumerable.Range(0, Job.Options.Takes);

    private int ChunksEach => OutputPlan.For(Job.Options).ChunkCount;

    private int ChunkCount => ChunksEach * Job.Options.Takes;

    private DateTimeOffset StartedAt =>
        Objects.FirstOrDefault(stored => stored.Key == $"{JobKeys.Attempts(Job.Id)}{Attempt}")?.WrittenAt ?? default;

    private IEnumerable<StoredObject> RestartMarks => Objects.Where(stored => stored.IsUnder(JobKeys.Restarts(Job.Id, Attempt)));

    /// <summary>What workers have written, as opposed to the Gateway.</summary>
    private IEnumerable<StoredObject> WorkerWrites
    {
        get
        {
            string[] gateways =
            [
                Artifacts.Inputs(Job.Id), JobKeys.Owned(Job.Id), JobKeys.Attempts(Job.Id), JobKeys.Restarts(Job.Id, Attempt),
                JobKeys.Deliveries(Job.Id), Artifacts.Outcomes(Job.Id),
            ];
            return Objects.Where(stored => !gateways.Any(prefix => stored.IsUnder(prefix)));
        }
    }

    /// <summary>The progress of a job that has its avatar.</summary>
    public static double ShareDone(int rendered, int encoded, int chunkCount) =>
        (AvatarSteps + rendered + encoded) / (AvatarSteps + 2 * chunkCount + 1);

    public bool Has(string key) => Keys.Contains(key);

    private double ShareOf(string stage) => stage switch
    {
        StageNames.Reconstruction => Has(Artifacts.AvatarSummary(Job.Id).Key) ? 1 : 0,
        StageNames.Motion => Takes.Average(take => Has(Artifacts.Motion(Job.Id, take)) ? 1 : 0),
        StageNames.Deformation => (double)ChunksPast(Artifacts.Meshes) / Math.Max(ChunkCount, 1),
        StageNames.Rendering => (double)ChunksPast(Artifacts.Layers) / Math.Max(ChunkCount, 1),
        // Joining is the last step.
        _ => ChunksPast(Artifacts.Segment) / (ChunkCount + 1.0),
    };

    private bool Has(Artifact artifact) => Has(artifact.Key) || (artifact.Successor is { } successor && Has(successor));

    private int ChunksPast(Func<JobId, int, int, Artifact> artifact) =>
        Takes.Sum(take => Enumerable.Range(0, ChunksEach).Count(chunk => Has(artifact(Job.Id, take, chunk))));
}
