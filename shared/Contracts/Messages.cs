namespace Reenact.Contracts;

// Messages say only where a job stands; its bytes are in the store. Attempts, takes and chunks count from 0.

public interface IJobMessage
{
    JobId Job { get; }

    int Attempt { get; }
}

/// <summary>The job and its photo are in the store. Sent again, it resumes the job from wherever it stopped.</summary>
public sealed record JobSubmitted(JobId Job, int Attempt) : IJobMessage;

/// <summary>A photo is in the store to be checked, under an id that is no job's.</summary>
/// <param name="Owner">Whose avatar cache it may fill.</param>
public sealed record PhotoOffered(JobId Job, int Attempt, string Owner) : IJobMessage;

/// <summary>The job's own copy of its avatar is in the store.</summary>
public sealed record AvatarBuilt(JobId Job, int Attempt) : IJobMessage;

/// <summary>A take's whole motion is in the store.</summary>
public sealed record MotionGenerated(JobId Job, int Attempt, int Take) : IJobMessage;

/// <summary>A chunk's posed meshes and cameras are in the store.</summary>
public sealed record ChunkDeformed(JobId Job, int Attempt, int Take, int Chunk, int ChunkCount) : IJobMessage;

/// <summary>A chunk's layers are in the store.</summary>
public sealed record ChunkRendered(JobId Job, int Attempt, int Take, int Chunk, int ChunkCount) : IJobMessage;

/// <summary>A chunk's video segment is in the store, which makes room for a later chunk.</summary>
public sealed record ChunkEncoded(JobId Job, int Attempt, int Take, int Chunk, int ChunkCount) : IJobMessage;

/// <summary>A take's outputs are in the store, with all their frames.</summary>
public sealed record VideoEncoded(JobId Job, int Attempt, int Take) : IJobMessage;

/// <summary>A stage met bad input, or a fault that outlasted its retries.</summary>
/// <param name="Stage">One of <see cref="StageNames"/>.</param>
public sealed record StageFailed(JobId Job, int Attempt, string Stage, JobError Error) : IJobMessage;

public sealed record JobSucceeded(JobId Job, int Attempt) : IJobMessage;

public sealed record JobFailed(JobId Job, int Attempt, string Stage, JobError Error) : IJobMessage;
