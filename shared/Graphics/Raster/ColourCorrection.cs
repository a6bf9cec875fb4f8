namespace Reenact.Graphics;

/// <summary>
/// The light on the mesh, or a correction to it, round one vertex. It scales and shifts the full-size pixels, and so cannot blur
/// them.
/// </summary>
/// <param name="Tone">What to add to the colour, from 0 to 255, and in W the gain on every colour.</param>
/// <param name="Edge">From -1 to 1: thins or fills the pixels that the outline only partly covers.</param>
internal readonly record struct ColourCorrection(Vector4 Tone, float Edge)
{
    public static ColourCorrection None => new(Vector4.UnitW, 0);

    public static ColourCorrection Gain(float gain) => new(Vector4.UnitW * gain, 0);

    public static ColourCorrection Lerp(in ColourCorrection from, in ColourCorrection to, float share) =>
        new(from.Tone + (to.Tone - from.Tone) * share, from.Edge + (to.Edge - from.Edge) * share);

    /// <summary>This, and another on its result.</summary>
    public ColourCorrection Then(in ColourCorrection next) => new(Tone * next.Tone.W + (next.Tone with { W = 0 }), Edge + next.Edge);
}
