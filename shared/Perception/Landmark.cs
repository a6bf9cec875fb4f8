namespace Reenact.Perception;

/// <param name="Position">Pixels from the picture's top left corner.</param>
/// <param name="Visibility">0 to 1.</param>
/// <param name="World">Metres from between the hips: x to the right, y down and z away from the camera.</param>
internal readonly record struct Landmark(Vector2 Position, float Visibility, Vector3 World);

/// <summary>BlazePose's 33 landmarks. Left and right are the person's own.</summary>
internal static class LandmarkIndex
{
    public const int Nose = 0, LeftEye = 2, RightEye = 5, LeftEar = 7, RightEar = 8, LeftMouth = 9, RightMouth = 10;
    public const int LeftShoulder = 11, RightShoulder = 12, LeftElbow = 13, RightElbow = 14, LeftWrist = 15, RightWrist = 16;
    public const int LeftLittle = 17, RightLittle = 18, LeftIndex = 19, RightIndex = 20;
    public const int LeftHip = 23, RightHip = 24, LeftKnee = 25, RightKnee = 26, LeftAnkle = 27, RightAnkle = 28;
    public const int LeftHeel = 29, RightHeel = 30, LeftToe = 31, RightToe = 32;
    public const int Count = 33;

    public static int Opposite(int index) => index switch
    {
        Nose => Nose,
        < 4 => index + 3,
        < LeftEar => index - 3,
        _ => index % 2 == 1 ? index + 1 : index - 1,
    };
}
