using Reenact.Body;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// A posture as the papers' models see it, at every second frame (a keyframe). It has the heading, the root's velocity and
/// height, and two axes of each bone in the heading's frame. The axes are weighted so that a distance between features is near
/// the distance between joints, which the papers use; unlike joints, they can drive an avatar.
/// </summary>
internal static class KeyframeFeatures
{
    public const int FramesPerKeyframe = 2;
    public const int HeadingAt = 0, VelocityAt = 1, HeightAt = 3, RootCount = 4;
    public const int LowerCount = 7 * 6, UpperCount = 15 * 6, Count = RootCount + LowerCount + UpperCount;

    // Features of about unit size suit the networks.
    private const float Scale = 4, PerRadian = 0.6f * Scale, PerSpeed = 0.3f * Scale, PerHeight = 2 * Scale;

    private static readonly Skeleton Body = StandardBody.Skeleton;

    // A bone's lever is its length times the square root of the number of joints that it carries. Its twist counts for less.
    // The toes follow the ankles.
    private static readonly Bone[] Bones =
    [
        new(Joint.Pelvis, 0.4f, 0.3f),
        .. Leg.Both.SelectMany(leg =>
            new Bone[] { new(leg.Hip, 0.72f, 0.2f), new(leg.Knee, 0.6f, 0.15f), new(leg.Ankle, 0.15f, 0.2f) }),
        new(Joint.Spine1, 0.4f, 0.15f), new(Joint.Spine2, 0.36f, 0.15f), new(Joint.Spine3, 0.7f, 0.3f),
        new(Joint.Neck, 0.15f, 0.1f), new(Joint.Head, 0.18f, 0.18f),
        .. Arm.Both.SelectMany(arm => new Bone[]
        {
            new(arm.Collar, 0.3f, 0.08f, IsArm: true), new(arm.Shoulder, 0.5f, 0.15f, IsArm: true),
            new(arm.Elbow, 0.45f, 0.13f, IsArm: true), new(arm.Wrist, 0.14f, 0.1f, IsArm: true),
            new(arm.Fingers, 0.06f, 0.04f, IsArm: true),
        }),
    ];

    /// <param name="frames">On the standard body.</param>
    /// <returns>[keyframes, features], with the heading unwrapped across whole turns.</returns>
    public static Tensor Encode(IReadOnlyList<Pose> frames)
    {
        var keyframes = (frames.Count + FramesPerKeyframe - 1) / FramesPerKeyframe;
        var (values, heading) = (new float[keyframes * Count], 0f);
        for (var keyframe = 0; keyframe < keyframes; keyframe++)
        {
            var row = values.AsSpan(keyframe * Count, Count);
            var frame = keyframe * FramesPerKeyframe;
            var (pose, before) = (frames[frame], frames[Math.Max(frame - FramesPerKeyframe, 0)]);
            heading += MathF.IEEERemainder(pose.Rotations[Joint.Pelvis].Heading() - heading, MathF.Tau);
            var step = keyframe > 0 || keyframes == 1 ? pose.Root - before.Root : frames[FramesPerKeyframe].Root - pose.Root;
            var velocity = Vector3.Transform(step, Rotations.AboutY(-heading)) * MotionClip.FramesPerSecond / FramesPerKeyframe;
            (row[HeadingAt], row[HeightAt]) = (heading * PerRadian, pose.Root.Y * PerHeight);
            (row[VelocityAt], row[VelocityAt + 1]) = (velocity.X * PerSpeed, velocity.Z * PerSpeed);
            var world = Body.ForwardKinematics(pose.Turned(-heading));
            foreach (var (index, bone) in Bones.Index())
            {
                var rotation = world[bone.Joint].Rotation;
                (Vector3.Transform(bone.Along, rotation) * bone.Lever * Scale).CopyTo(row[(RootCount + index * 6)..]);
                (Vector3.Transform(Vector3.UnitZ, rotation) * bone.Twist * Scale).CopyTo(row[(RootCount + index * 6 + 3)..]);
            }
        }

        return tensor(values).view(keyframes, Count).clone();
    }

