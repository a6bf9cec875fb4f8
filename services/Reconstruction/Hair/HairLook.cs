using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Draws hair where the photo shows none, with the colours, contrast and curl of the hair that it does show.</summary>
internal sealed class HairLook
{
    // Colours are gathered in bands of this many metres, from this far above the eyes.
    private const float BandMetres = 0.025f, Highest = 0.18f;
    private const int Bands = 30;

    // Fewer samples than these tell nothing of a band, and of the whole head.
    private const int LeastInBand = 30, LeastInAll = 120;

    // From the top down, since dark roots or bleached ends go all the way round.
    private readonly Grid<Vector3> _profile;
    private readonly float _contrast, _strandMetres;

    /// <param name="scalp">Serves for someone bald.</param>
    public HairLook(Hairstyle style, ParsedPhoto reading, Vector3 scalp)
    {
        // The step in pixels over which strands are measured.
        const int Step = 3;

        // Strands change this many times more across than down, from curly to straight.
        const float Curly = 0.95f, Straight = 1.2f;

        // Hair of fewer samples than the first is a cap round the face, and of more than the second, a full head.
        const float Cropped = 500, Full = 2500;
        var subject = reading.Subject;
        var pixels = Array.FindAll(style.Pixels, hair =>
            Hairstyle.IsClear(reading, hair.Pixel) && reading.Labels.At(hair.Pixel) == Label.Hair);
        // What is labelled hair takes in some forehead and the sky's shine, both paler. The less hair, the more that counts.
        var fullness = Easing.SmoothStep(Cropped, Full, pixels.Length);
        var usual = pixels.Length < LeastInAll ? scalp
            : Typical(pixels.Select(hair => subject.Colours.At(hair.Pixel)), float.Lerp(0.15f, 0.55f, fullness));
        var bands = pixels.ToLookup(hair => (int)((Highest - hair.Place.Y) / BandMetres), hair => subject.Colours.At(hair.Pixel))
            .Where(band => band.Count() >= LeastInBand)
            .Select(band => (band.Key, Weight: fullness * MathF.Sqrt(band.Count()), Colour: Typical(band, 0.45f))).ToArray();
        _profile = new(1, Bands, (_, row) =>
        {
            var sum = bands.Aggregate(new Vector4(usual, 1) * 0.8f, (total, band) =>
                total + new Vector4(band.Colour, 1) * band.Weight / (1 + (band.Key - row) * (band.Key - row)));
            // Much of the difference is shadow or shine, which the back does not share.
            var colour = sum.AsVector3() / sum.W;
            var ratio = (Colours.Luma(colour) + 1) / (Colours.Luma(usual) + 1);
            return Vector3.Lerp(colour / ratio, usual, 0.5f) * Math.Clamp(ratio, 0.75f, float.Lerp(1, 1.7f, fullness));
        });

        float Change(Vector2 step) =>
            pixels
                .Select(hair => MathF.Abs(Colours.Luma(subject.Colours.At(hair.Pixel + step) - subject.Colours.At(hair.Pixel))))
                .DefaultIfEmpty()
                .Average();
        var (across, down) = (Change(new(Step, 0)), Change(new(0, Step)));
        _contrast = pixels.Length < LeastInAll ? 0.02f : Math.Clamp(1.5f * across / (Colours.Luma(usual) + 25), 0.1f, 0.22f);
        _strandMetres = float.Lerp(0.009f, 0.035f, Easing.SmoothStep(Curly, Straight, across / (down + 0.01f)))
            * (style.Length == HairLength.Long ? 3.4f : 1);
    }

    /// <summary>Noise of about unit size, drawn out down the head.</summary>
    public float Strands(float around, float down)
    {
        // Strands crowd towards the crown, where they would shimmer, so they fade in between these metres from it.
        const float Crown = -0.02f, Clear = 0.06f;
        var (sine, cosine) = MathF.SinCos(around + 0.12f * Noise.At(new(around * 2, down * 14, 5)).X);
        var ring = new Vector3(sine, 0, cosine) * CylindricalUnwrap.HeadRadius;
        float Octave(float metres, float length) => Noise.At(ring / metres + Vector3.UnitY * (down / length)).X;
        return (Octave(0.005f, _strandMetres) + Octave(0.013f, 1.6f * _strandMetres)) * Easing.SmoothStep(Crown, Clear, down)
            + 0.6f * Octave(0.035f, 3 * _strandMetres);
    }

    /// <param name="around">Radians from the front of the head.</param>
    /// <param name="down">Metres from the crown, over the skull.</param>
    public Vector3 At(float around, float down)
    {
        var height = MathF.Min(CylindricalUnwrap.CrownMetres - down, 0.11f);
        var colour = _profile.Sample(new(0.5f, (Highest - height) / BandMetres));
        return colour + (colour + new Vector3(12)) * (_contrast * Strands(around, down));
    }

    /// <summary>
    /// The colour round a quantile of luma. Melanin is never blue, so a slight blue is the sky's, and is taken off.
    /// </summary>
    private static Vector3 Typical(IEnumerable<Vector3> colours, float quantile)
    {
        // Blue over red, in levels. From the second, it is a dye.
        const float Sky = 25, Dyed = 45;
        var ordered = colours.OrderBy(Colours.Luma).ToArray();
        var colour = ordered.Skip((int)((quantile - 0.1f) * ordered.Length)).Take(ordered.Length / 5).Aggregate(Vector3.Add)
            / (ordered.Length / 5);
        var warm = Vector3.Min(colour, colour.X * new Vector3(1, 0.95f, 0.92f));
        return Vector3.Lerp(warm, colour, Easing.SmoothStep(Sky, Dyed, MathF.Max(colour.Y, colour.Z) - colour.X));
    }
}
