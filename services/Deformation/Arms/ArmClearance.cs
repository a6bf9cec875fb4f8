using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Swings each arm out at the shoulder until it clears the trunk. The captured actors were slim, and wore no coats.
/// </summary>
internal static class ArmClearance
{
    private const int Iterations = 5;
    private const float LargestSwingRadians = 0.6f;

    // An arm rests against the body, and sleeves give a little.
    private const float ShareOfThickness = 0.8f;

    // A wide blur keeps the swing calm; a narrow one then catches what that let through.
    private static readonly float[] SmoothingFrames = [3, 1];

    public static void Apply(Pose[] poses, MotionClip clip, Rig rig)
    {
        var trunk = new Trunk(rig);
        foreach (var arm in Arm.Both)
        {
            var probes = Probes(rig, arm);
            foreach (var sigma in SmoothingFrames)
            {
                var needed = new Vector3[poses.Length];
                Parallel.For(
                    0, poses.Length, Cores.All, frame => needed[frame] = Swing(rig.Skeleton, poses[frame], arm, probes, trunk));
                foreach (var (frame, swing) in Curves.Smooth(needed, sigma).Index())
                {
                    // The photo's own pose is right as it is, but the way out of it must clear the body early.
                    var share = MathF.Sqrt(clip.ActionShare(frame));
                    ref var shoulder = ref poses[frame].Rotations[arm.Shoulder];
                    shoulder = Rotations.FromAxisAngle(swing * share) * shoulder;
                }
            }
        }
    }

    /// <returns>An axis and angle, in the collar's axes.</returns>
    private static Vector3 Swing(Skeleton skeleton, Pose pose, Arm arm, Probe[] probes, Trunk trunk)
    {
        var world = skeleton.Place(pose);
        var pushOut = trunk.In(pose);
        var shoulder = world[arm.Shoulder].Position;
        var swing = Quaternion.Identity;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var largest = Vector3.Zero;
            foreach (var probe in probes)
            {
                var lever = Vector3.Transform(world[probe.Joint].Apply(probe.Offset) - shoulder, swing);
                var turn = Vector3.Cross(lever, pushOut(shoulder + lever, probe.Radius)) / lever.LengthSquared();
                largest = turn.LengthSquared() > largest.LengthSquared() ? turn : largest;
            }

            if (largest == Vector3.Zero)
                break;
            swing = (Rotations.FromAxisAngle(largest) * swing).Limited(LargestSwingRadians);
        }

        return Vector3.Transform(Rotations.ToAxisAngle(swing), Quaternion.Conjugate(world[arm.Collar].Rotation));
    }

    /// <summary>Balls along the arm from the elbow to the fingers, as thick as the mesh is there.</summary>
    private static Probe[] Probes(Rig rig, Arm arm)
    {
        var rest = rig.Skeleton.Rest;
        var (forearm, palm) = (rest[arm.Wrist] - rest[arm.Elbow], rest[arm.Fingers] - rest[arm.Wrist]);
        var (sleeve, hand) = (Thickness(rig, arm.Elbow), Thickness(rig, arm.Wrist));
        return
        [
            new(arm.Elbow, Vector3.Zero, sleeve), new(arm.Elbow, forearm / 2, sleeve), new(arm.Wrist, Vector3.Zero, hand),
            new(arm.Fingers, Vector3.Zero, hand), new(arm.Fingers, palm * 0.8f, hand),
        ];
    }

    private static float Thickness(Rig rig, int joint)
    {
        var toBone = rig.Skeleton.Place(rig.BindPose)[joint].Inverse();
        return ShareOfThickness * rig.Vertices.Where((_, vertex) => rig.Weights[vertex].JointAt(0) == joint)
            .Select(vertex => (toBone.Apply(vertex) with { X = 0 }).Length()).DefaultIfEmpty().Average();
    }

    private readonly record struct Probe(int Joint, Vector3 Offset, float Radius);
}
