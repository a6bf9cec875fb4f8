namespace Reenact.Body;

/// <summary>A mesh's vertices, bound to a skeleton.</summary>
/// <param name="BindPose">The pose that <paramref name="Vertices"/> are in. Arms half lowered skin better than a T-pose.</param>
internal sealed record Rig(Skeleton Skeleton, Pose BindPose, Vector3[] Vertices, SkinWeights[] Weights)
{
    public PoseCorrectives? Correctives { get; init; }

    public DualQuaternionSkinning SkinningFor(Pose pose) =>
        new([.. Skeleton.Place(pose).Zip(Skeleton.Place(BindPose), (posed, bound) => posed * bound.Inverse())]);

    public Vector3[] Skin(Pose pose)
    {
        var skinning = SkinningFor(pose);
        var posed = new Vector3[Vertices.Length];
        for (var vertex = 0; vertex < posed.Length; vertex++)
            posed[vertex] = skinning.Move(Vertices[vertex], Weights[vertex]);
        return posed;
    }
}
