using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>One foot's own vertices, which tell how high its ankle must be to touch the floor.</summary>
internal sealed class SoleVertices
{
    private readonly Vector3 _toes;
    private readonly (Vector3 FromAnkle, float ToeWeight)[] _points;

    public SoleVertices(Rig rig, Leg leg)
    {
        var toAnkle = rig.Skeleton.ForwardKinematics(rig.BindPose)[leg.Ankle].Inverse();
        _toes = rig.Skeleton.Rest[leg.Toes] - rig.Skeleton.Rest[leg.Ankle];
        _points =
        [
            .. rig.Vertices.Zip(rig.Weights)
                .Where(vertex => vertex.Second.JointAt(0) == leg.Ankle || vertex.Second.JointAt(0) == leg.Toes)
                .Select(vertex => (toAnkle.Apply(vertex.First), vertex.Second.WeightOf(leg.Toes)))
                // A long skirt may have replaced the foot.
                .DefaultIfEmpty((-Vector3.UnitY * rig.Skeleton.Rest[leg.Ankle].Y, 0)),
        ];
    }

    /// <summary>How far the lowest point is below the ankle.</summary>
    /// <param name="ankle">In world space.</param>
    /// <param name="toeBend">In the ankle's space.</param>
    public float Depth(Quaternion ankle, Quaternion toeBend)
    {
        var down = Vector3.Transform(-Vector3.UnitY, Quaternion.Conjugate(ankle));
        var downForToes = Vector3.Transform(down, Quaternion.Conjugate(toeBend));
        var depth = float.MinValue;
        foreach (var (point, toeWeight) in _points)
        {
            var bent = Vector3.Dot(_toes, down) + Vector3.Dot(point - _toes, downForToes);
            depth = Math.Max(depth, float.Lerp(Vector3.Dot(point, down), bent, toeWeight));
        }

        return depth;
    }
}
