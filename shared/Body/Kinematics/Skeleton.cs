namespace Reenact.Body;

/// <param name="Rest">Each joint's position in the T-pose, standing on the floor above the origin.</param>
internal sealed record Skeleton(Vector3[] Rest)
{
    /// <summary>Forward kinematics (FK): every joint's transform in world space.</summary>
    public RigidTransform[] ForwardKinematics(Pose pose)
    {
        var world = new RigidTransform[Joint.Count];
        world[Joint.Pelvis] = new(pose.Rotations[Joint.Pelvis], pose.Root);
        for (var joint = 1; joint < Joint.Count; joint++)
        {
            var parent = Joint.Parents[joint];
            world[joint] = world[parent] * new RigidTransform(pose.Rotations[joint], Rest[joint] - Rest[parent]);
        }

        return world;
    }
}
