using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>What Reconstruction makes for a job besides its avatar, where the options call for it.</summary>
internal static class SceneArtifacts
{
    /// <summary>For a job whose background is its photo or a picture.</summary>
    public static Artifact Scenery(JobId job) => new($"{Artifacts.AllOf(job)}scenery");

    /// <summary>For a job that brings a video or a BVH file to copy.</summary>
    public static Artifact Track(JobId job) => new($"{Artifacts.AllOf(job)}track");

    /// <summary>A track of one frame, for a job that brings a pose to finish in.</summary>
    public static Artifact EndPose(JobId job) => new($"{Artifacts.AllOf(job)}end-pose");
}
