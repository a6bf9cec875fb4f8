using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>Samples the poses in which people are photographed.</summary>
internal static class PhotoPoses
{
    /// <summary>For the left arm: the directions of the upper arm and the forearm, in the chest's space.</summary>
    private static readonly (Vector3 Upper, Vector3 Fore)
        Hanging = (new(0.2f, -1, 0), new(0.12f, -1, 0.22f)),
        InPocket = (new(0.3f, -1, -0.12f), new(-0.15f, -1, 0.5f)),
        OnHip = (new(0.75f, -0.7f, -0.25f), new(-0.65f, -0.65f, 0.4f)),
        Crossed = (new(0.1f, -0.9f, 0.45f), new(-1, 0.15f, 0.4f)),
        Clasped = (new(0.08f, -1, 0.25f), new(-0.6f, -0.6f, 0.55f)),
        Holding = (new(0.2f, -1, 0.05f), new(-0.35f, 0.3f, 1)),
        AtHead = (new(0.7f, 0.1f, 0.5f), new(-0.55f, 0.85f, -0.2f)),
        AtFace = (new(0.1f, -0.8f, 0.6f), new(-0.35f, 1, 0.1f)),
        Spread = (new(1, -0.7f, 0), new(1, -0.6f, 0.2f)),
        Level = (new(1, 0, 0), new(1, 0.1f, 0.1f)),
        Raised = (new(0.7f, 0.6f, 0.1f), new(0.2f, 1, 0.1f));

    /// <param name="plain">Standing or walking, and turned no further than three-quarters.</param>
    public static Pose Any(Skeleton skeleton, Random random, bool plain = false)
    {
        var pose = Pose.TPose(skeleton.Rest[Joint.Pelvis]);
        void Rotate(int joint, Vector3 rotation) => pose.Rotations[joint] = Rotations.FromAxisAngle(rotation);
        foreach (var joint in (int[])[Joint.Spine1, Joint.Spine2, Joint.Neck])
            Rotate(joint, random.Spread3(0.06f));
        Rotate(Joint.Head, random.Spread3(0.12f) + Vector3.UnitY * random.Spread(random.Chance(0.25f) && !plain ? 0.6f : 0.15f));

        var (left, right) = Legs(random, plain);
        foreach (var (leg, (forward, outward, knee), side) in Leg.Both.Zip([left, right], [1, -1]))
        {
            Rotate(leg.Hip, new Vector3(-forward, 0.15f * side, outward * side) + random.Spread3(0.035f));
            Rotate(leg.Knee, new(knee + MathF.Abs(random.Spread(0.06f)), 0, 0));
            Rotate(leg.Ankle, new(MathF.Max(forward - knee, -0.4f) * 0.6f + random.Spread(0.1f), 0, -outward * side * 0.7f));
        }

        (Vector3, Vector3) AnyArm() =>
            random.Pick(
                Hanging, Hanging, Hanging, Hanging, Hanging, InPocket, OnHip, OnHip, Crossed, Clasped, Holding, AtHead, AtFace,
                Spread, Level, Raised);
        var (first, alike) = (AnyArm(), random.Chance(0.5f));
        Aim(pose, Arm.Left, first, random);
        Aim(pose, Arm.Right, alike || first == Crossed ? first : AnyArm(), random);
        var heading = plain || random.Chance(0.72f) ? random.Spread(0.35f) : random.Between(-MathF.PI, MathF.PI);
        pose.Rotations[Joint.Pelvis] = Rotations.AboutY(heading) * Rotations.FromAxisAngle(random.Spread3(0.04f));
        var joints = skeleton.ForwardKinematics(pose);
        return pose.Moved(Vector3.UnitY * Leg.Both.Max(leg => skeleton.Rest[leg.Ankle].Y - joints[leg.Ankle].Position.Y));
    }

    /// <returns>For each leg, radians forward and outward at the hip, and the knee's bend.</returns>
    private static ((float, float, float) Left, (float, float, float) Right) Legs(Random random, bool plain)
    {
        var (amount, apart) = (random.Between(0.3f, 1), random.Between(-0.07f, 0.1f));
        ((float, float, float), (float, float, float))[] stances =
        [
            ((0, apart, 0), (0, apart, 0)),
            ((0, apart, 0), (0, apart, 0)),
            ((0.25f * amount, apart, 0.4f * amount), (0, -0.04f, 0)),
            ((0.2f, -0.25f * amount, 0.15f), (-0.03f, -0.08f, 0)),
            ((0.4f * amount, apart / 2, 0.1f), (-0.2f * amount, -0.03f, 0.6f * amount)),
            ((0.1f, 0.3f * amount, 0.1f), (0.1f, 0.2f * amount, 0.2f)),
            ((0.7f * amount, 0.7f * amount, amount), (0.1f, 0.6f * amount, 0.1f)),
            ((1.4f * amount, apart + 0.1f, random.Between(0.2f, 1.8f)), (0.1f, 0, 0.2f)),
            ((1.4f, 0.3f * amount, 1.5f), (1.3f, apart * 2, 1.6f * amount)),
        ];
        var (one, other) = stances[random.Next(plain || random.Chance(0.5f) ? 6 : stances.Length)];
        return random.Chance(0.5f) ? (one, other) : (other, one);
    }

    private static void Aim(Pose pose, Arm arm, (Vector3 Upper, Vector3 Fore) directions, Random random)
    {
        var (upper, fore) = (directions.Upper + random.Spread3(0.07f), directions.Fore + random.Spread3(0.1f));
        var collar = Rotations.FromAxisAngle(Vector3.UnitZ * (0.25f * MathF.Max(Vector3.Normalize(upper).Y + 0.3f, -0.2f)));
        var shoulder = MakeHumanSkeleton.Aim(upper, fore);
        var local = Quaternion.Conjugate(collar) * shoulder;
        var elbow = Quaternion.Conjugate(shoulder) * Rotations.Between(upper, fore) * shoulder;
        foreach (var (joint, rotation) in ((int, Quaternion)[])[(arm.Collar, collar), (arm.Shoulder, local), (arm.Elbow, elbow)])
            pose.Rotations[joint] = arm.Side > 0 ? rotation : rotation.Mirrored();
    }
}
