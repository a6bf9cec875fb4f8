namespace Reenact.Body;

/// <summary>Points on the body's surface that can be found in a photo.</summary>
internal enum Marker
{
    Nose,
    LeftEye,
    RightEye,
    LeftEar,
    RightEar,
    LeftMouth,
    RightMouth,
    Chin,
    LeftHeel,
    RightHeel,
    LeftToe,
    RightToe,
    LeftIndexKnuckle,
    RightIndexKnuckle,
    LeftLittleKnuckle,
    RightLittleKnuckle,
}
