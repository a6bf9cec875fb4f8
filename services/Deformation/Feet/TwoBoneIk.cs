using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Analytic two-bone inverse kinematics (IK) for a leg, whose knee is a hinge about the thigh's X axis.</summary>
internal static class TwoBoneIk
{
    // A knee snaps as it locks, so a leg is stretched no further than this share of its length, unless the pose does so.
    private const float MostExtension = 0.995f;

    /// <summary>Bends the knee until the ankle is at the target's distance, and then aims the leg from the hip.</summary>
    /// <param name="pose">Its hip, knee and ankle rotations are replaced.</param>
    /// <param name="target">The ankle's transform in world space, in metres. A leg that is too short points at it.</param>
    public static void Solve(Skeleton skeleton, Pose pose, Leg leg, RigidTransform target)
    {
        var world = skeleton.ForwardKinematics(pose);
        var hip = world[leg.Hip].Position;
        var (thigh, shin) = (world[leg.Knee].Position - hip, world[leg.Ankle].Position - world[leg.Knee].Position);
        var hinge = Vector3.Transform(Vector3.UnitX, world[leg.Hip].Rotation);
        var distance = Math.Min(Vector3.Distance(hip, target.Position), LongestReach(skeleton, world, leg));

        // The law of cosines. As the shin turns about the hinge, only its part across the hinge changes the leg's length.
        var along = Vector3.Dot(thigh, hinge) * Vector3.Dot(shin, hinge);
        var (cosine, sine) = (Vector3.Dot(thigh, shin) - along, Vector3.Dot(Vector3.Cross(thigh, shin), hinge));
        var wanted = (distance * distance - thigh.LengthSquared() - shin.LengthSquared()) / 2 - along;
        var flexion = MathF.Acos(Math.Clamp(wanted / float.Hypot(cosine, sine), -1, 1));
        var bend = Quaternion.CreateFromAxisAngle(hinge, flexion - MathF.Atan2(sine, cosine));

        var aim = Rotations.Between(thigh + Vector3.Transform(shin, bend), target.Position - hip);
        var (upper, lower) = (aim * world[leg.Hip].Rotation, aim * bend * world[leg.Knee].Rotation);
        pose.Rotations[leg.Hip] = Quaternion.Normalize(Quaternion.Conjugate(world[Joint.Pelvis].Rotation) * upper);
        pose.Rotations[leg.Knee] = Quaternion.Normalize(Quaternion.Conjugate(upper) * lower);
        pose.Rotations[leg.Ankle] = Quaternion.Normalize(Quaternion.Conjugate(lower) * target.Rotation);
    }

    /// <summary>The greatest distance from the hip to the ankle that the solver allows, in metres.</summary>
    /// <param name="world">The joints' transforms in world space, before solving.</param>
    public static float LongestReach(Skeleton skeleton, RigidTransform[] world, Leg leg) =>
        Math.Max(leg.LengthIn(skeleton) * MostExtension, Vector3.Distance(world[leg.Hip].Position, world[leg.Ankle].Position));
}
