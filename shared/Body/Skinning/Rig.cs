namespace Reenact.Body;

/// <summary>A mesh's vertices, bound to a skeleton.</summary>
/// <param name="BindPose">The pose that <paramref name="Vertices"/> are in. Arms half lowered skin better than a T-pose.</param>
internal sealed record Rig(Skeleton Skeleton, Pose BindPose, Vector3[] Vertices, SkinWeights[] Weights)
{
    /// <summary>
    /// Vertices that have correctives use SMPL's linear blend skinning (LBS); the rest use dual quaternion skinning (DQS).
    /// </summary>
    public PoseCorrectives? Correctives { get; init; }

    public DualQuaternionSkinning SkinningFor(Pose pose) => new(
    [
        .. Skeleton.ForwardKinematics(pose).Zip(Skeleton.ForwardKinematics(BindPose), (posed, bound) => posed * bound.Inverse()),
    ]);

    public Vector3[] Skin(Pose pose)
    {
        var skinning = SkinningFor(pose);
        var posed = new Vector3[Vertices.Length];
        // A rig that was cut down to a sample of the vertices has lost their indices, and with them its correctives.
        var offsets = Correctives?.VertexCount <= posed.Length ? Correctives.Between(BindPose, pose) : [];
        if (offsets.Length > 0)
            SkinAsSmpl(pose, offsets, posed);
        for (var vertex = offsets.Length; vertex < posed.Length; vertex++)
            posed[vertex] = skinning.Skin(Vertices[vertex], Weights[vertex]);
        return posed;
    }

    private void SkinAsSmpl(Pose pose, Vector3[] offsets, Vector3[] posed)
    {
        var (bound, wanted) = (new LinearBlendSkinning(Skeleton, BindPose), new LinearBlendSkinning(Skeleton, pose));
        for (var vertex = 0; vertex < offsets.Length; vertex++)
        {
            var inTPose = bound.Unskin(Vertices[vertex], Weights[vertex]) + offsets[vertex];
            posed[vertex] = Vector3.Transform(inTPose, wanted.Blend(Weights[vertex]));
        }
    }
}
