using Reenact.Body;

namespace Reenact.Motion;

/// <summary>A frame of a performance that has not been placed yet.</summary>
/// <param name="Pose">On the spot, as on a treadmill.</param>
/// <param name="Velocity">The travel to add, in metres a second.</param>
internal readonly record struct UnplacedFrame(Pose Pose, Vector3 Velocity)
{
    public UnplacedFrame Turned(float radians) =>
        new(Pose.Turned(radians), Vector3.Transform(Velocity, Rotations.AboutY(radians)));

    public UnplacedFrame Mirrored() => new(Pose.Mirrored(), Velocity with { X = -Velocity.X });
}

internal static class UnplacedFrames
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    /// <summary>With the travel put back.</summary>
    public static Pose[] Played(this IEnumerable<UnplacedFrame> motion)
    {
        var place = Vector3.Zero;
        return [.. motion.Select((unplaced, frame) =>
            unplaced.Pose.Moved(place += frame == 0 ? default : unplaced.Velocity / MotionClip.FramesPerSecond))];
    }

    /// <summary>With all of the root's movement along the floor as travel.</summary>
    public static UnplacedFrame[] From(IReadOnlyList<Pose> poses) => [.. poses.Select((pose, frame) =>
    {
        var later = Math.Min(Math.Max(frame, 1), poses.Count - 1);
        var move = (poses[later].Root - poses[Math.Max(later - 1, 0)].Root) with { Y = 0 };
        return new UnplacedFrame(pose with { Root = pose.Root * Vector3.UnitY }, move * MotionClip.FramesPerSecond);
    })];

    public static UnplacedFrame[] Fade(IReadOnlyList<UnplacedFrame> from, IReadOnlyList<UnplacedFrame> to) =>
    [
        .. Crossfade.Between(Body, [.. from.Select(unplaced => unplaced.Pose)], [.. to.Select(unplaced => unplaced.Pose)])
            .Select((pose, frame) => new UnplacedFrame(
                pose,
                Vector3.Lerp(from[frame].Velocity, to[frame].Velocity, Crossfade.SmootherStep((frame + 1f) / (from.Count + 1))))),
    ];

    /// <summary>Cubic interpolation, which keeps the peaks of fast moves. It is clamped at both ends.</summary>
    public static UnplacedFrame At(this IReadOnlyList<UnplacedFrame> motion, double frame)
    {
        UnplacedFrame Near(int offset) => motion[Math.Clamp((int)frame + offset, 0, motion.Count - 1)];
        var share = (float)(frame % 1);
        return new(
            Poses.Cubic(Near(-1).Pose, Near(0).Pose, Near(1).Pose, Near(2).Pose, share),
            Vector3.Lerp(Near(0).Velocity, Near(1).Velocity, share));
    }

    /// <summary>Plays <paramref name="count"/> frames from <paramref name="first"/> on, at another speed.</summary>
    public static UnplacedFrame[] Retimed(this IReadOnlyList<UnplacedFrame> motion, double first, double tempo, int count) =>
        [.. Enumerable.Range(0, count).Select(frame => motion.At(first + frame * tempo))
            .Select(unplaced => unplaced with { Velocity = unplaced.Velocity * (float)tempo })];

    /// <summary>Every joint's position, flattened into one vector.</summary>
    public static float[] JointPositions(this UnplacedFrame unplaced) =>
        [.. Body.ForwardKinematics(unplaced.Pose)
            .SelectMany(joint => new[] { joint.Position.X, joint.Position.Y, joint.Position.Z })];

    /// <summary>The sum of the distances between two sequences of joint positions.</summary>
    public static float Distance(ReadOnlySpan<float[]> one, ReadOnlySpan<float[]> other)
    {
        var sum = 0f;
        for (var frame = 0; frame < one.Length; frame++)
            sum += System.Numerics.Tensors.TensorPrimitives.Distance(one[frame], other[frame]);
        return sum;
    }
}
