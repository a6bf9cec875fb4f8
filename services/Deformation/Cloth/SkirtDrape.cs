using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Moves the vertices of a skirt, or of a coat's tails, with a <see cref="SkirtCage"/> fitted to them.</summary>
internal sealed class SkirtDrape
{
    private const int Strands = SkirtCage.Strands;

    // Less than a knee is wide.
    private const float RingSpacingMetres = 0.07f;

    // Below the hip joints, cloth goes from following the skin to hanging over these distances. In front it stays with the
    // skin for longer, or a raised thigh would fold it over.
    private const float BackReleaseMetres = 0.05f, FrontReleaseMetres = 0.24f;

    // Enough that a flat triangle between clear vertices also clears a round knee.
    private const float EaseMetres = 0.01f;

    // Cloth hangs no further than this from the pelvis's own down, or a bow would throw it over the head.
    private const float MostTiltRadians = 1;

    private readonly Rig _rig;
    private readonly LegColliders _legs;
    private readonly SkirtCage _cage;
    private readonly LegHull _hull;
    private readonly HipTuck _tuck;
    private readonly Vector3[] _settled;
    private readonly Point[] _points;

    // [strand]: the vertex that it hangs from, and the way from there to its first node.
    private readonly (int Vertex, Vector3 Offset)[] _waist;

    // [point, capsule]: how deep it lies when standing. Cloth that is snug may stay so.
    private readonly float[] _snugness;

    public SkirtDrape(Rig rig, ClothPieces outfit)
    {
        (_rig, _legs, _tuck) = (rig, new(rig, outfit), new(rig, outfit));
        var skirt = outfit.Skirt;
        var (standing, joints) = (rig.Skin(Standing), rig.Skeleton.ForwardKinematics(Standing));
        var top = joints[Joint.LeftHip].Position.Y;
        int[] hanging = [.. skirt.Where(vertex => standing[vertex].Y < top)];
        var fall = MathF.Max(top - skirt.Min(vertex => standing[vertex].Y), RingSpacingMetres);
        var rings = (int)MathF.Ceiling(fall / RingSpacingMetres) + 1;
        var middle = (joints[Joint.LeftHip].Position + joints[Joint.RightHip].Position) / 2;
        Vector2 InCage(int vertex) => new(
            (MathF.Atan2(standing[vertex].X - middle.X, standing[vertex].Z - middle.Z) / MathF.Tau + 1) % 1 * Strands,
            (top - standing[vertex].Y) / fall * (rings - 1));

        var places = Array.ConvertAll(skirt, InCage);
        var nodes = new Vector3[rings * Strands];
        _waist = new (int, Vector3)[Strands];
        for (var node = 0; node < nodes.Length; node++)
        {
            var nearest = skirt[Nearest(places, new(node % Strands, node / Strands))];
            var radius = ((standing[nearest] - middle) with { Y = 0 }).Length();
            var (sine, cosine) = MathF.SinCos(MathF.Tau * (node % Strands) / Strands);
            nodes[node] = middle + new Vector3(sine * radius, -fall * (node / Strands) / (rings - 1), cosine * radius);
            if (node < Strands)
                _waist[node] = (nearest, nodes[node] - standing[nearest]);
        }

        (_cage, _hull) = (new(nodes), new(rig, Standing, standing, nodes, outfit.TrunkAndLegs));
        (_settled, var holds) = _hull.Carry(Standing, standing);
        _cage.Settle(_settled, holds, _legs.In(joints, 2 * EaseMetres), Quaternion.Identity, default, float.MinValue);
        _points = Array.ConvertAll(hanging, vertex =>
        {
            var frontness = Easing.SmoothStep(-1, 0.3f, MathF.Cos(InCage(vertex).X * MathF.Tau / Strands));
            var freedom = Easing.SmoothStep(0, float.Lerp(BackReleaseMetres, FrontReleaseMetres, frontness), top - standing[vertex].Y);
            return new Point(vertex, standing[vertex], InCage(vertex), freedom);
        });
        var capsules = _legs.In(joints, EaseMetres);
        _snugness = [.. _points.SelectMany(point => capsules.Select(capsule => MathF.Max(capsule.Probe(point.Rest).Depth, 0)))];
    }

