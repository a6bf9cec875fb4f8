using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// A colour for every point of the surface: the photo's where it is believed, and else made from the same material.
/// </summary>
internal sealed class TextureCompletion
{
    private readonly ClothedMesh _figure;
    private readonly CylindricalUnwrap _unrolling;
    private readonly Chart[] _sheets;
    private readonly HeadCompletion _head;
    private readonly PaintedChart[] _paint;
    private readonly HandSkin _hands;
    private readonly Sole _sole;

    /// <param name="hair">Given the scalp's colour.</param>
    public TextureCompletion(ClothedMesh figure, TextureProjection projection, SkinTone skin, Hairstyle style, Func<Vector3, HairLook> hair)
    {
        (_figure, _unrolling, _hands) = (figure, new(figure), new(figure));
        _sheets = [.. _unrolling.Parts.AsParallel().AsOrdered().Select(part => _unrolling.Gather(part, projection))];
        BareSkin.PartFromSandals([.. _sheets.Where(sheet => sheet.Part.IsFoot())], skin);
        var rows = _unrolling.Rows;
        _sole = Sole.Of(_sheets.Where(sheet => sheet.Part.IsFoot()));
        var outfit = OutfitReader.Read(_sheets, projection.IsSeated ? rows with { LongestTop = rows.Belt } : rows, figure.Wrap);
        _head = new(_sheets.First(sheet => sheet.Part == BodyPart.Head), figure, skin, style, hair);
        var body = PaintedChart.Of([.. _sheets.Where(sheet => sheet.Part != BodyPart.Head)], outfit, skin);
        var nape = (body[BodyPart.Torso].Colours[0, rows.Armpits / 2], outfit.OuterEnd > 0);
        _paint = Array.ConvertAll(_sheets, sheet => sheet.Part == BodyPart.Head ? _head.Complete(nape) : body[sheet.Part]);
    }

    public bool FaceSeen => _head.FaceSeen;

    public bool IsBald => _head.IsBald;

    /// <summary>Each vertex's material.</summary>
    public Label[] Worn() =>
        [.. _figure.Parts.Select((part, vertex) =>
            part == BodyPart.Hair ? Label.Hair : MaterialAt(new(vertex, vertex, vertex, Vector3.UnitX)))];

    public Label MaterialAt(SurfacePoint point) => Made(point).Material;

    /// <returns>The colour, and the share of it that is the photo's; for long hair, its opacity.</returns>
    public Vector4 At(SurfacePoint point, ProjectedSample sight)
    {
        // Fingers are too thin to fit, so a hand takes only this share of the photo.
        const float OnHands = 0.45f;
        var (part, (material, made, trust, gain)) = (_figure.Parts[point.A], Made(point));
        var seen = sight.Confidence * trust * (part.IsHand() ? OnHands : 1);
        made = part.IsHand() ? _hands.At(point, made)
            : material == Label.Shoe ? _sole.Under(made, point.Of(_figure.Bare.Vertices).Y)
            : made;
        return new(Vector3.Lerp(made, sight.Colour * gain, seen), part == BodyPart.Hair ? HairOpacity(point) : seen);
    }

    /// <summary>Long hair thins out in strands towards its ends and its sides.</summary>
    private float HairOpacity(SurfacePoint point)
    {
        // Densities between which it goes from clear to opaque.
        const float Clear = 0.1f, Opaque = 0.8f;
        var (around, down) = _unrolling.Place(BodyPart.Head, point);
        var (density, strands) = (LongHair.Density(_figure, point), _head.Hair.Strands(around, down));
        return Easing.SmoothStep(Clear, Opaque, density + 1.6f * density * (1 - density) * strands);
    }

    /// <summary>Where two parts meet in one material they blend. Two materials keep a sharp border.</summary>
    private (Label Material, Vector3 Colour, float Trust, Vector3 Gain) Made(SurfacePoint point)
    {
        // A part with a smaller share of a point has no say in it. The second is the depth of a cuff's shadow.
        const float LeastShare = 0.15f, CuffShade = 0.6f;
        if (_figure.Parts[point.A] == BodyPart.Hair && _unrolling.Place(BodyPart.Head, point) is var (around, down))
            return (Label.Hair, _head.Hair.At(around, down), 1, Vector3.One);
        var (first, second, most, next) = (0, 0, 0f, 0f);
        for (var index = 0; index < _sheets.Length; index++)
        {
            var share = _unrolling.Share(_sheets[index].Part, point) - LeastShare;
            if (share > most)
                (first, most, second, next) = (index, share, first, most);
            else if (share > next)
                (second, next) = (index, share);
        }

        (Label Material, Vector3 Colour, float Trust, Vector3 Gain) On(int index) =>
            (_paint[index], _sheets[index].Cell(_unrolling.Place(_sheets[index].Part, point))) is var (own, cell)
                ? (own.Materials.At(cell), own.Colours.Sample(cell), own.Trust.Sample(cell), own.Gain.Sample(cell))
                : default;
        var one = On(first);
        if (next <= 0)
            return one;
        var (other, blend) = (On(second), next * next / (most * most + next * next));
        // A cuff or a collar casts a shadow on the skin that comes out of it.
        if (other.Material != one.Material)
            return one with { Colour = one.Colour * (one.Material == Label.Skin ? 1 - CuffShade * blend : 1) };
        return (
            one.Material, Vector3.Lerp(one.Colour, other.Colour, blend), float.Lerp(one.Trust, other.Trust, blend),
            Vector3.Lerp(one.Gain, other.Gain, blend));
    }
}
