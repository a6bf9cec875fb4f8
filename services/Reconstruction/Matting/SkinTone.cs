using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>A person's skin colour, in the photo's light.</summary>
internal readonly record struct SkinTone(Vector3 Colour)
{
    // Around the nose.
    private const float FacePixels = 0.055f * PersonCrop.PixelsPerMetre;

    // The sigma of Similarity, in the units of LumaChroma.OfMaterial.
    private const float Spread = 19;

    /// <summary>A first estimate, from the parser's own cells; null if it sees no face.</summary>
    public static SkinTone? OfFace(PersonCrop crop, Perception.FeatureMap probabilities)
    {
        // About 18 square centimetres, a cheek.
        const int EnoughCells = 40;
        var colours = (from y in Enumerable.Range(0, probabilities.Height)
                       from x in Enumerable.Range(0, probabilities.Width)
                       let pixel = new Vector2(x + 0.5f, y + 0.5f) * HumanParser.Stride
                       where Vector2.Distance(pixel, crop[Nose]) < FacePixels && probabilities[x, y][(int)Label.Skin] > 0.5f
                       select crop.Colours.At(pixel)).ToList();
        return colours.Count < EnoughCells ? null : new(LumaChroma.Median(colours));
    }

    /// <summary>The face's, or that of all their skin when the face is turned away.</summary>
    public static SkinTone Of(PersonCrop crop, LabelMap labels, bool facingAway)
    {
        // Fewer samples are noise, and a brighter green has lost its hue.
        const int EnoughPixels = 60;
        const float BlownOut = 235;

        // The share of the hue that comes from all the skin, and the most red that a tone may have, so that it does not clip.
        const float BodyHue = 0.25f, MostRed = 250;

        // Pixels between samples, and how many fifths of the samples, from the darkest, are taken for shade.
        const int Stride = 2, ShadedFifths = 2;
        var skin = labels.Where(label => label == Label.Skin, Stride).Where(pixel => crop.Colours.At(pixel).Y < BlownOut)
            .ToList();
        var face = skin.FindAll(pixel => !facingAway && Vector2.Distance(pixel, crop[Nose]) < FacePixels);
        if (skin.Count < EnoughPixels)
            return new(Unseen);
        var colours = (face.Count < EnoughPixels ? skin : face).ConvertAll(pixel => crop.Colours.At(pixel));
        // A face is judged by its lit side, but highlights and make-up wash out its hue, which the rest of the skin corrects.
        // It also tells when the whole face lies in shade.
        static Vector3 LitSide(List<Vector3> some) =>
            LumaChroma.Median([.. some.OrderBy(Colours.Luma).Skip(some.Count * ShadedFifths / 5)]);
        static float Lit(List<Vector3> some) => Colours.Luma(LitSide(some));
        var all = skin.ConvertAll(pixel => crop.Colours.At(pixel));
        var lit = MathF.Max(Lit(colours), (Lit(colours) + Lit(all)) / 2);
        static Vector3 Hue(Vector3 colour) => colour / (Colours.Luma(colour) + 1);
        var tone = lit * Vector3.Lerp(Hue(LitSide(colours)), Hue(LitSide(all)), BodyHue);
        return new(tone * MathF.Min(1, MostRed / (tone.X + 1)));
    }

    /// <summary>1 for this skin in any light, falling to 0 for other colours.</summary>
    public float Similarity(Vector3 colour) =>
        LumaChroma.Gaussian(LumaChroma.OfMaterial(Colour) * Leniency, LumaChroma.OfMaterial(colour) * Leniency, Spread);

    // A middling tone, for someone who shows no skin.
    private static Vector3 Unseen => new(200, 156, 132);

    // A face and an arm are often lit very differently.
    private static Vector3 Leniency => new(0.5f, 1, 1);
}
