using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Draws hair where the photo shows none, with the colours, contrast and curl of the hair that it does show.</summary>
internal sealed class HairLook
{
    private const float Highest = 0.18f, BandMetres = 0.025f;
    private const int Bands = 30, LeastPixels = 30;

    // From the top down, since dark roots or bleached ends go all the way round.
    private readonly Grid<Vector3> profile;
    private readonly float contrast, strandMetres;

    /// <param name="scalp">Serves for someone bald.</param>
    public HairLook(Hairstyle style, Reading reading, Vector3 scalp)
    {
        const int Step = 3;
        var subject = reading.Subject;
        var pixels = Array.FindAll(style.Pixels, hair =>
            reading.Matte.Depth.At(hair.Pixel) > 2 + subject.Scale && reading.Labels.At(hair.Pixel) == Label.Hair);
        var usual =
            pixels.Length < 4 * LeastPixels ? scalp : Tone.Median([.. pixels.Select(hair => subject.Colours.At(hair.Pixel))
                .OrderBy(Colours.Luma).Skip(pixels.Length / 6)]);
        var bands = pixels.ToLookup(hair => (int)((Highest - hair.Place.Y) / BandMetres), hair => subject.Colours.At(hair.Pixel))
            .Where(band => band.Count() >= LeastPixels)
            .Select(band => (band.Key, Weight: MathF.Sqrt(band.Count()), Colour: Tone.Median([.. band]))).ToArray();
        profile = new(1, Bands, (_, row) =>
        {
            var sum = bands.Aggregate(new Vector4(usual, 1) * 0.8f, (total, band) =>
                total + new Vector4(band.Colour, 1) * band.Weight / (1 + (band.Key - row) * (band.Key - row)));
            // Much of the difference is shadow, which the back does not share.
            return Vector3.Clamp(sum.AsVector3() / sum.W, 0.75f * usual, 1.8f * usual + new Vector3(10));
        });

        float Change(Vector2 step) =>
            pixels
                .Select(hair => MathF.Abs(Colours.Luma(subject.Colours.At(hair.Pixel + step) - subject.Colours.At(hair.Pixel))))
                .DefaultIfEmpty()
                .Average();
        var (across, down) = (Change(new(Step, 0)), Change(new(0, Step)));
        contrast = pixels.Length < 4 * LeastPixels ? 0.02f : Math.Clamp(1.5f * across / (Colours.Luma(usual) + 25), 0.1f, 0.22f);
        strandMetres = style.Length == Contracts.HairLength.Long
            ? float.Lerp(0.03f, 0.12f, Ramp.Smooth(1, 1.25f, across / (down + 0.01f)))
            : float.Lerp(0.009f, 0.035f, Ramp.Smooth(0.9f, 1.15f, across / (down + 0.01f)));
    }

    /// <summary>Noise of about unit size, drawn out down the head.</summary>
    public float Strands(float around, float down)
    {
        var (sine, cosine) = MathF.SinCos(around + 0.12f * Noise.At(new(around * 2, down * 14, 5)).X);
        // Strands crowd towards the crown, where they would shimmer.
        var ring = new Vector3(sine, 0, cosine) * Unrolling.HeadRadius;
        float Octave(float metres, float length) => Noise.At(ring / metres + Vector3.UnitY * (down / length)).X;
        return (Octave(0.005f, strandMetres) + Octave(0.013f, 1.6f * strandMetres)) * Ramp.Smooth(-0.02f, 0.06f, down)
            + 0.6f * Octave(0.035f, 3 * strandMetres);
    }

    /// <param name="around">Radians from the front of the head.</param>
    /// <param name="down">Metres from the crown, over the skull.</param>
    public Vector3 At(float around, float down)
    {
        var height = MathF.Min(Unrolling.CrownMetres - down, 0.11f);
        var colour = profile.Sample(new(0.5f, (Highest - height) / BandMetres));
        return colour + (colour + new Vector3(12)) * (contrast * Strands(around, down));
    }
}
