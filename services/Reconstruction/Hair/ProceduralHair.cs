using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A procedural texture for unseen hair, with the colours, contrast and curl of the hair that the photo shows.</summary>
internal sealed class ProceduralHair
{
    // Colours are gathered in bands of this many metres, from this far above the eyes.
    private const float BandMetres = 0.025f, Highest = 0.18f;
    private const int Bands = 30;

    // With fewer samples than these, a band's colour or the whole head's cannot be estimated.
    private const int MinSamplesInBand = 30, MinSamples = 120;

    // Colour by height, since dark roots or bleached ends go all the way round.
    private readonly Grid<Vector3> _profile;
    private readonly float _contrast, _strandMetres;

    /// <param name="scalp">The colour to use for someone bald.</param>
    public ProceduralHair(Hairstyle style, ParsedPhoto parsed, Vector3 scalp)
    {
        // The step in pixels over which strands are measured.
        const int Step = 3;

        // Ratios of the horizontal luma gradient to the vertical one, for curly hair and for straight.
        const float Curly = 0.95f, Straight = 1.2f;

        // Counts of samples, between which hair goes from a thin cap round the face to a full head.
        const float Cropped = 500, Full = 2500;
        var crop = parsed.Crop;
        var pixels = Array.FindAll(style.Pixels, hair =>
            Hairstyle.IsClear(parsed, hair.Pixel) && parsed.Labels.At(hair.Pixel) == Label.Hair);
        // What is labelled hair takes in some forehead and the sky's shine, both paler. The less hair, the more that counts.
        var fullness = Easing.SmoothStep(Cropped, Full, pixels.Length);
        var typical = pixels.Length < MinSamples ? scalp
            : Typical(pixels.Select(hair => crop.Colours.At(hair.Pixel)), float.Lerp(0.15f, 0.55f, fullness));
        var bands = pixels.ToLookup(hair => (int)((Highest - hair.Place.Y) / BandMetres), hair => crop.Colours.At(hair.Pixel))
            .Where(band => band.Count() >= MinSamplesInBand)
            .Select(band => (band.Key, Weight: fullness * MathF.Sqrt(band.Count()), Colour: Typical(band, 0.45f))).ToArray();
        _profile = new(1, Bands, (_, row) =>
        {
            var sum = bands.Aggregate(new Vector4(typical, 1) * 0.8f, (total, band) =>
                total + new Vector4(band.Colour, 1) * band.Weight / (1 + (band.Key - row) * (band.Key - row)));
            // Much of the difference is shadow or shine, which the back does not share.
            var colour = sum.AsVector3() / sum.W;
            var ratio = (Colours.Luma(colour) + 1) / (Colours.Luma(typical) + 1);
            return Vector3.Lerp(colour / ratio, typical, 0.5f) * Math.Clamp(ratio, 0.75f, float.Lerp(1, 1.7f, fullness));
        });

        float MeanDifference(Vector2 step) => pixels
            .Select(hair => MathF.Abs(Colours.Luma(crop.Colours.At(hair.Pixel + step) - crop.Colours.At(hair.Pixel))))
            .DefaultIfEmpty()
            .Average();
        var (across, down) = (MeanDifference(new(Step, 0)), MeanDifference(new(0, Step)));
        _contrast = pixels.Length < MinSamples
            ? 0.02f
            : Math.Clamp(1.5f * across / (Colours.Luma(typical) + 25), 0.1f, 0.22f);
        _strandMetres = float.Lerp(0.009f, 0.035f, Easing.SmoothStep(Curly, Straight, across / (down + 0.01f)))
            * (style.Length == HairLength.Long ? 3.4f : 1);
    }

    /// <summary>Three octaves of anisotropic noise of about unit amplitude, stretched down the head.</summary>
    public float Strands(float around, float down)
    {
        // Strands crowd towards the crown, where they would alias, so they fade in between these metres from it.
        const float Crown = -0.02f, Clear = 0.06f;
        var (sine, cosine) = MathF.SinCos(around + 0.12f * ValueNoise.At(new(around * 2, down * 14, 5)).X);
        var ring = new Vector3(sine, 0, cosine) * CylindricalUnwrap.HeadRadius;
        float Octave(float metres, float length) => ValueNoise.At(ring / metres + Vector3.UnitY * (down / length)).X;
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
        // The excess of blue or green over red, in 8-bit levels, between which it goes from the sky's reflection to a dye.
        const float Sky = 25, Dyed = 45;
        var ordered = colours.OrderBy(Colours.Luma).ToArray();
        var colour = ordered.Skip((int)((quantile - 0.1f) * ordered.Length)).Take(ordered.Length / 5).Aggregate(Vector3.Add)
            / (ordered.Length / 5);
        var warm = Vector3.Min(colour, colour.X * new Vector3(1, 0.95f, 0.92f));
        return Vector3.Lerp(warm, colour, Easing.SmoothStep(Sky, Dyed, MathF.Max(colour.Y, colour.Z) - colour.X));
    }
}
