namespace Reenact.Graphics;

/// <summary>
/// The light on the mesh at one vertex, or a correction to it. It scales and shifts the full-size
/// pixels, and so cannot blur them.
/// </summary>
/// <param name="OffsetGain">XYZ is the offset to add to the colour, from 0 to 255. W is the gain on every channel.</param>
/// <param name="Edge">From -1 to 1: lowers or raises the alpha of pixels that the silhouette only partly covers.</param>
internal readonly record struct ColourCorrection(Vector4 OffsetGain, float Edge)
{
    public static ColourCorrection None => new(Vector4.UnitW, 0);

    public static ColourCorrection Gain(float gain) => new(Vector4.UnitW * gain, 0);

    public static ColourCorrection Lerp(in ColourCorrection from, in ColourCorrection to, float share) =>
        new(from.OffsetGain + (to.OffsetGain - from.OffsetGain) * share, from.Edge + (to.Edge - from.Edge) * share);

    /// <summary>Composes two corrections: this one, and then <paramref name="next"/> on its result.</summary>
    public ColourCorrection Then(in ColourCorrection next) =>
        new(OffsetGain * next.OffsetGain.W + (next.OffsetGain with { W = 0 }), Edge + next.Edge);
}
