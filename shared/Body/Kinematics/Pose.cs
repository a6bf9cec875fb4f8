namespace Reenact.Body;

/// <param name="Root">The pelvis's position in the world.</param>
/// <param name="Rotations">Each joint's rotation from the T-pose, in its parent's axes; the pelvis's is in the world's.</param>
internal sealed record Pose(Vector3 Root, Quaternion[] Rotations)
{
    public static Pose TPose(Vector3 root) => new(root, [.. Enumerable.Repeat(Quaternion.Identity, Joint.Count)]);
}
