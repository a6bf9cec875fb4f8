using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// The U-Net's output for one frame, sampled at each vertex. Tied to the surface, it moves with the person, so the frames between
/// two keyframes need no inference of their own.
/// </summary>
/// <param name="Confidence">
/// From almost 0 to 1. It is low for a vertex that was occluded in this frame, and so has the correction of what hid it.
/// </param>
internal sealed record VertexCorrections(ColourCorrection[] Values, float[] Confidence)
{
    /// <summary>Interpolates towards the next keyframe, weighting each end by its confidence.</summary>
    public void Interpolate(VertexCorrections next, float amount, Span<ColourCorrection> result)
    {
        for (var vertex = 0; vertex < Values.Length; vertex++)
        {
            var (from, to, nextWeight) = (Values[vertex], next.Values[vertex], amount * next.Confidence[vertex]);
            var share = nextWeight / (nextWeight + (1 - amount) * Confidence[vertex]);
            result[vertex] = ColourCorrection.Lerp(from, to, share);
        }
    }
}
