using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>A camera for each frame of a clip.</summary>
internal sealed class CameraTrack(Camera[] frames)
{
    public Camera At(double seconds)
    {
        var frame = Math.Clamp(seconds * MotionClip.FramesPerSecond, 0, frames.Length - 1);
        var (before, after) = (frames[(int)frame], frames[Math.Min((int)frame + 1, frames.Length - 1)]);
        var fraction = (float)(frame % 1);
        return before == after ? before : before with
        {
            Position = before.Position + (after.Position - before.Position) * fraction,
            Rotation = Quaternion.Normalize(Quaternion.Slerp(before.Rotation, after.Rotation, fraction)),
            FocalPixels = float.Lerp(before.FocalPixels, after.FocalPixels, fraction),
            Centre = Vector2.Lerp(before.Centre, after.Centre, fraction),
        };
    }
}
