using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Follows the one job on a host's bus, and tells a progress bar how far it is.</summary>
internal sealed class JobProgress
{
    private readonly TaskCompletionSource<JobError?> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<int> _rendered = [];
    private readonly HashSet<int> _encoded = [];

    public JobProgress(StageHost host, ProgressBar bar)
    {
        // The clip's length is not known here until its first chunk; until then, a default clip's stands in.
        var chunkCount = ChunkPlan.For(new("")).ChunkCount;
        void Report(string doing) => bar.Report(doing, JobState.ShareDone(_rendered.Count, _encoded.Count, chunkCount));

        void ReportChunk(HashSet<int> finished, int chunk, int count)
        {
            chunkCount = count;
            finished.Add(chunk);
            Report(_rendered.Count < chunkCount ? "Rendering" : "Encoding");
        }

        host.Watch<AvatarBuilt>(_ => Report("Generating the motion"));
        host.Watch<MotionGenerated>(_ => Report("Rendering"));
        host.Watch<ChunkRendered>(message => ReportChunk(_rendered, message.Chunk, message.ChunkCount));
        host.Watch<ChunkEncoded>(message => ReportChunk(_encoded, message.Chunk, message.ChunkCount));
        host.Watch<JobSucceeded>(_ => _ended.TrySetResult(null));
        host.Watch<JobFailed>(message => _ended.TrySetResult(message.Error));
        // On a full disk, even the failure cannot be recorded.
        host.Watch<MassTransit.Fault<StageFailed>>(fault => _ended.TrySetResult(fault.Message.Error));
    }

    /// <summary>Gives the job's error, or null once it has succeeded.</summary>
    public Task<JobError?> Ended => _ended.Task;
}
