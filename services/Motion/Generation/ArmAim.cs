using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Where the bones of a left arm point. The right arm mirrors it.</summary>
internal sealed record ArmAim(Vector3 UpperArm, Vector3 Forearm)
{
    public static ArmAim Hanging { get; } = new(new(0.2f, -1, 0.05f), new(0.12f, -1, 0.35f));

    public ArmAim Towards(ArmAim other, float amount) =>
        new(Vector3.Lerp(UpperArm, other.UpperArm, amount), Vector3.Lerp(Forearm, other.Forearm, amount));

    /// <param name="world">A pose's rotations in the world's axes.</param>
    public void ApplyTo(Quaternion[] world)
    {
        // The elbow's hinge lies across both bones.
        var swing = Rotations.Between(Vector3.UnitX, UpperArm);
        var upper = Rotations.Between(Vector3.Transform(Vector3.UnitY, swing), Vector3.Cross(Forearm, UpperArm)) * swing;
        var forearm = Rotations.Between(UpperArm, Forearm) * upper;
        foreach (var joint in (int[])[Arm.Left.Shoulder, Arm.Left.Elbow, Arm.Left.Wrist, Arm.Left.Fingers])
        {
            world[joint] = joint == Arm.Left.Shoulder ? upper : forearm;
            world[Joint.Opposites[joint]] = world[joint].Mirrored();
        }
    }
}
