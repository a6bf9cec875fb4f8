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
    private const float MarginMetres = 0.01f;

    // Cloth hangs no further than this from the pelvis's own down, or a bow would throw it over the head.
    private const float MostTiltRadians = 1;

    private readonly Rig _rig;
    private readonly LegColliders _legs;
    private readonly SkirtCage _cage;
    private readonly LegHull _hull;
    private readonly HipTuck _tuck;
    private readonly Vector3[] _settled;
    private readonly Binding[] _bindings;

    // [strand]: the vertex that it is pinned to, and the offset from there to its first particle.
    private readonly (int Vertex, Vector3 Offset)[] _waist;

    // [binding, capsule]: the penetration depth when standing, which is allowed in every pose.
    private readonly float[] _restPenetration;

    public SkirtDrape(Rig rig, ClothPieces cloth)
    {
        (_rig, _legs, _tuck) = (rig, new(rig, cloth), new(rig, cloth));
        var skirt = cloth.Skirt;
        var (standing, joints) = (rig.Skin(Standing), rig.Skeleton.ForwardKinematics(Standing));
        var top = joints[Joint.LeftHip].Position.Y;
        int[] hanging = [.. skirt.Where(vertex => standing[vertex].Y < top)];
        var fall = MathF.Max(top - skirt.Min(vertex => standing[vertex].Y), RingSpacingMetres);
        var rings = (int)MathF.Ceiling(fall / RingSpacingMetres) + 1;
        var middle = (joints[Joint.LeftHip].Position + joints[Joint.RightHip].Position) / 2;
        Vector2 InCage(int vertex) => new(
            (MathF.Atan2(standing[vertex].X - middle.X, standing[vertex].Z - middle.Z) / MathF.Tau + 1) % 1 * Strands,
            (top - standing[vertex].Y) / fall * (rings - 1));

        var cageCoordinates = Array.ConvertAll(skirt, InCage);
        var particles = new Vector3[rings * Strands];
        _waist = new (int, Vector3)[Strands];
        for (var particle = 0; particle < particles.Length; particle++)
        {
            var nearest = skirt[Nearest(cageCoordinates, new(particle % Strands, particle / Strands))];
            var radius = ((standing[nearest] - middle) with { Y = 0 }).Length();
            var (sine, cosine) = MathF.SinCos(MathF.Tau * (particle % Strands) / Strands);
            var height = -fall * (particle / Strands) / (rings - 1);
            particles[particle] = middle + new Vector3(sine * radius, height, cosine * radius);
            if (particle < Strands)
                _waist[particle] = (nearest, particles[particle] - standing[nearest]);
        }

        (_cage, _hull) = (new(particles), new(rig, Standing, standing, particles, cloth.TrunkAndLegs));
        (_settled, var contacts) = _hull.SkinCage(Standing, standing);
        _cage.Solve(_settled, contacts, _legs.In(joints, 2 * MarginMetres), Quaternion.Identity, default, float.MinValue);
        _bindings = Array.ConvertAll(hanging, vertex =>
        {
            var frontness = Easing.SmoothStep(-1, 0.3f, MathF.Cos(InCage(vertex).X * MathF.Tau / Strands));
            var release = float.Lerp(BackReleaseMetres, FrontReleaseMetres, frontness);
            var freedom = Easing.SmoothStep(0, release, top - standing[vertex].Y);
            return new Binding(vertex, standing[vertex], InCage(vertex), freedom);
        });
        var capsules = _legs.In(joints, MarginMetres);
        _restPenetration =
        [
            .. _bindings.SelectMany(binding => capsules.Select(capsule => MathF.Max(capsule.Penetration(binding.Rest).Depth, 0))),
        ];
    }

    private static Pose Standing => Pose.TPose(Vector3.Zero);

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Hang(Pose pose, DampedPendulum pendulum, Vector3[] posed)
    {
        var upright = Upright(pose.Rotations[Joint.Pelvis]);
        var rotation = Matrix4x4.CreateFromQuaternion(upright);
        var (offsets, contacts) = _hull.SkinCage(pose, posed);
        foreach (var (strand, (vertex, offset)) in _waist.Index())
            offsets[strand] = posed[vertex] + Vector3.Transform(offset, pose.Rotations[Joint.Pelvis]);
        var capsules = _legs.In(_rig.Skeleton.ForwardKinematics(pose), 2 * MarginMetres);
        _cage.Solve(offsets, contacts, capsules, upright, pendulum, floor: 0);
        for (var particle = 0; particle < offsets.Length; particle++)
            offsets[particle] -= Vector3.TransformNormal(_settled[particle], rotation);
        foreach (var (vertex, rest, inCage, freedom) in _bindings)
        {
            var hung = Vector3.TransformNormal(rest, rotation) + Interpolate(offsets, inCage);
            posed[vertex] = Vector3.Lerp(posed[vertex], hung, freedom);
        }
    }

    /// <summary>Pushes vertices out of the legs, where the cage was too coarse to find the collision.</summary>
    /// <param name="strength">From 0 to 1.</param>
    public void Depenetrate(Pose pose, float strength, Vector3[] posed)
    {
        var world = _rig.Skeleton.ForwardKinematics(pose);
        _tuck.Apply(world, strength, posed);
        var capsules = _legs.In(world, MarginMetres);
        for (var index = 0; index < _bindings.Length; index++)
        {
            ref var point = ref posed[_bindings[index].Vertex];
            for (var bone = 0; bone < capsules.Length; bone++)
            {
                var (depth, outward) = capsules[bone].Penetration(point);
                depth -= _restPenetration[index * capsules.Length + bone];
                if (depth > 0)
                    point += outward * (depth * strength * _bindings[index].Freedom);
            }
        }
    }

    private static Quaternion Upright(Quaternion pelvis)
    {
        var up = Vector3.Transform(Vector3.UnitY, pelvis);
        // Upside down there is no shortest arc back to upright, so the correction fades to nothing.
        var most = MathF.Min(MostTiltRadians, MathF.Acos(Math.Clamp(-up.Y, -1, 1)));
        return Rotations.Between(up, Vector3.UnitY).Limited(most) * pelvis;
    }

    private static int Nearest(Vector2[] cageCoordinates, Vector2 particle)
    {
        var (best, least) = (0, float.MaxValue);
        for (var index = 0; index < cageCoordinates.Length; index++)
        {
            var apart = Vector2.Abs(cageCoordinates[index] - particle);
            var distance = (apart with { X = MathF.Min(apart.X, Strands - apart.X) }).LengthSquared();
            if (distance < least)
                (best, least) = (index, distance);
        }

        return best;
    }

    /// <summary>A Catmull-Rom spline round the rings, and linear interpolation from one ring to the next.</summary>
    private static Vector3 Interpolate(Vector3[] particles, Vector2 at)
    {
        var (strand, ring) = ((int)at.X, Math.Min((int)at.Y, particles.Length / Strands - 2));
        var (t, down) = (at.X - strand, at.Y - ring);
        var weights = CatmullRom.Weights(t);
        Vector3 At(int offset) => Vector3.Lerp(
            particles[ring * Strands + (strand + offset) % Strands],
            particles[(ring + 1) * Strands + (strand + offset) % Strands],
            down);
        return At(Strands - 1) * weights.X + At(0) * weights.Y + At(1) * weights.Z + At(2) * weights.W;
    }

    /// <summary>How a vertex is bound to the cage.</summary>
    /// <param name="Rest">Relative to the pelvis of a standing body.</param>
    /// <param name="InCage">Counted in strands and rings.</param>
    /// <param name="Freedom">From 0 where it follows the skin to 1 where it follows the cage.</param>
    private readonly record struct Binding(int Vertex, Vector3 Rest, Vector2 InCage, float Freedom);
}
