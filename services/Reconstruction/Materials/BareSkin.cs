using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Skin has the face's tone. Where the photo shows it, its light and detail are kept but softened.</summary>
internal static class BareSkin
{
    // The fractions of the photo's low-frequency light and of its own hue that are kept.
    private const float HandsLight = 0, Light = 0.35f, Hue = 0.25f;

    // In cells, about 3 cm: what varies more slowly is light, and what varies faster is detail.
    private const int LowPassRadius = 10;

    // Detail is limited to this share of the brightness, so a stray shadow or strap leaves no blotch.
    private const float MostDetail = 0.18f;

    // Subsurface scattering makes shadows on skin red. Each channel darkens by this power.
    private static readonly Vector3 Warmth = new(0.8f, 1.08f, 1.18f);

    public static InpaintedRegion Inpaint(MaterialRegion region, SkinTone skin)
    {
        // A pixel that is less like the face than this is a bracelet, a strap or a hard shadow.
        const float LeastSimilarity = 0.04f;
        // A hand hangs in the body's shade in a photo, but is held out in the light in a clip.
        var (colours, tone, light) = (region.Colours, skin.Colour, region.Chart.Part.IsHand() ? HandsLight : Light);
        var typical = colours.Map(colour => skin.Similarity(colour) > LeastSimilarity);
        var weights = new Grid<float>(colours.Width, colours.Height, (x, y) => region.Known[x, y] && typical[x, y] ? 1 : 0);
        var lowPass = colours.NormalisedBlur(weights, LowPassRadius, fade: 1e-5f);
        bool IsSeen(int x, int y) => region.Chart.Confidence[x, region.Top + y] > 0;
        var delit = new Grid<Vector3>(colours.Width, colours.Height, (x, y) =>
            IsSeen(x, y) && lowPass[x, y].X > 1 ? Delit(colours[x, y], lowPass[x, y], tone, light) : tone);
        var gain = new Grid<Vector3>(delit.Width, delit.Height, (x, y) =>
            IsSeen(x, y) ? (delit[x, y] + Vector3.One) / (colours[x, y] + Vector3.One) : Vector3.One);
        return new(MaterialRegion.BlendSeams(Mottled(region, tone), delit, weights), typical, gain);
    }

    /// <summary>
    /// The parser calls a whole foot in a sandal a shoe, but only the straps have the shoe's colour. This
    /// relabels the rest as skin, in place.
    /// </summary>
    public static void RelabelSandals(Chart[] feet, SkinTone skin)
    {
        // Sandals have straps that are unlike skin, and bare ankles, each at least this fraction of the shoes' cells. Otherwise
        // the shoes are tan, or closed.
        const float LikeSkin = 0.25f, UnlikeSkin = LikeSkin / 4, Straps = 0.12f;
        var shoes = feet.SelectMany(foot => foot.SeenWhere((x, y) => foot.Labels[x, y] == Label.Shoe)).ToList();
        if (shoes.Count(colour => skin.Similarity(colour) < UnlikeSkin) < Straps * shoes.Count
            || feet.Sum(foot => foot.Labels.Cells.AsSpan().Count(Label.Skin)) < Straps * shoes.Count)
            return;
        foreach (var foot in feet)
        {
            foreach (var (cell, colour) in foot.Colours.Cells.Index())
            {
                if (foot.Labels.Cells[cell] == Label.Shoe && skin.Similarity(colour) > LikeSkin)
                    foot.Labels.Cells[cell] = Label.Skin;
            }
        }
    }

    public static Vector3 Shaded(Vector3 colour, float light) => colour * Vector3.Exp(Warmth * MathF.Log(light));

    private static Vector3 Delit(Vector3 colour, Vector3 lowPass, Vector3 tone, float light)
    {
        var (luma, around, face) = (Colours.Luma(colour) + 1, Colours.Luma(lowPass) + 1, Colours.Luma(tone) + 1);
        return Shaded(
            Vector3.Lerp(tone, colour * (face / luma), Hue),
            MathF.Pow(around / face, light) * (1 + MostDetail * MathF.Tanh((luma / around - 1) / MostDetail)));
    }

    private static Grid<Vector3> Mottled(MaterialRegion region, Vector3 tone)
    {
        // Unseen skin varies in brightness by this share, in blotches of this size, so that it is not flat.
        const float Mottle = 0.03f, BlotchCells = 9;
        var ring = Enumerable.Range(0, region.Colours.Width).Select(x => MathF.SinCos(region.Chart.Around(x)))
            .Select(angle => new Vector3(angle.Sin, 0, angle.Cos) * region.Colours.Width / MathF.Tau).ToArray();
        return new(region.Colours.Width, region.Colours.Height, (x, y) =>
            region.Wanted[x, y] ? tone * (1 + Mottle * ValueNoise.At((ring[x] + Vector3.UnitY * y) / BlotchCells).X) : tone);
    }
}
