using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// A colour for every point of the surface: the photo's where it is trusted, and else inpainted from the same material.
/// </summary>
internal sealed class TextureInpainting
{
    private readonly ClothedMesh _mesh;
    private readonly CylindricalUnwrap _unwrap;
    private readonly Chart[] _charts;
    private readonly HeadInpainting _head;
    private readonly PaintedChart[] _painted;
    private readonly HandSkin _hands;
    private readonly Sole _sole;

    /// <param name="hair">Given the scalp's colour.</param>
    public TextureInpainting(
        ClothedMesh mesh, TextureProjection projection, SkinTone skin, Hairstyle style, Func<Vector3, ProceduralHair> hair)
    {
        (_mesh, _unwrap, _hands) = (mesh, new(mesh), new(mesh));
        _charts = [.. _unwrap.Parts.AsParallel().AsOrdered().Select(part => _unwrap.Gather(part, projection))];
        BareSkin.RelabelSandals([.. _charts.Where(chart => chart.Part.IsFoot())], skin);
        var rows = _unwrap.Rows;
        _sole = Sole.Of(_charts.Where(chart => chart.Part.IsFoot()));
        var outfit = OutfitReader.Read(_charts, projection.IsSeated ? rows with { LongestTop = rows.Belt } : rows, mesh.Wrap);
        _head = new(_charts.First(chart => chart.Part == BodyPart.Head), mesh, skin, style, hair);
        var body = PaintedChart.Of([.. _charts.Where(chart => chart.Part != BodyPart.Head)], outfit, skin);
        var nape = (body[BodyPart.Torso].Colours[0, rows.Armpits / 2], outfit.OuterEnd > 0);
        _painted = Array.ConvertAll(_charts, chart => chart.Part == BodyPart.Head ? _head.Complete(nape) : body[chart.Part]);
    }

    public bool FaceSeen => _head.FaceSeen;

    public bool IsBald => _head.IsBald;

    /// <summary>Each vertex's material.</summary>
    public Label[] Worn() =>
        [.. _mesh.Parts.Select((part, vertex) =>
            part == BodyPart.Hair ? Label.Hair : MaterialAt(new(vertex, vertex, vertex, Vector3.UnitX)))];

    public Label MaterialAt(SurfacePoint point) => Synthesised(point).Material;

    /// <returns>The colour, and the share of it that is the photo's; for long hair, its opacity.</returns>
    public Vector4 At(SurfacePoint point, ProjectedSample sample)
    {
        // Fingers are too thin to fit, so a hand takes only this share of the photo.
        const float OnHands = 0.45f;
        var (part, (material, synthesised, trust, gain)) = (_mesh.Parts[point.A], Synthesised(point));
        var seen = sample.Confidence * trust * (part.IsHand() ? OnHands : 1);
        synthesised = part.IsHand() ? _hands.At(point, synthesised)
            : material == Label.Shoe ? _sole.Under(synthesised, point.Of(_mesh.Bare.Vertices).Y)
            : synthesised;
        return new(Vector3.Lerp(synthesised, sample.Colour * gain, seen), part == BodyPart.Hair ? HairOpacity(point) : seen);
    }

    /// <summary>Long hair thins out in strands towards its ends and its sides.</summary>
    private float HairOpacity(SurfacePoint point)
    {
        // Densities between which it goes from clear to opaque.
        const float Clear = 0.1f, Opaque = 0.8f;

        // How far strands shift the density where it is partial, which frays the edge.
        const float Fraying = 1.6f;
        var (around, down) = _unwrap.Place(BodyPart.Head, point);
        var (density, strands) = (LongHair.Density(_mesh, point), _head.Hair.Strands(around, down));
        return Easing.SmoothStep(Clear, Opaque, density + Fraying * density * (1 - density) * strands);
    }

    /// <summary>Where two parts meet in one material they blend. Two materials keep a sharp border.</summary>
    private (Label Material, Vector3 Colour, float Trust, Vector3 Gain) Synthesised(SurfacePoint point)
    {
        // A part with a smaller weight at a point is ignored there.
        const float LeastShare = 0.15f;

        // How much a cuff's shadow darkens the skin.
        const float CuffShade = 0.6f;
        if (_mesh.Parts[point.A] == BodyPart.Hair && _unwrap.Place(BodyPart.Head, point) is var (around, down))
            return (Label.Hair, _head.Hair.At(around, down), 1, Vector3.One);
        var (first, second, most, next) = (0, 0, 0f, 0f);
        for (var index = 0; index < _charts.Length; index++)
        {
            var share = _unwrap.PartWeight(_charts[index].Part, point) - LeastShare;
            if (share > most)
                (first, most, second, next) = (index, share, first, most);
            else if (share > next)
                (second, next) = (index, share);
        }

        (Label Material, Vector3 Colour, float Trust, Vector3 Gain) On(int index) =>
            (_painted[index], _charts[index].Cell(_unwrap.Place(_charts[index].Part, point))) is var (own, cell)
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
