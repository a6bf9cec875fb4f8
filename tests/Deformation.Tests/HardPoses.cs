using Reenact.Body;

namespace Reenact.Deformation.Tests;

/// <summary>Poses at the ends of the joints' ranges.</summary>
internal static class HardPoses
{
    private static readonly Dictionary<string, (int Joint, Vector3 Turn)[]> Bends = new()
    {
        ["standing"] = [],
        ["arms overhead"] = [(Joint.LeftCollar, new(0, 0, 0.4f)), (Joint.LeftShoulder, new(0, 0, 1.05f))],
        ["elbows bent"] = [(Joint.LeftShoulder, new(0, -1.2f, 0)), (Joint.LeftElbow, new(0, -2.2f, 0))],
        ["deep squat"] =
        [
            (Joint.Pelvis, new(0.4f, 0, 0)), (Joint.LeftHip, new(-1.9f, 0, 0.25f)), (Joint.LeftKnee, new(2.1f, 0, 0)),
            (Joint.LeftAnkle, new(-0.6f, 0, 0)),
        ],
        ["twist"] = [(Joint.Spine1, new(0, 0.4f, 0)), (Joint.Spine2, new(0, 0.4f, 0)), (Joint.Spine3, new(0, 0.4f, 0))],
        ["leaning back"] = [(Joint.Spine1, new(-0.3f, 0, 0)), (Joint.Spine2, new(-0.2f, 0, 0))],
        ["knees up to the hands"] =
        [
            (Joint.LeftHip, new(-1.4f, 0, 0.5f)),
            (Joint.LeftKnee, new(1.5f, 0, 0)), (Joint.LeftShoulder, new(-0.35f, -0.35f, -1.35f)),
        ],
        ["bow"] = [(Joint.Pelvis, new(0.8f, 0, 0)), (Joint.LeftHip, new(-0.8f, 0, 0))],
    };

    /// <summary>Both sides alike, with the soles on the floor.</summary>
    public static Pose Posed(this Avatar avatar, string name)
    {
        var pose = Pose.TPose(Vector3.Zero);
        foreach (var (joint, turn) in Bends[name].Prepend((Joint.LeftShoulder, new(0, 0, -1.2f))))
        {
            pose.Rotations[Joint.Opposites[joint]] = Rotations.FromAxisAngle(turn).Mirrored();
            pose.Rotations[joint] = Rotations.FromAxisAngle(turn);
        }

        return pose.Moved(-avatar.Rig.Skin(pose).Take(Wardrobe.BodyVertices).Min(vertex => vertex.Y) * Vector3.UnitY);
    }

    public static Vector3[] Deformed(this Avatar avatar, Pose pose) =>
        new Deformer(avatar).At(new(avatar.Rig.Skeleton, [pose]), 0, Vector3.Zero);
}
