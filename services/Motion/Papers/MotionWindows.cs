using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// The parts of a window, [batch, keyframes, features]: half a second that was observed, and two seconds that follow.
/// </summary>
internal static class MotionWindows
{
    /// <summary>In keyframes.</summary>
    public const int PastKeys = 8, FutureKeys = 30, Keys = PastKeys + FutureKeys;

    public const int Frames = (Keys - 1) * KeyFeatures.FramesPerKey + 1;

    public static Tensor Past(this Tensor windows) => windows.narrow(1, 0, PastKeys);

    public static Tensor Future(this Tensor windows) => windows.narrow(1, PastKeys, FutureKeys);

    /// <returns>[batch, features]: the last observed keyframe.</returns>
    public static Tensor Posture(this Tensor windows) => windows.select(1, PastKeys - 1);
}
