using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Resolves collisions between the arms and the trunk by swinging each arm out at the shoulder. The captured actors were
/// slim, and wore no coats.
/// </summary>
internal static class ArmClearance
{
    private const int Iterations = 5;
    private const float LargestSwingRadians = 0.6f;

    // An arm rests against the body, and sleeves give a little.
    private const float ShareOfThickness = 0.9f;

    // The trunk's collider is only approximate, and a finger that penetrates shows at once.
    private const float FingerMetres = 0.008f;

    // Gaussian smoothing with a wide sigma keeps the swing calm; a narrow one then catches what that let through.
    private static readonly float[] SmoothingFrames = [3, 1];

    public static void Apply(Pose[] poses, MotionClip clip, Avatar avatar)
    {
        var (rig, trunk) = (avatar.Rig, new TrunkCollider(avatar.Rig, ClothPieces.Of(avatar)));
        foreach (var arm in Arm.Both)
        {
            var spheres = Spheres(rig, arm);
            foreach (var sigma in SmoothingFrames)
            {
                var needed = new Vector3[poses.Length];
                Parallel.For(0, poses.Length, Cores.All, frame =>
                    needed[frame] = Swing(rig.Skeleton, poses[frame], arm, spheres, trunk));
                foreach (var (frame, swing) in TemporalFilters.Gaussian(needed, sigma).Index())
                {
                    // The photo's own pose is right as it is, but the way out of it must clear the body early.
                    var weight = MathF.Sqrt(clip.AwayWeight(frame));
                    ref var shoulder = ref poses[frame].Rotations[arm.Shoulder];
                    shoulder = Rotations.FromAxisAngle(swing * weight) * shoulder;
                }
            }
        }
    }

    /// <returns>An axis and angle, in the collar's space.</returns>
    private static Vector3 Swing(Skeleton skeleton, Pose pose, Arm arm, Sphere[] spheres, TrunkCollider trunk)
    {
        var world = skeleton.ForwardKinematics(pose);
        var pushOut = trunk.In(pose);
        var shoulder = world[arm.Shoulder].Position;
        var swing = Quaternion.Identity;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var largest = Vector3.Zero;
            foreach (var sphere in spheres)
            {
                var lever = Vector3.Transform(world[sphere.Joint].Apply(sphere.Offset) - shoulder, swing);
                var correction = Vector3.Cross(lever, pushOut(shoulder + lever, sphere.Radius)) / lever.LengthSquared();
                largest = correction.LengthSquared() > largest.LengthSquared() ? correction : largest;
            }

            if (largest == Vector3.Zero)
                break;
            swing = (Rotations.FromAxisAngle(largest) * swing).Limited(LargestSwingRadians);
        }

        return Vector3.Transform(Rotations.ToAxisAngle(swing), Quaternion.Conjugate(world[arm.Collar].Rotation));
    }

    /// <summary>Collision spheres from the elbow to the wrist, as thick as the mesh is there, and at the hand's tips.</summary>
    private static Sphere[] Spheres(Rig rig, Arm arm)
    {
        var rest = rig.Skeleton.Rest;
        var forearm = rest[arm.Wrist] - rest[arm.Elbow];
        var (sleeve, hand) = (Thickness(rig, arm.Elbow), Thickness(rig, arm.Wrist));
        return
        [
            new(arm.Elbow, Vector3.Zero, sleeve), new(arm.Elbow, forearm / 2, sleeve), new(arm.Wrist, Vector3.Zero, hand),
            .. Tips(rig, arm.Wrist, [Vector3.UnitZ, -Vector3.UnitY, -Vector3.UnitZ]),
            .. Tips(rig, arm.Fingers, [new(arm.Side, -1, 1), new(arm.Side, 0, 0), new(arm.Side, -1, -1)]),
        ];
    }

    /// <summary>The points of a joint's skin that reach furthest in some directions of the T-pose.</summary>
    private static IEnumerable<Sphere> Tips(Rig rig, int joint, Vector3[] directions)
    {
        var skin = Skin(rig, joint).DefaultIfEmpty().ToArray();
        return directions.Select(direction =>
            new Sphere(joint, skin.MaxBy(point => Vector3.Dot(point, direction)), FingerMetres));
    }

    private static IEnumerable<Vector3> Skin(Rig rig, int joint)
    {
        var toBone = rig.Skeleton.ForwardKinematics(rig.BindPose)[joint].Inverse();
        return rig.Vertices.Where((_, vertex) => rig.Weights[vertex].JointAt(0) == joint).Select(toBone.Apply);
    }

    private static float Thickness(Rig rig, int joint) =>
        ShareOfThickness * Skin(rig, joint).Select(point => (point with { X = 0 }).Length()).DefaultIfEmpty().Average();

    private readonly record struct Sphere(int Joint, Vector3 Offset, float Radius);
}
