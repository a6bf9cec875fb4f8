using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>A performance: one pose a frame, at <see cref="FramesPerSecond"/>.</summary>
/// <param name="Skeleton">The proportions that the root's path was made for.</param>
/// <param name="LeadInFrames">How many frames at the start ease out of a given pose, before the action is in full swing.</param>
internal sealed record MotionClip(Skeleton Skeleton, Pose[] Frames, int LeadInFrames = 0)
{
    public const int FramesPerSecond = 30;

    private const string FormatName = "motion";
    private const int FormatVersion = 2;

    public LeadOut? LeadOut { get; init; }

    public bool Returns => LeadOut is { Returns: true };

    public static int FramesToCover(float seconds) => (int)MathF.Ceiling(seconds * FramesPerSecond) + 1;

    /// <summary>A blend weight: 0 in the opening pose, and 1 from the end of the lead-in on.</summary>
    public float LeadInWeight(float frame) => frame >= LeadInFrames ? 1 : Easing.SmoothStep(0, LeadInFrames, frame);

    /// <summary>A blend weight: 0 until the clip starts back towards its opening pose, and 1 once it is there.</summary>
    public float ReturnWeight(float frame) => Returns ? LeadOut!.Weight(frame) : 0;

    /// <summary>A blend weight: 0 wherever the clip is in its opening pose, and 1 where it is well away from it.</summary>
    public float AwayWeight(float frame) => LeadInWeight(frame) * (1 - ReturnWeight(frame));

    /// <summary>The action's blend weight: 0 in a given pose at either end, and 1 in between.</summary>
    public float ActionWeight(float frame) => LeadInWeight(frame) * (1 - (LeadOut?.Weight(frame) ?? 0));

    /// <summary>The pose at any time, by slerp. Before the first frame and after the last, the clip holds still.</summary>
    public Pose At(double seconds)
    {
        var position = Math.Clamp(seconds * FramesPerSecond, 0, Frames.Length - 1);
        var before = (int)position;
        return Poses.Slerp(Frames[before], Frames[Math.Min(before + 1, Frames.Length - 1)], (float)(position - before));
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteArray<Vector3>(Skeleton.Rest);
        writer.Write(LeadInFrames);
        writer.Write(LeadOut is not null);
        if (LeadOut is var (first, held, returns))
        {
            writer.Write(first);
            writer.Write(held);
            writer.Write(returns);
        }

        writer.WriteArray<Vector3>(Array.ConvertAll(Frames, frame => frame.Root));
        writer.WriteArray<Quaternion>([.. Frames.SelectMany(frame => frame.Rotations)]);
    }

    public static MotionClip Read(BinaryReader reader)
    {
        var version = reader.ReadHeader(FormatName, FormatVersion);
        var rest = reader.ReadArray<Vector3>();
        var leadInFrames = reader.ReadInt32();
        var leadOut = version >= 2 && reader.ReadBoolean()
            ? new LeadOut(reader.ReadInt32(), reader.ReadInt32(), reader.ReadBoolean())
            : null;
        var roots = reader.ReadArray<Vector3>();
        var rotations = reader.ReadArray<Quaternion>();
        if (rest.Length != Joint.Count || roots.Length == 0 || rotations.Length != roots.Length * Joint.Count)
            throw new InvalidDataException("The motion file is damaged.");
        Pose[] frames = [.. roots.Zip(rotations.Chunk(Joint.Count), (root, pose) => new Pose(root, pose))];
        return new(new(rest), frames, leadInFrames) { LeadOut = leadOut };
    }
}
