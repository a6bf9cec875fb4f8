using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Skin has the face's tone. Where the photo shows it, its light and detail are kept but softened.</summary>
internal static class BareSkin
{
    // The shares of the photo's broad light and of its own hue that are kept.
    private const float HandsLight = 0, Light = 0.35f, Hue = 0.25f;

    // In cells, about 3 cm: what varies more slowly is light, and what varies faster is detail.
    private const int BroadRadius = 10;

    // Detail is limited to this share of the brightness, so a stray shadow or strap leaves no blotch.
    private const float MostDetail = 0.18f;

    // Blood shows through skin, so its shadows are red. Each channel darkens by this power.
    private static readonly Vector3 Warmth = new(0.8f, 1.08f, 1.18f);

    public static FilledRegion Fill(MaterialRegion piece, SkinTone skin)
    {
        // A pixel that is less like the face than this is a bracelet, a strap or a hard shadow.
        const float LeastLikeness = 0.04f;
        // A hand hangs in the body's shade in a photo, but is held out in the light in a clip.
        var (colours, tone, light) = (piece.Colours, skin.Colour, piece.Sheet.Part.IsHand() ? HandsLight : Light);
        var typical = colours.Map(colour => skin.Likeness(colour) > LeastLikeness);
        var weights = new Grid<float>(colours.Width, colours.Height, (x, y) => piece.Known[x, y] && typical[x, y] ? 1 : 0);
        var broad = colours.Spread(weights, BroadRadius, fade: 1e-5f);
        var even = new Grid<Vector3>(colours.Width, colours.Height, (x, y) =>
            piece.Sheet.Confidence[x, piece.Top + y] > 0 && broad[x, y].X > 1
                ? Evened(colours[x, y], broad[x, y], tone, light) : tone);
        return new(MaterialRegion.Meet(Mottled(piece, tone), even, weights), typical, new(even.Width, even.Height, (x, y) =>
            piece.Sheet.Confidence[x, piece.Top + y] > 0
                ? (even[x, y] + Vector3.One) / (colours[x, y] + Vector3.One) : Vector3.One));
    }

    /// <summary>
    /// The parser calls a whole foot in a sandal a shoe, whose colour is that of its straps alone. Works in place.
    /// </summary>
    public static void PartFromSandals(Chart[] feet, SkinTone skin)
    {
        // Shoes with a smaller share that is unlike skin are themselves tan, and with less bare ankle above them, closed.
        const float LikeSkin = 0.25f, Straps = 0.12f;
        var shoes = feet.SelectMany(foot => foot.SeenWhere((x, y) => foot.Labels[x, y] == Label.Shoe)).ToList();
        if (shoes.Count(colour => skin.Likeness(colour) < LikeSkin / 4) < Straps * shoes.Count
            || feet.Sum(foot => foot.Labels.Cells.AsSpan().Count(Label.Skin)) < Straps * shoes.Count)
            return;
        foreach (var foot in feet)
        {
            foreach (var (cell, colour) in foot.Colours.Cells.Index())
            {
                if (foot.Labels.Cells[cell] == Label.Shoe && skin.Likeness(colour) > LikeSkin)
                    foot.Labels.Cells[cell] = Label.Skin;
            }
        }
    }

    public static Vector3 Shaded(Vector3 colour, float light) => colour * Vector3.Exp(Warmth * MathF.Log(light));

    private static Vector3 Evened(Vector3 colour, Vector3 broad, Vector3 tone, float light)
    {
        var (luma, around, face) = (Colours.Luma(colour) + 1, Colours.Luma(broad) + 1, Colours.Luma(tone) + 1);
        return Shaded(
            Vector3.Lerp(tone, colour * (face / luma), Hue),
            MathF.Pow(around / face, light) * (1 + MostDetail * MathF.Tanh((luma / around - 1) / MostDetail)));
    }

    private static Grid<Vector3> Mottled(MaterialRegion piece, Vector3 tone)
    {
        const float Mottle = 0.03f, BlotchCells = 9;
        var ring = Enumerable.Range(0, piece.Colours.Width).Select(x => MathF.SinCos(piece.Sheet.Around(x)))
            .Select(way => new Vector3(way.Sin, 0, way.Cos) * piece.Colours.Width / MathF.Tau).ToArray();
        return new(piece.Colours.Width, piece.Colours.Height, (x, y) =>
            piece.Wanted[x, y] ? tone * (1 + Mottle * Noise.At((ring[x] + Vector3.UnitY * y) / BlotchCells).X) : tone);
    }
}
