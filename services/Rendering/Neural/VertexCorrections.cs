using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// The U-Net's answer for one frame, read off at each vertex. Tied to the surface, it moves with the person, so the frames
/// between two grades can do without one of their own.
/// </summary>
/// <param name="Sureness">From almost 0 for a vertex that was hidden in this frame, and so has another's touch, to 1.</param>
internal sealed record VertexCorrections(ColourCorrection[] Touches, float[] Sureness)
{
    public void Towards(VertexCorrections next, float amount, Span<ColourCorrection> result)
    {
        for (var vertex = 0; vertex < Touches.Length; vertex++)
        {
            var (from, to, pull) = (Touches[vertex], next.Touches[vertex], amount * next.Sureness[vertex]);
            var share = pull / (pull + (1 - amount) * Sureness[vertex]);
            result[vertex] = ColourCorrection.Lerp(from, to, share);
        }
    }
}
