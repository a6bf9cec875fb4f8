using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Motion that repeats without a seam: the first pose follows the last.</summary>
/// <param name="Frames">The poses with the steady travel taken out, as on a treadmill.</param>
/// <param name="Velocity">That travel, in metres a second.</param>
internal sealed record MotionLoop(Pose[] Frames, Vector3 Velocity)
{
    // A loop keeps most of its clip, or it would shrink to a held pose.
    private const float MinShareOfClip = 0.55f;

    // Comparing a little further on as well makes the ends agree in direction, not only in place.
    private const int LookAheadFrames = 2;

    // A one-off action returns to its start at about this pace, in frames for each metre that its furthest joint must go.
    private const float ReturnFramesPerMetre = 20;
    private const int ShortestReturnFrames = 8, LongestReturnFrames = 28;

    // Over the return, the ends' own movement dies away in about this many frames.
    private const float CoastFrames = 2.5f;

    /// <summary>Keeps a whole clip, and adds the way back from its end to its start.</summary>
    public static MotionLoop Repeat(Pose[] clip)
    {
        var body = StandardBody.Skeleton;
        var gap = body.ForwardKinematics(clip[0])
            .Zip(body.ForwardKinematics(clip[^1]), (first, last) => Vector3.Distance(first.Position, last.Position))
            .Max();
        var length = Math.Clamp((int)(gap * ReturnFramesPerMetre), ShortestReturnFrames, LongestReturnFrames);
        static Pose Coasted(Pose inner, Pose end, int frames) =>
            Poses.Slerp(inner, end, 1 + CoastFrames * (1 - MathF.Exp(-frames / CoastFrames)));
        var steps = Enumerable.Range(1, length).ToArray();
        var back = Crossfade.Between(
            body,
            Array.ConvertAll(steps, step => Coasted(clip[^2], clip[^1], step)),
            Array.ConvertAll(steps, step => Coasted(clip[1], clip[0], length + 1 - step)));
        return new([.. clip, .. back], Vector3.Zero);
    }

    /// <summary>Cuts a clip where its ends are most alike, and spreads what still differs over the whole loop.</summary>
    public static MotionLoop Close(Pose[] clip)
    {
        var (first, last) = BestCut(clip);
        var length = last - first;
        var travel = clip[last].Root - clip[first].Root;
        var frames = new Pose[length];
        for (var frame = 0; frame < length; frame++)
        {
            var (pose, share) = (clip[first + frame], (float)frame / length);
            frames[frame] = new(pose.Root - travel * share, [.. pose.Rotations.Select((rotation, joint) =>
                (clip[first].Rotations[joint] * Quaternion.Conjugate(clip[last].Rotations[joint])).Scaled(share) * rotation)]);
        }

        return new(frames, travel with { Y = 0 } * MotionClip.FramesPerSecond / length);
    }

    /// <summary>The pose at any frame from zero on.</summary>
    public Pose At(float frame)
    {
        Pose Near(int offset) => Frames[((int)frame + offset + Frames.Length) % Frames.Length];
        return Poses.Cubic(Near(-1), Near(0), Near(1), Near(2), frame % 1);
    }

    /// <summary>The same loop, played in another number of frames.</summary>
    public MotionLoop Stretched(int length) => new(
        [.. Enumerable.Range(0, length).Select(frame => At((float)frame * Frames.Length / length))],
        Velocity * Frames.Length / length);

    public MotionLoop AtTempo(float tempo) => Stretched((int)MathF.Round(Frames.Length / tempo));

    /// <summary>Once through, with the travel put back.</summary>
    public Pose[] Played() => Played(Frames.Length);

    public Pose[] Played(int frames) =>
        [.. Enumerable.Range(0, frames)
            .Select(frame => Frames[frame % Frames.Length].Moved(Velocity * frame / MotionClip.FramesPerSecond))];

    public MotionLoop Mirrored() => new(Array.ConvertAll(Frames, Poses.Mirrored), Velocity with { X = -Velocity.X });

    public MotionLoop Turned(float radians) =>
        new(Array.ConvertAll(Frames, pose => pose.Turned(radians)), Vector3.Transform(Velocity, Rotations.AboutY(radians)));

    private static (int First, int Last) BestCut(Pose[] clip)
    {
        var joints = Array.ConvertAll(
            clip, pose => StandardBody.Skeleton.ForwardKinematics(pose with { Root = pose.Root * Vector3.UnitY }));
        float SquaredDistance(int one, int other) =>
            joints[one].Zip(joints[other], (a, b) => Vector3.DistanceSquared(a.Position, b.Position)).Sum();

        var shortest = (int)(clip.Length * MinShareOfClip);
        var cuts =
            from first in Enumerable.Range(0, clip.Length - shortest)
            from last in Enumerable.Range(first + shortest, clip.Length - first - shortest)
            select (First: first, Last: last);
        return cuts.MinBy(cut =>
        {
            var ahead = Math.Min(LookAheadFrames, clip.Length - 1 - cut.Last);
            var behind = Math.Min(LookAheadFrames, cut.First);
            var gapAhead = SquaredDistance(cut.First + ahead, cut.Last + ahead);
            var gapBehind = SquaredDistance(cut.First - behind, cut.Last - behind);
            return (gapAhead + gapBehind) / (cut.Last - cut.First);
        });
    }
}
