using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Draws in the hips where a skirt hides them. Cloth lies too close to the skin there to fold clear of it, and nobody sees
/// the body give way.
/// </summary>
internal sealed class HipTuck
{
    private const float DepthMetres = 0.03f;

    // Skin counts as hidden within this distance of the cloth.
    private const float HiddenMetres = 0.08f;

    // Skin may show within this distance of the cloth's edges.
    private const float EdgeMetres = 0.1f;

    // From this far below the hip joints, the tuck fades out over the same distance again.
    private const float ThighMetres = 0.14f;

    private readonly (int Vertex, Leg Leg, float Depth)[] _skin;

    public HipTuck(Rig rig, ClothPieces cloth)
    {
        var (points, hip) = (rig.Vertices, rig.Skeleton.ForwardKinematics(rig.BindPose)[Joint.LeftHip].Position.Y);
        float Distance(Vector3 point, int[] others)
        {
            var least = float.MaxValue;
            foreach (var other in others)
                least = float.MinNative(least, Vector3.DistanceSquared(point, points[other]));
            return MathF.Sqrt(least);
        }

        var top = cloth.Skirt.Max(vertex => points[vertex].Y);
        _skin =
        [
            .. from vertex in cloth.TrunkAndLegs
               let point = points[vertex]
               where point.Y < top && point.Y > hip - 2 * ThighMetres
               let depth = DepthMetres * Easing.SmoothStep(hip - 2 * ThighMetres, hip - ThighMetres, point.Y)
                   * Easing.SmoothStep(2 * HiddenMetres, HiddenMetres, Distance(point, cloth.Skirt))
                   * Easing.SmoothStep(EdgeMetres / 4, EdgeMetres, Distance(point, cloth.SkirtEdges))
               select (vertex, Leg.Both[point.X > 0 ? 0 : 1], depth),
        ];
    }

    /// <param name="strength">From 0 to 1.</param>
    public void Apply(RigidTransform[] world, float strength, Vector3[] posed)
    {
        foreach (var (vertex, leg, depth) in _skin)
        {
            var thigh = new Capsule(world[leg.Hip].Position, world[leg.Knee].Position - world[leg.Hip].Position, 0, 0);
            posed[vertex] -= thigh.Penetration(posed[vertex]).Outward * (depth * strength);
        }
    }
}
