using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>The frames in which a clip eases into a given pose, and then holds it.</summary>
/// <param name="First">The first frame that has any of the pose.</param>
/// <param name="Held">The first that has all of it.</param>
/// <param name="Returns">Whether it is the pose that the clip opened on, and is to look just as it did there.</param>
internal sealed record LeadOut(int First, int Held, bool Returns)
{
    /// <summary>How much of a frame is the pose.</summary>
    public float Share(float frame) => Easing.SmoothStep(First - 1, Held, frame);
}
