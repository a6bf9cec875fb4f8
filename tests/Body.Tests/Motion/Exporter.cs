using System.Text;

namespace Reenact.Body.Tests;

/// <summary>Writes one known motion as other programs would: other names, axes, units, rest poses and frame rates.</summary>
internal sealed record Exporter(int Seed)
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    public bool HasNames { get; init; } = true;

    public bool IsZUp { get; init; }

    /// <summary>Whether each joint has axes of its own, so that the rest pose is a heap.</summary>
    public bool HasOwnAxes { get; init; }

    public float UnitsPerMetre { get; init; } = 100;

    public int Fps { get; init; } = 30;

    /// <summary>Two seconds of stepping on the spot and waving, drifting to the left.</summary>
    public static Pose At(float seconds)
    {
        var (pose, beat) = (Pose.TPose(Vector3.Zero), MathF.Sin(MathF.Tau * seconds));
        foreach (var (leg, lift) in Leg.Both.Zip([Math.Max(beat, 0), Math.Max(-beat, 0)]))
        {
            pose.Rotations[leg.Hip] = Rotations.FromAxisAngle(new(-0.7f * lift * lift, 0, 0));
            pose.Rotations[leg.Knee] = Rotations.FromAxisAngle(new(1.2f * lift * lift, 0, 0));
        }

        pose.Rotations[Joint.LeftShoulder] = Rotations.FromAxisAngle(new(0, 0, 0.5f * beat));
        pose.Rotations[Joint.RightShoulder] = Rotations.FromAxisAngle(new(0, 0, 1.2f + 0.1f * beat));
        pose.Rotations[Joint.LeftElbow] = Rotations.FromAxisAngle(new(0, -0.9f - 0.4f * beat, 0));
        pose.Rotations[Joint.RightElbow] = Rotations.FromAxisAngle(new(0, 0.5f + 0.2f * beat, 0));
        foreach (var arm in Arm.Both)
            pose.Rotations[arm.Collar] = Rotations.FromAxisAngle(new(0, 0, 0.05f * beat));
        return Body.Grounded(pose.Moved(new(0.1f * seconds, 0.9f, 0)), mayFly: false);
    }

    public BvhFile Export()
    {
        var random = new Random(Seed);
        var toFile = IsZUp ? Rotations.Between(Vector3.UnitY, Vector3.UnitZ) : Quaternion.Identity;
        var axes = Array.ConvertAll(Body.Rest, _ => HasOwnAxes
            ? Rotations.FromAxisAngle(
                new Vector3(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f, random.NextSingle() - 0.5f) * 5)
            : Quaternion.Identity);
        var rest = new Vector3[Joint.Count];
        for (var joint = 1; joint < Joint.Count; joint++)
        {
            var parent = Joint.Parents[joint];
            rest[joint] = rest[parent] +
                Vector3.Transform(Body.Rest[joint] - Body.Rest[parent], Quaternion.Conjugate(axes[parent]));
        }

        var poses = Enumerable.Range(0, 2 * Fps).Select(frame => At((float)frame / Fps)).Select(pose => Poses.FromWorld(
            Vector3.Transform(pose.Root, toFile),
            [.. Body.ForwardKinematics(pose).Zip(axes, (placed, own) => toFile * placed.Rotation * own)]));
        using var bytes = new MemoryStream();
        var scale = UnitsPerMetre / 100;
        BvhWriter.Write(
            bytes,
            new(new(Array.ConvertAll(rest, joint => joint * scale)),
                [.. poses.Select(pose => pose with { Root = pose.Root * scale })]),
            2 * Fps, 30);
        var file = BvhReader.Read(new MemoryStream(bytes.ToArray()), "made.bvh");
        return file with
        {
            FrameSeconds = 1f / Fps,
            Joints = [.. file.Joints.Select((joint, index) =>
                joint with { Name = HasNames ? $"Rig:{joint.Name.ToUpperInvariant()}" : $"b{index}" })],
        };
    }

    public static byte[] Text(int frames)
    {
        using var bytes = new MemoryStream();
        BvhWriter.Write(bytes, new(Body, [.. Enumerable.Range(0, frames).Select(frame => At(frame / 30f))]), frames, 30);
        return bytes.ToArray();
    }

    public static string AsString(int frames) => Encoding.UTF8.GetString(Text(frames));
}
