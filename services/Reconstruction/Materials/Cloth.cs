using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The pieces that share a <see cref="Swatch"/>, and what they may borrow from others.</summary>
internal sealed class Cloth
{
    private readonly Piece[] pieces;
    private readonly Label material;
    private readonly int cells;
    private readonly Vector3 mean;
    private readonly float spread;

    private Cloth(Piece[] pieces)
    {
        // Added to a spread, so that two calm cloths count as alike.
        const float Calm = 8;
        var colours = Swatch.Telling(this.pieces = pieces);
        (material, cells) = (pieces[0].Material, colours.Count);
        mean = colours.Aggregate(Vector3.Zero, Vector3.Add) / Math.Max(cells, 1);
        spread = Calm + colours.Sum(colour => Tone.Distance(colour, mean)) / Math.Max(cells, 1);
    }

    public static Dictionary<Piece, Swatch> Swatches(IEnumerable<Piece> pieces)
    {
        // Sleeves may be of another cloth than the body, and what the parser calls a boot may be a sock above a shoe.
        static bool IsApart(Piece piece) => piece.Material == Label.Shoe ? piece.Sheet.Part.IsFoot() : piece.Sheet.Part.IsArm();
        var all = pieces.GroupBy(piece => (piece.Material, IsApart(piece))).Select(kind => new Cloth([.. kind])).ToArray();
        return all.AsParallel().Select(own => (own.pieces, Swatch: new Swatch(own.pieces, own.Borrow(all))))
            .SelectMany(cloth => cloth.pieces.Select(piece => (piece, cloth.Swatch))).ToArray().ToDictionary();
    }

    /// <summary>The same cloth elsewhere, whatever the parser calls it there, or a stand-in if little of this shows.</summary>
    private Piece[] Borrow(Cloth[] all)
    {
        // So few cells may all be a lock of hair or a scarf that the parser has missed: 100 square centimetres, or 20.
        var sliver = pieces[0].Sheet.Part == BodyPart.Torso && material is Label.Top or Label.Outer ? 1100 : 220;
        var others = all.Where(other => other != this && other.cells > 0).ToArray();
        Label[] standIns = material switch
        {
            Label.Top or Label.Outer when cells == 0 => [material, Label.Top, Label.Outer, Label.Skirt],
            Label.Skirt when cells == 0 => [Label.Trousers, Label.Top, Label.Outer],
            Label.Trousers or Label.Hose when cells == 0 => [Label.Trousers, Label.Hose],
            _ => [material],
        };
        var standIn = standIns.SelectMany(label => others.Where(other => other.material == label)).FirstOrDefault();
        return (cells < sliver && standIn?.cells > cells)
            ? standIn.pieces : [.. others.Where(IsLike).SelectMany(other => other.pieces)];
    }

    private bool IsLike(Cloth other)
    {
        // Sleeves are of their garment's cloth, in whatever light, unless they clearly differ.
        var (sameColour, sameContrast) = material == other.material ? (0.2f, 2) : (0.55f, 1.5f);
        return cells > 0 && material.IsWrap() && other.material.IsWrap() && Tone.Matches(mean, other.mean) > sameColour
            && MathF.Max(spread / other.spread, other.spread / spread) < sameContrast;
    }
}
