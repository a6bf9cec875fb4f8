using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// The parts of a window, [batch, keyframes, features]: half a second that was observed, and two seconds that follow.
/// </summary>
internal static class MotionWindows
{
    /// <summary>In keyframes.</summary>
    public const int PastLength = 8, FutureLength = 30, Length = PastLength + FutureLength;

    public const int Frames = (Length - 1) * KeyframeFeatures.FramesPerKeyframe + 1;

    public static Tensor Past(this Tensor windows) => windows.narrow(1, 0, PastLength);

    public static Tensor Future(this Tensor windows) => windows.narrow(1, PastLength, FutureLength);

    /// <returns>[batch, features]: the last observed keyframe.</returns>
    public static Tensor Posture(this Tensor windows) => windows.select(1, PastLength - 1);
}