    private static Pose Standing => Pose.TPose(Vector3.Zero);

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Hang(Pose pose, DampedPendulum swing, Vector3[] posed)
    {
        var upright = Upright(pose.Rotations[Joint.Pelvis]);
        var turn = Matrix4x4.CreateFromQuaternion(upright);
        var (moves, holds) = _hull.Carry(pose, posed);
        foreach (var (strand, (vertex, offset)) in _waist.Index())
            moves[strand] = posed[vertex] + Vector3.Transform(offset, pose.Rotations[Joint.Pelvis]);
        _cage.Settle(moves, holds, _legs.In(_rig.Skeleton.ForwardKinematics(pose), 2 * EaseMetres), upright, swing, floor: 0);
        for (var node = 0; node < moves.Length; node++)
            moves[node] -= Vector3.TransformNormal(_settled[node], turn);
        foreach (var (vertex, rest, inCage, freedom) in _points)
        {
            var hung = Vector3.TransformNormal(rest, turn) + Interpolate(moves, inCage);
            posed[vertex] = Vector3.Lerp(posed[vertex], hung, freedom);
        }
    }

    /// <summary>Takes out of the legs what the cage was too coarse to see.</summary>
    /// <param name="strength">From 0 to 1.</param>
    public void Clear(Pose pose, float strength, Vector3[] posed)
    {
        var world = _rig.Skeleton.ForwardKinematics(pose);
        _tuck.Apply(world, strength, posed);
        var capsules = _legs.In(world, EaseMetres);
        for (var index = 0; index < _points.Length; index++)
        {
            ref var point = ref posed[_points[index].Vertex];
            for (var bone = 0; bone < capsules.Length; bone++)
            {
                var (depth, outward) = capsules[bone].Probe(point);
                depth -= _snugness[index * capsules.Length + bone];
                if (depth > 0)
                    point += outward * (depth * strength * _points[index].Freedom);
            }
        }
    }

    private static Quaternion Upright(Quaternion pelvis)
    {
        var up = Vector3.Transform(Vector3.UnitY, pelvis);
        // Upside down, no way back is the shortest, so none is taken.
        var most = MathF.Min(MostTiltRadians, MathF.Acos(Math.Clamp(-up.Y, -1, 1)));
        return Rotations.Between(up, Vector3.UnitY).Limited(most) * pelvis;
    }

    private static int Nearest(Vector2[] places, Vector2 node)
    {
        var (best, least) = (0, float.MaxValue);
        for (var index = 0; index < places.Length; index++)
        {
            var apart = Vector2.Abs(places[index] - node);
            var distance = (apart with { X = MathF.Min(apart.X, Strands - apart.X) }).LengthSquared();
            if (distance < least)
                (best, least) = (index, distance);
        }

        return best;
    }

    /// <summary>A Catmull-Rom spline round the rings, and a straight line from one ring to the next.</summary>
    private static Vector3 Interpolate(Vector3[] nodes, Vector2 at)
    {
        var (strand, ring) = ((int)at.X, Math.Min((int)at.Y, nodes.Length / Strands - 2));
        var (t, down) = (at.X - strand, at.Y - ring);
        var weights = new Vector4(-1, 3, -3, 1) * (t * t * t / 2) + new Vector4(2, -5, 4, -1) * (t * t / 2)
            + new Vector4(-1, 0, 1, 0) * (t / 2) + Vector4.UnitY;
        Vector3 At(int offset) => Vector3.Lerp(
            nodes[ring * Strands + (strand + offset) % Strands], nodes[(ring + 1) * Strands + (strand + offset) % Strands], down);
        return At(Strands - 1) * weights.X + At(0) * weights.Y + At(1) * weights.Z + At(2) * weights.W;
    }

    /// <param name="Rest">From the pelvis of a standing body.</param>
    /// <param name="InCage">Counted in strands and rings.</param>
    /// <param name="Freedom">From 0 where it follows the skin to 1 where it follows the cage.</param>
    private readonly record struct Point(int Vertex, Vector3 Rest, Vector2 InCage, float Freedom);
}
