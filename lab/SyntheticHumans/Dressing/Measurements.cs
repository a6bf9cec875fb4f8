using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>A morphed base mesh, and the places on it that garments are cut to.</summary>
/// <param name="Joints">In the bind pose.</param>
internal sealed record Measurements(Vector3[] Body, Vector3[] Joints)
{
    public float Hips => Joints[Joint.LeftHip].Y;

    public Vector3 Neck => Joints[Joint.Neck];

    /// <summary>The height of a level on the legs: 0 at the hips, 1 at the knees and 2 at the ankles.</summary>
    public float HeightOf(float level) => level < 1
        ? float.Lerp(Hips, Joints[Joint.LeftKnee].Y, level)
        : float.Lerp(Joints[Joint.LeftKnee].Y, Joints[Joint.LeftAnkle].Y, level - 1);

    /// <summary>0 at the shoulder, about a half at the elbow and 1 at the wrist.</summary>
    public float Reach(Vector3 position) =>
        Vector3.Distance(position with { X = MathF.Abs(position.X) }, Joints[Joint.LeftShoulder])
        / Vector3.Distance(Joints[Joint.LeftWrist], Joints[Joint.LeftShoulder]);

    /// <summary>The half width, half depth and middle of the trunk and legs at a height.</summary>
    public (float Wide, float Deep, float Z) Girth(float height, SkinWeights[] weights)
    {
        var ring = Body.Take(MakeHumanPackage.SkinVertices)
            .Where((point, vertex) => MathF.Abs(point.Y - height) < 0.03f && weights[vertex].JointAt(0) < Joint.Neck).ToArray();
        var (low, high) = (ring.Aggregate(Vector3.Min), ring.Aggregate(Vector3.Max));
        return (high.X, (high.Z - low.Z) / 2, (high.Z + low.Z) / 2);
    }
}
