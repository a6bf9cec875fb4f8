using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// A collider for an avatar apart from its arms, from the knees to the crown, clothes and hair included. It is a stack of
/// superellipse slices, each measured on the mesh and moved by its own vertices' skin weights, and capsules for the legs.
/// </summary>
internal sealed class TrunkCollider
{
    private const float SliceMetres = 0.05f;

    // The superellipse's exponent, between an ellipse (2) and a box: bodies are a little square.
    private const float Exponent = 2.4f;
    private const int FewestVertices = 8;

    // A skirt that lies on a raised thigh stands this far off it.
    private const float SkirtMetres = 0.03f;

    private readonly Rig _rig;
    private readonly LegColliders _legs;
    private readonly float _legMargin;
    private readonly Slice[] _slices;

    public TrunkCollider(Rig rig, ClothPieces cloth)
    {
        (_rig, _legs, _legMargin) = (rig, new(rig, cloth), cloth.Skirt.Length > 0 ? SkirtMetres : 0);
        var knee = rig.Skeleton.ForwardKinematics(rig.BindPose)[Joint.LeftKnee].Position.Y;
        var stack = Enumerable.Range(0, rig.Vertices.Length)
            .Where(vertex => rig.Weights[vertex].JointAt(0) < Joint.LeftShoulder && rig.Vertices[vertex].Y > knee)
            .GroupBy(vertex => (int)(rig.Vertices[vertex].Y / SliceMetres))
            .Where(slice => slice.Count() >= FewestVertices);
        _slices = [.. stack.Select(slice => Measure([.. slice], (slice.Key + 0.5f) * SliceMetres))];
    }

    /// <returns>
    /// For a sphere's centre and radius, the displacement that takes it outside; zero if it is outside already.
    /// </returns>
    public Func<Vector3, float, Vector3> In(Pose pose)
    {
        var skinning = _rig.SkinningFor(pose);
        var toBind = Array.ConvertAll(_slices, slice => skinning.Blend(slice.Weights).Inverse());
        var limbs = _legs.In(_rig.Skeleton.ForwardKinematics(pose), _legMargin);
        return (centre, radius) =>
        {
            var deepest = Vector3.Zero;
            for (var index = 0; index < _slices.Length; index++)
            {
                var push = _slices[index].Push(toBind[index].Apply(centre), radius);
                if (push.LengthSquared() > deepest.LengthSquared())
                    deepest = Vector3.Transform(push, Quaternion.Conjugate(toBind[index].Rotation));
            }

            foreach (var limb in limbs)
                if (limb.Penetration(centre) is var (depth, outward) && depth + radius > deepest.Length())
                    deepest = outward * (depth + radius);
            return deepest;
        };
    }

    private Slice Measure(int[] vertices, float height)
    {
        var points = Array.ConvertAll(vertices, vertex => _rig.Vertices[vertex]);
        var (low, high) = BoundingBox.Of(points);
        var weights = Enumerable.Range(0, Joint.Count)
            .Select(joint => vertices.Sum(vertex => _rig.Weights[vertex].WeightOf(joint)));
        return new(((low + high) / 2) with { Y = height }, (high - low) / 2, SkinWeights.Heaviest([.. weights]));
    }

    private sealed record Slice(Vector3 Centre, Vector3 HalfSize, SkinWeights Weights)
    {
        public Vector3 Push(Vector3 point, float radius)
        {
            var offset = point - Centre;
            var (wide, deep) = (HalfSize.X + radius, HalfSize.Z + radius);
            if (Math.Abs(offset.Y) > SliceMetres || Math.Abs(offset.X) > wide || Math.Abs(offset.Z) > deep)
                return Vector3.Zero;
            var (across, along) = (Math.Abs(offset.X) / wide, Math.Abs(offset.Z) / deep);
            var norm = MathF.Pow(MathF.Pow(across, Exponent) + MathF.Pow(along, Exponent), 1 / Exponent);
            // Each slice fades out across its neighbours, so that a hand moving down the body feels no steps.
            var fade = Math.Min(2 - 2 * Math.Abs(offset.Y) / SliceMetres, 1);
            return norm is >= 1 or 0 ? Vector3.Zero : offset with { Y = 0 } * ((1 / norm - 1) * fade);
        }
    }
}
