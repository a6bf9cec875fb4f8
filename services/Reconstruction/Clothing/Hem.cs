using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>Where a skirt, dress or coat ends.</summary>
/// <param name="Level">0 at the hips, 1 at the knees and 2 at the ankles.</param>
internal readonly record struct Hem(float Level)
{
    /// <summary>Metres above the floor in the bind pose.</summary>
    public float Height(Rig rig)
    {
        var joints = rig.Skeleton.Place(rig.BindPose);
        var (hip, knee, ankle) = (
            joints[Joint.LeftHip].Position.Y,
            joints[Joint.LeftKnee].Position.Y,
            joints[Joint.LeftAnkle].Position.Y);
        return Level < 1 ? float.Lerp(hip, knee, Level) : float.Lerp(knee, ankle, Level - 1);
    }
}