    /// <returns>The pose facing +Z above the origin, its heading in radians, and its velocity in the heading's frame.</returns>
    public static (Pose Pose, float Heading, Vector3 Velocity) Decode(ReadOnlySpan<float> row)
    {
        var world = new Quaternion[Joint.Count];
        foreach (var (index, bone) in Bones.Index())
        {
            var (x, y) = Axes(row[(RootCount + index * 6)..], bone.IsArm);
            world[bone.Joint] = Rotations.FromAxes(x, y);
        }

        foreach (var leg in Leg.Both)
            world[leg.Toes] = world[leg.Ankle];
        return (
            Poses.FromWorld(row[HeightAt] / PerHeight * Vector3.UnitY, world), row[HeadingAt] / PerRadian,
            new Vector3(row[VelocityAt], 0, row[VelocityAt + 1]) / PerSpeed);
    }

    /// <summary>Forward kinematics, as <see cref="Decode"/> and the standard body would place the joints.</summary>
    /// <param name="features">[..., features]</param>
    /// <returns>[..., 23, 3]: metres from the pelvis to each other joint, turned to the heading.</returns>
    public static Tensor Joints(Tensor features)
    {
        var (rows, batchShape) = (features.reshape(-1, Count).cpu().data<float>().ToArray(), features.shape[..^1]);
        var joints = new float[rows.Length / Count * (Joint.Count - 1) * 3];
        var offsets = Enumerable.Range(0, Joint.Count)
            .Select(joint => Body.Rest[joint] - Body.Rest[Math.Max(Joint.Parents[joint], 0)])
            .ToArray();
        Span<Vector3> positions = stackalloc Vector3[Joint.Count];
        Span<Vector3> xs = stackalloc Vector3[Joint.Count], ys = stackalloc Vector3[Joint.Count];
        for (var (at, written) = (0, 0); at < rows.Length; at += Count)
        {
            for (var index = 0; index < Bones.Length; index++)
            {
                var bone = Bones[index];
                (xs[bone.Joint], ys[bone.Joint]) = Axes(rows.AsSpan(at + RootCount + index * 6), bone.IsArm);
            }

            var turn = Matrix4x4.CreateRotationY(rows[at + HeadingAt] / PerRadian);
            for (var joint = 1; joint < Joint.Count; joint++, written += 3)
            {
                var (parent, offset) = (Joint.Parents[joint], offsets[joint]);
                positions[joint] = positions[parent] + xs[parent] * offset.X + ys[parent] * offset.Y +
                    Vector3.Cross(xs[parent], ys[parent]) * offset.Z;
                Vector3.TransformNormal(positions[joint], turn).CopyTo(joints, written);
            }
        }

        return tensor(joints).view([.. batchShape, Joint.Count - 1, 3]).clone();
    }

    /// <summary>The same keyframes with their headings relative to that of the anchor.</summary>
    /// <param name="keyframes">[..., keyframes, features]</param>
    public static Tensor FacingAs(Tensor keyframes, int anchor)
    {
        var turned = keyframes.clone();
        turned.select(-1, HeadingAt).sub_(keyframes.select(-1, HeadingAt).narrow(-1, anchor, 1));
        return turned;
    }

    private sealed record Bone(int Joint, float Lever, float Twist, bool IsArm = false)
    {
        public Vector3 Along => IsArm ? Vector3.UnitX : Vector3.UnitY;
    }

    /// <summary>A bone's X and Y axes from its 6D rotation, orthonormalised.</summary>
    private static (Vector3 X, Vector3 Y) Axes(ReadOnlySpan<float> features, bool isArm)
    {
        var along = Vector3.Normalize(new(features));
        var across = Vector3.Normalize(Vector3.Cross(new(features[3..]), along));
        return isArm ? (along, across) : (-across, along);
    }
}
