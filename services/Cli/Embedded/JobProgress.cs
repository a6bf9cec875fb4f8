using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Follows one job at a time on a host's bus, and tells a progress bar how far it is.</summary>
internal sealed class JobProgress
{
    private volatile Followed? _followed;

    public JobProgress(StageHost host)
    {
        void Watch<TMessage>(Action<Followed, TMessage> see) where TMessage : class, IJobMessage =>
            host.Watch<TMessage>(message => See(message.Job, job => see(job, message)));

        Watch<AvatarBuilt>((job, _) => job.Report("Generating the motion"));
        Watch<MotionGenerated>((job, _) => job.Report("Rendering"));
        Watch<ChunkRendered>((job, message) => job.Count(job.Rendered, message.Take, message.Chunk, message.ChunkCount));
        Watch<ChunkEncoded>((job, message) => job.Count(job.Encoded, message.Take, message.Chunk, message.ChunkCount));
        Watch<JobSucceeded>((job, _) => job.Ended.TrySetResult(null));
        Watch<JobFailed>((job, message) => job.Ended.TrySetResult(message.Error));
        // On a full disk, even the failure cannot be recorded.
        host.Watch<MassTransit.Fault<StageFailed>>(
            fault => See(fault.Message.Job, job => job.Ended.TrySetResult(fault.Message.Error)));
    }

    /// <summary>Call before the job's first message.</summary>
    /// <returns>The job's error, or null once it has succeeded.</returns>
    public Task<JobError?> Follow(JobId job, JobOptions options, ProgressBar bar) =>
        (_followed = new(job, options, bar)).Ended.Task;

    private void See(JobId job, Action<Followed> see)
    {
        if (_followed is { } followed && followed.Id == job)
            see(followed);
    }

    private sealed class Followed(JobId id, JobOptions options, ProgressBar bar)
    {
        // A length that comes from a chain or a motion file is not known here until the first chunk.
        private int _chunksEach = OutputPlan.For(options).ChunkCount;

        public JobId Id => id;

        public TaskCompletionSource<JobError?> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public HashSet<(int Take, int Chunk)> Rendered { get; } = [];

        public HashSet<(int Take, int Chunk)> Encoded { get; } = [];

        private int ChunkCount => _chunksEach * options.Takes;

        public void Report(string doing) => bar.Report(doing, JobState.ShareDone(Rendered.Count, Encoded.Count, ChunkCount));

        public void Count(HashSet<(int, int)> finished, int take, int chunk, int chunksEach)
        {
            _chunksEach = chunksEach;
            finished.Add((take, chunk));
            Report(Rendered.Count < ChunkCount ? "Rendering" : "Encoding");
        }
    }
}
