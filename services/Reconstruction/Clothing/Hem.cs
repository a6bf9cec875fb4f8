using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Reconstruction;

/// <summary>Where a skirt, dress or coat ends.</summary>
/// <param name="Level">0 at the hips, 1 at the knees and 2 at the ankles.</param>
/// <param name="Opening">Half the gap down an open coat's front, in metres: X at the hips and Y at the hem.</param>
internal readonly record struct Hem(Garment Garment, float Level, Vector2 Opening = default)
{
    /// <summary>What ends above this level is a jacket or a long shirt, and is reported as trousers.</summary>
    public const float ShortestCoat = 0.43f;

    public bool IsJacket => Garment == Garment.Coat && Level <= ShortestCoat;

    public bool IsOpen => Opening != default;

    /// <summary>Metres above the floor in the bind pose.</summary>
    public float Height(Rig rig)
    {
        var joints = rig.Skeleton.ForwardKinematics(rig.BindPose);
        var hip = joints[Joint.LeftHip].Position.Y;
        var knee = joints[Joint.LeftKnee].Position.Y;
        var ankle = joints[Joint.LeftAnkle].Position.Y;
        return Level < 1 ? float.Lerp(hip, knee, Level) : float.Lerp(knee, ankle, Level - 1);
    }
}
