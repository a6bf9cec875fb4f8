namespace Reenact.Body;

/// <summary>Arithmetic on whole poses.</summary>
internal static class Poses
{
    /// <summary>Spherical linear interpolation (slerp) of each joint's rotation, and a lerp of the root.</summary>
    public static Pose Slerp(Pose from, Pose to, float amount)
    {
        var rotations = new Quaternion[Joint.Count];
        for (var joint = 0; joint < Joint.Count; joint++)
            rotations[joint] = Quaternion.Normalize(Quaternion.Slerp(from.Rotations[joint], to.Rotations[joint], amount));
        return new(Vector3.Lerp(from.Root, to.Root, amount), rotations);
    }

    /// <summary>
    /// Cubic interpolation between the middle two of four poses. It keeps the peaks of fast moves, which slerp would cut.
    /// </summary>
    public static Pose Cubic(Pose before, Pose from, Pose to, Pose after, float amount) =>
        Slerp(Slerp(from, to, amount), Slerp(before, after, (amount + 1) / 3), -amount * (1 - amount) / 2);

    /// <summary>The same pose with left and right exchanged, across the plane x = 0.</summary>
    public static Pose Mirrored(this Pose pose)
    {
        var rotations = new Quaternion[Joint.Count];
        for (var joint = 0; joint < Joint.Count; joint++)
            rotations[joint] = pose.Rotations[Joint.Opposites[joint]].Mirrored();
        return new(pose.Root with { X = -pose.Root.X }, rotations);
    }

    public static Quaternion Mirrored(this Quaternion rotation) => new(rotation.X, -rotation.Y, -rotation.Z, rotation.W);

    /// <summary>Turned about the world's vertical axis. A positive angle turns a person to their left.</summary>
    public static Pose Turned(this Pose pose, float radians)
    {
        var yaw = Rotations.AboutY(radians);
        return new(Vector3.Transform(pose.Root, yaw), [yaw * pose.Rotations[Joint.Pelvis], .. pose.Rotations.AsSpan(1)]);
    }

    public static Pose Moved(this Pose pose, Vector3 by) => pose with { Root = pose.Root + by };

    /// <summary>Exactly this many frames: cut, or with the last pose held.</summary>
    public static Pose[] HeldTo(this Pose[] frames, int count) =>
        [.. Enumerable.Range(0, count).Select(frame => frames[Math.Min(frame, frames.Length - 1)])];

    /// <summary>Exactly this many frames: the last ones, or with the first pose held before them.</summary>
    public static Pose[] Latest(this Pose[] frames, int count) =>
        [.. Enumerable.Range(frames.Length - count, count).Select(frame => frames[Math.Max(frame, 0)])];

    /// <summary>Additive blending: adds a share of the difference between two poses to each joint. The root stays.</summary>
    public static Pose WithAdditive(this Pose pose, Pose from, Pose to, float share) => new(
        pose.Root,
        [.. pose.Rotations.Select((rotation, joint) =>
            (to.Rotations[joint] * Quaternion.Conjugate(from.Rotations[joint])).Scaled(share) * rotation)]);

    /// <summary>The largest distance in metres between the same joint in two poses.</summary>
    public static float Gap(this Skeleton skeleton, Pose one, Pose other) =>
        skeleton.ForwardKinematics(one)
            .Zip(skeleton.ForwardKinematics(other), (ours, theirs) => Vector3.Distance(ours.Position, theirs.Position)).Max();

    public static Pose Copy(this Pose pose) => pose with { Rotations = [.. pose.Rotations] };

    /// <summary>The pose whose joints have these rotations in world space.</summary>
    public static Pose FromWorld(Vector3 root, ReadOnlySpan<Quaternion> world)
    {
        var rotations = world.ToArray();
        for (var joint = 1; joint < Joint.Count; joint++)
            rotations[joint] = Quaternion.Normalize(Quaternion.Conjugate(world[Joint.Parents[joint]]) * world[joint]);
        return new(root, rotations);
    }

    /// <summary>A share of a rotation, about the same axis: a slerp from the identity along the shortest arc.</summary>
    public static Quaternion Scaled(this Quaternion rotation, float share) =>
        Rotations.FromAxisAngle(Rotations.ToAxisAngle(rotation) * share);

    /// <summary>A rotation about the same axis, by no more than <paramref name="radians"/>.</summary>
    public static Quaternion Limited(this Quaternion rotation, float radians)
    {
        var angle = Rotations.ToAxisAngle(rotation).Length();
        return angle <= radians ? rotation : rotation.Scaled(radians / angle);
    }
}
