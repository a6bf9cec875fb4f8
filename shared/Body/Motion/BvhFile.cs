namespace Reenact.Body;

internal enum BvhChannel { XPosition, YPosition, ZPosition, XRotation, YRotation, ZRotation }

/// <param name="Parent">The index of an earlier joint, or -1 for a root.</param>
internal sealed record BvhJoint(string Name, int Parent, Vector3 Offset, BvhChannel[] Channels)
{
    /// <summary>The offset of its End Site, if it has one.</summary>
    public Vector3? End { get; init; }
}

/// <summary>A Biovision motion file as it was written: its own joints, unit and axes.</summary>
/// <param name="Frames">For each frame, the channels of all the joints in order. Angles are in degrees.</param>
internal sealed record BvhFile(IReadOnlyList<BvhJoint> Joints, float FrameSeconds, IReadOnlyList<float[]> Frames)
{
    /// <returns>-1 if no joint has this name, in any letter case.</returns>
    public int IndexOf(string name)
    {
        for (var joint = 0; joint < Joints.Count; joint++)
        {
            if (Joints[joint].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                return joint;
        }

        return -1;
    }

    /// <summary>Forward kinematics (FK): every joint's transform in the file's world space.</summary>
    public RigidTransform[] ForwardKinematics(int frame) => ForwardKinematics(Frames[frame], applyRotations: true);

    /// <summary>The rest pose. Bones have the first frame's offsets, since position channels may replace their own.</summary>
    public RigidTransform[] Rest() => ForwardKinematics(Frames[0], applyRotations: false);

    private RigidTransform[] ForwardKinematics(float[] values, bool applyRotations)
    {
        var world = new RigidTransform[Joints.Count];
        var column = 0;
        for (var index = 0; index < world.Length; index++)
        {
            var joint = Joints[index];
            var (rotation, position) = (Quaternion.Identity, joint.Offset);
            foreach (var channel in joint.Channels)
            {
                var value = values[column++];
                // A position channel replaces the offset along its axis.
                if (channel <= BvhChannel.ZPosition)
                    position[(int)channel] = value;
                else if (applyRotations)
                    rotation *= Quaternion.CreateFromAxisAngle(AxisOf(channel), float.DegreesToRadians(value));
            }

            var local = new RigidTransform(rotation, position);
            world[index] = joint.Parent < 0 ? local : world[joint.Parent] * local;
        }

        return world;
    }

    private static Vector3 AxisOf(BvhChannel channel) => channel switch
    {
        BvhChannel.XRotation => Vector3.UnitX,
        BvhChannel.YRotation => Vector3.UnitY,
        _ => Vector3.UnitZ,
    };
}
