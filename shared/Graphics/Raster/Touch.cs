namespace Reenact.Graphics;

/// <summary>
/// A correction to the mesh round one vertex. It scales and shifts the full-size pixels, and so cannot blur them.
/// </summary>
/// <param name="Tone">What to add to the colour, from 0 to 255, and in W the gain on every colour.</param>
/// <param name="Edge">From -1 to 1: thins or fills the pixels that the outline only partly covers.</param>
internal readonly record struct Touch(Vector4 Tone, float Edge)
{
    public static Touch None => new(Vector4.UnitW, 0);
}
