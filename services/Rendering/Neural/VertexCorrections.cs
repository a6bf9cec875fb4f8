using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// The U-Net's output for one frame, sampled at each vertex. Tied to the surface, it moves with the person, so the frames between
/// two keyframes need no inference of their own.
/// </summary>
/// <param name="Sureness">
/// From almost 0 to 1. It is low for a vertex that was occluded in this frame, and so has the correction of what hid it.
/// </param>
internal sealed record VertexCorrections(ColourCorrection[] Touches, float[] Sureness)
{
    /// <summary>Interpolates towards the next keyframe, weighting each end by its confidence.</summary>
    public void Towards(VertexCorrections next, float amount, Span<ColourCorrection> result)
    {
        for (var vertex = 0; vertex < Touches.Length; vertex++)
        {
            var (from, to, nextWeight) = (Touches[vertex], next.Touches[vertex], amount * next.Sureness[vertex]);
            var share = nextWeight / (nextWeight + (1 - amount) * Sureness[vertex]);
            result[vertex] = ColourCorrection.Lerp(from, to, share);
        }
    }
}
