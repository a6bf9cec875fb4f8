using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>The frames in which a clip eases into a given pose, and then holds it.</summary>
/// <param name="First">The frame at which the blend into the pose begins.</param>
/// <param name="Held">The frame from which the pose is held.</param>
/// <param name="Returns">Whether it is the pose that the clip opened on, and is to look just as it did there.</param>
internal sealed record LeadOut(int First, int Held, bool Returns)
{
    /// <summary>The pose's blend weight at a frame, from 0 to 1.</summary>
    public float Weight(float frame) => Easing.SmoothStep(First - 1, Held, frame);
}
