namespace Reenact.Body;

/// <summary>Fades one run of poses into another of the same length.</summary>
internal static class Crossfade
{
    /// <summary>
    /// Smootherstep: from 0 to 1 with no jump in speed or acceleration at either end, which would show as a jolt.
    /// </summary>
    public static float SmootherStep(float progress)
    {
        var t = Math.Clamp(progress, 0, 1);
        return t * t * t * (10 + t * (6 * t - 15));
    }

    /// <summary>
    /// The frames strictly between the two ends of a smootherstep fade. The body is kept as far off the floor as its sources.
    /// </summary>
    public static Pose[] Between(Skeleton skeleton, IReadOnlyList<Pose> from, IReadOnlyList<Pose> to)
    {
        var deltas = DeltaRotations(from, to);
        return [.. from.Select((pose, frame) =>
            BlendFrame(skeleton, pose, to[frame], deltas[frame], SmootherStep((frame + 1f) / (from.Count + 1))))];
    }

    /// <summary>One frame of a fade.</summary>
    /// <param name="deltas">That frame's relative rotations, from <see cref="DeltaRotations"/>.</param>
    public static Pose BlendFrame(Skeleton skeleton, Pose from, Pose to, Quaternion[] deltas, float weight)
    {
        var blended = new Pose(
            Vector3.Lerp(from.Root, to.Root, weight),
            [.. deltas.Select((delta, joint) => SlerpFromIdentity(delta, weight) * from.Rotations[joint])]);
        var lowest = float.Lerp(skeleton.Lowest(from), skeleton.Lowest(to), weight);
        return blended.Moved((lowest - skeleton.Lowest(blended)) * Vector3.UnitY);
    }

    /// <summary>
    /// Each joint's relative rotation from one run to the other. Near 180° the shortest arc changes sides from frame to frame, so
    /// its quaternion's sign is chosen at the last frame and kept.
    /// </summary>
    public static Quaternion[][] DeltaRotations(IReadOnlyList<Pose> from, IReadOnlyList<Pose> to)
    {
        var deltas = new Quaternion[from.Count][];
        var later = Enumerable.Repeat(Quaternion.Identity, Joint.Count).ToArray();
        for (var frame = from.Count - 1; frame >= 0; frame--)
        {
            later = deltas[frame] = [.. to[frame].Rotations.Select((target, joint) =>
            {
                var delta = target * Quaternion.Conjugate(from[frame].Rotations[joint]);
                return Quaternion.Dot(delta, later[joint]) < 0 ? -delta : delta;
            })];
        }

        return deltas;
    }

    /// <summary>
    /// Spherical linear interpolation (slerp) from the identity, along the arc that the sign gives, even the longer.
    /// </summary>
    public static Quaternion SlerpFromIdentity(Quaternion delta, float share)
    {
        var axis = new Vector3(delta.X, delta.Y, delta.Z);
        var sine = axis.Length();
        return sine < 1e-6f ? Quaternion.Identity
            : Quaternion.CreateFromAxisAngle(axis / sine, 2 * MathF.Atan2(sine, delta.W) * share);
    }
}
