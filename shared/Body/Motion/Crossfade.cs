namespace Reenact.Body;

/// <summary>Fades one run of poses into another of the same length.</summary>
internal static class Crossfade
{
    /// <summary>From 0 to 1 with no step in speed or acceleration at either end, which would show as a jolt.</summary>
    public static float Gentle(float progress)
    {
        var share = Math.Clamp(progress, 0, 1);
        return share * share * share * (10 + share * (6 * share - 15));
    }

    /// <summary>
    /// The frames strictly between the two ends of a gentle fade. The body is kept as far off the floor as its sources.
    /// </summary>
    public static Pose[] Between(Skeleton skeleton, IReadOnlyList<Pose> from, IReadOnlyList<Pose> to)
    {
        var turns = Turns(from, to);
        return [.. from.Select((pose, frame) =>
            Eased(skeleton, pose, to[frame], turns[frame], Gentle((frame + 1f) / (from.Count + 1))))];
    }

    /// <summary>One frame of a fade.</summary>
    /// <param name="turns">That frame's, from <see cref="Turns"/>.</param>
    public static Pose Eased(Skeleton skeleton, Pose from, Pose to, Quaternion[] turns, float weight)
    {
        var eased = new Pose(
            Vector3.Lerp(from.Root, to.Root, weight),
            [.. turns.Select((turn, joint) => Share(turn, weight) * from.Rotations[joint])]);
        var lowest = float.Lerp(skeleton.Lowest(from), skeleton.Lowest(to), weight);
        return eased.Moved((lowest - skeleton.Lowest(eased)) * Vector3.UnitY);
    }

    /// <summary>
    /// Each joint's rotation from one run to the other. Near half a turn the short way round changes sides from frame to frame,
    /// so one way is chosen at the end and kept.
    /// </summary>
    public static Quaternion[][] Turns(IReadOnlyList<Pose> from, IReadOnlyList<Pose> to)
    {
        var turns = new Quaternion[from.Count][];
        var later = Enumerable.Repeat(Quaternion.Identity, Joint.Count).ToArray();
        for (var frame = from.Count - 1; frame >= 0; frame--)
        {
            later = turns[frame] = [.. to[frame].Rotations.Select((target, joint) =>
            {
                var turn = target * Quaternion.Conjugate(from[frame].Rotations[joint]);
                return Quaternion.Dot(turn, later[joint]) < 0 ? -turn : turn;
            })];
        }

        return turns;
    }

    /// <summary>A share of a rotation, the way round that its sign says.</summary>
    public static Quaternion Share(Quaternion turn, float share)
    {
        var axis = new Vector3(turn.X, turn.Y, turn.Z);
        var sine = axis.Length();
        return sine < 1e-6f ? Quaternion.Identity
            : Quaternion.CreateFromAxisAngle(axis / sine, 2 * MathF.Atan2(sine, turn.W) * share);
    }
}
