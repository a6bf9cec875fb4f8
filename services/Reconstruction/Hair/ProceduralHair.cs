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

        // The quantiles of luma that give the colour of a thin cap, of a full head, and of one band.
        const float CroppedQuantile = 0.15f, FullQuantile = 0.55f, BandQuantile = 0.45f;

        // The whole head's colour has this weight in each band's mean, and then gives this share of its hue.
        const float TypicalWeight = 0.8f, TypicalHueShare = 0.5f;

        // The limits on a band's luma, as a ratio to the whole head's. Only a full head may be as pale as that.
        const float Darkest = 0.75f, Palest = 1.7f;

        // Contrast is the gain times the horizontal gradient, over the luma plus an offset in 8-bit levels.
        const float ContrastGain = 1.5f, LumaOffset = 25, MinContrast = 0.1f, MaxContrast = 0.22f, ScalpContrast = 0.02f;

        // The length of a strand in the noise, and how many times longer it is in long hair.
        const float CurlyMetres = 0.009f, StraightMetres = 0.035f, LongStretch = 3.4f;
        var crop = parsed.Crop;
        var pixels = Array.FindAll(style.Pixels, hair =>
            Hairstyle.IsClear(parsed, hair.Pixel) && parsed.Labels.At(hair.Pixel) == Label.Hair);
        // What is labelled hair takes in some forehead and the sky's shine, both paler. The less hair, the more that counts.
        var fullness = Easing.SmoothStep(Cropped, Full, pixels.Length);
        var typical = pixels.Length < MinSamples ? scalp
            : Typical(pixels.Select(hair => crop.Colours.At(hair.Pixel)), float.Lerp(CroppedQuantile, FullQuantile, fullness));
        var bands = pixels.ToLookup(hair => (int)((Highest - hair.Place.Y) / BandMetres), hair => crop.Colours.At(hair.Pixel))
            .Where(band => band.Count() >= MinSamplesInBand)
            .Select(band => (band.Key, Weight: fullness * MathF.Sqrt(band.Count()), Colour: Typical(band, BandQuantile)))
            .ToArray();
        _profile = new(1, Bands, (_, row) =>
        {
            var sum = bands.Aggregate(new Vector4(typical, 1) * TypicalWeight, (total, band) =>
                total + new Vector4(band.Colour, 1) * band.Weight / (1 + (band.Key - row) * (band.Key - row)));
            // Much of the difference is shadow or shine, which the back does not share.
            var colour = sum.AsVector3() / sum.W;
            var ratio = (Colours.Luma(colour) + 1) / (Colours.Luma(typical) + 1);
            return Vector3.Lerp(colour / ratio, typical, TypicalHueShare)
                * Math.Clamp(ratio, Darkest, float.Lerp(1, Palest, fullness));
        });

        float MeanDifference(Vector2 step) => pixels
            .Select(hair => MathF.Abs(Colours.Luma(crop.Colours.At(hair.Pixel + step) - crop.Colours.At(hair.Pixel))))
            .DefaultIfEmpty()
            .Average();
        var (across, down) = (MeanDifference(new(Step, 0)), MeanDifference(new(0, Step)));
        _contrast = pixels.Length < MinSamples
            ? ScalpContrast
            : Math.Clamp(ContrastGain * across / (Colours.Luma(typical) + LumaOffset), MinContrast, MaxContrast);
        _strandMetres = float.Lerp(CurlyMetres, StraightMetres, Easing.SmoothStep(Curly, Straight, across / (down + 0.01f)))
            * (style.Length == HairLength.Long ? LongStretch : 1);
    }

    /// <summary>Three octaves of anisotropic noise of about unit amplitude, stretched down the head.</summary>
    public float Strands(float around, float down)
    {
        // Strands crowd towards the crown, where they would alias, so they fade in between these metres from it.
        const float Crown = -0.02f, Clear = 0.06f;

        // Strands wave sideways, by noise with this many cells to a radian round the head and to a metre down it.
        const float WaveRadians = 0.12f, WavesAround = 2, WavesDown = 14, WaveSeed = 5;

        // The octaves' widths in metres, the wider ones' lengths in strands, and the widest one's amplitude.
        const float Fine = 0.005f, Medium = 0.013f, Coarse = 0.035f, MediumLength = 1.6f, CoarseLength = 3, CoarseWeight = 0.6f;
        var (sine, cosine) = MathF.SinCos(
            around + WaveRadians * ValueNoise.At(new(around * WavesAround, down * WavesDown, WaveSeed)).X);
        var ring = new Vector3(sine, 0, cosine) * CylindricalUnwrap.HeadRadius;
        float Octave(float metres, float length) => ValueNoise.At(ring / metres + Vector3.UnitY * (down / length)).X;
        return (Octave(Fine, _strandMetres) + Octave(Medium, MediumLength * _strandMetres))
            * Easing.SmoothStep(Crown, Clear, down)
            + CoarseWeight * Octave(Coarse, CoarseLength * _strandMetres);
    }

    /// <param name="around">Radians from the front of the head.</param>
    /// <param name="down">Metres from the crown, over the skull.</param>
    public Vector3 At(float around, float down)
    {
        // The top of the skull, in metres above the eyes.
        const float SkullTop = 0.11f;

        // Added to the colour that strands modulate, in 8-bit levels, so that they show in black hair.
        const float Sheen = 12;
        var height = MathF.Min(CylindricalUnwrap.CrownMetres - down, SkullTop);
        var colour = _profile.Sample(new(0.5f, (Highest - height) / BandMetres));
        return colour + (colour + new Vector3(Sheen)) * (_contrast * Strands(around, down));
    }

    /// <summary>
    /// The colour round a quantile of luma. Melanin is never blue, so a slight blue is the sky's, and is taken off.
    /// </summary>
    private static Vector3 Typical(IEnumerable<Vector3> colours, float quantile)
    {
        // The excess of blue or green over red, in 8-bit levels, between which it goes from the sky's reflection to a dye.
        const float Sky = 25, Dyed = 45;

        // The most green and blue that undyed hair has, as shares of its red.
        const float MaxGreen = 0.95f, MaxBlue = 0.92f;

        // The mean is of one in WindowRatio of the colours, from HalfWindow below the quantile.
        const int WindowRatio = 5;
        const float HalfWindow = 0.1f;
        var ordered = colours.OrderBy(Colours.Luma).ToArray();
        var count = ordered.Length / WindowRatio;
        var colour = ordered.Skip((int)((quantile - HalfWindow) * ordered.Length)).Take(count).Aggregate(Vector3.Add) / count;
        var warm = Vector3.Min(colour, colour.X * new Vector3(1, MaxGreen, MaxBlue));
        return Vector3.Lerp(warm, colour, Easing.SmoothStep(Sky, Dyed, MathF.Max(colour.Y, colour.Z) - colour.X));
    }
}
