using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Unwraps each body part into a flat chart whose rows are rings around it, as hems, belts, cuffs and stripes are. The front lies
/// in the middle, and a right limb is mirrored onto its left one's layout.
/// </summary>
internal sealed class CylindricalUnwrap
{
    public const float CellMetres = 0.003f;
    public const float HeadRadius = 0.09f;

    /// <summary>The head's rows start this far above the eyes, measured over the skull.</summary>
    public const float CrownMetres = HeadRadius * MathF.PI / 2;

    // Surface with less skin weight on a part is left off that part's chart.
    private const float LeastWeight = 0.3f;

    // Above the armpits, the torso's rings close in on the neck over a dome of this size.
    private static readonly Vector3 Dome = new(0.17f, 0.16f, 0.11f);

    // In metres: the dome's centre lies this far below the shoulder joints, and this far before the pelvis.
    private const float ChestDrop = 0.08f, ChestForward = 0.015f;

    // In metres: a limb's chart begins this far before its first joint, and a foot's this far above the ankle.
    private const float LimbMargin = 0.05f, FootMargin = 0.06f;

    // A skirt hides the body up to this many metres above the pelvis.
    private const float SkirtTop = 0.03f;

    private readonly ClothedMesh _mesh;
    private readonly Vector3[] _tPose;
    private readonly Vector3[] _rest;
    private readonly Vector3 _chest;
    private readonly float[][] _partWeights;

    public CylindricalUnwrap(ClothedMesh mesh)
    {
        _mesh = mesh;
        _rest = mesh.Bare.Skeleton.Rest;
        _tPose = mesh.Bare.Skin(Pose.TPose(_rest[Joint.Pelvis]));
        var joints = mesh.Bare.Skeleton.ForwardKinematics(mesh.Bare.BindPose);
        _chest = new(0, joints[Joint.LeftShoulder].Position.Y - ChestDrop, joints[Joint.Pelvis].Position.Z + ChestForward);
        var byVertex = Enumerable.Range(0, mesh.VertexCount).Select(PartWeightsOf).ToArray();
        _partWeights = [.. Enumerable.Range(0, BodyParts.Count).Select(part => Array.ConvertAll(byVertex, all => all[part]))];
    }

    /// <summary>A closed skirt is painted as part of the torso, and long hair is drawn, so neither has a chart.</summary>
    public IEnumerable<BodyPart> Parts => Enum.GetValues<BodyPart>()
        .Where(part => part is not (BodyPart.None or >= BodyPart.Hair) && (part != BodyPart.Skirt || IsOpen));

    public BodyRows Rows
    {
        get
        {
            // In metres. The longest top ends below the middle of the thighs, and a shoe's rim is measured from the floor.
            const float ArmpitsBelowChest = 0.04f, BeltAboveHips = 0.06f, CrotchBelowHips = 0.09f;
            const float TopBelowThighs = 0.03f, ShoeRimHeight = 0.036f;
            var (hips, knees) = (_rest[Joint.LeftHip].Y, _rest[Joint.LeftKnee].Y);
            return new(
                Armpits: RowAt(_chest.Y - ArmpitsBelowChest), Belt: RowAt(hips + BeltAboveHips),
                Crotch: RowAt(hips - CrotchBelowHips), LongestTop: RowAt((hips + knees) / 2 - TopBelowThighs),
                Ankles: RowAt(_rest[Joint.LeftAnkle].Y), ShoeRim: RowAt(ShoeRimHeight),
                Hem: _mesh.Hem is { } hem ? RowAt(hem) : 0);
        }
    }

    private bool IsOpen => _mesh.Wrap is { IsOpen: true };

    /// <summary>A point's skin weight on a part's joints, from 0 to 1.</summary>
    public float PartWeight(BodyPart part, SurfacePoint point) => point.Of(_partWeights[(int)part]);

    /// <summary>Samples the photo over a part, a little more finely than its chart's cells.</summary>
    public Chart Gather(BodyPart part, TextureProjection projection)
    {
        // Along a triangle's longest edge. More than one step a cell leaves no cell out.
        const float StepsPerCell = 1.5f;
        const int MostSteps = 40;
        var chart = NewChart(part);
        var counts = new Grid<int>(chart.Width, chart.Height);
        for (var triangle = 0; triangle < _mesh.Triangles.Length / 3; triangle++)
        {
            var middle = SurfacePoint.In(_mesh.Triangles, triangle, new(1 / 3f));
            if (PartWeight(part, middle) < LeastWeight || IsUnderSkirt(middle)
                || !(projection.Faces(middle.A) || projection.Faces(middle.B) || projection.Faces(middle.C)))
                continue;
            Vector2 CellAt(Vector3 weights) => chart.Cell(Place(part, middle with { Weights = weights }));
            var (a, b, c) = (CellAt(Vector3.UnitX), CellAt(Vector3.UnitY), CellAt(Vector3.UnitZ));
            var longestEdge = MathF.Max(Vector2.Distance(a, b), MathF.Max(Vector2.Distance(b, c), Vector2.Distance(c, a)));
            var steps = (int)Math.Clamp(StepsPerCell * longestEdge, 1, MostSteps);
            for (var first = 0; first <= steps; first++)
            {
                for (var second = 0; first + second <= steps; second++)
                {
                    var point = middle with { Weights = new Vector3(first, second, steps - first - second) / steps };
                    var (colour, confidence, label, _) = projection.At(point);
                    var cell = CellAt(point.Weights);
                    chart.Labels.At(cell) = label == Label.Scene ? chart.Labels.At(cell) : label;
                    chart.Colours.At(cell) += colour * confidence;
                    chart.Confidence.At(cell) += confidence;
                    counts.At(cell)++;
                }
            }
        }

        for (var cell = 0; cell < counts.Cells.Length; cell++)
        {
            chart.Colours.Cells[cell] /= chart.Confidence.Cells[cell] + 1e-9f;
            chart.Confidence.Cells[cell] /= Math.Max(counts.Cells[cell], 1);
        }

        return chart;
    }

    /// <summary>Hips and thighs share their place in the chart with the skirt that hides them.</summary>
    private bool IsUnderSkirt(SurfacePoint point) =>
        _mesh.Parts[point.A] is var part && (part == BodyPart.Torso || part.IsLeg()) && !IsOpen
        && point.Of(_mesh.Bare.Vertices).Y is var height && height > _mesh.Hem
        && height < _mesh.Bare.BindPose.Root.Y + SkirtTop;

    private Chart NewChart(BodyPart part)
    {
        // Each part's usual radius, in metres, which sets its chart's width.
        var radius = part switch
        {
            BodyPart.Head => HeadRadius,
            BodyPart.Torso or BodyPart.Skirt => 0.16f,
            _ when part.IsLeg() => 0.07f,
            _ => 0.05f,
        };
        var length = Enumerable.Range(0, _mesh.VertexCount).Where(vertex => _partWeights[(int)part][vertex] > LeastWeight)
            .Max(vertex => Place(part, new(vertex, vertex, vertex, Vector3.UnitX)).Down);
        var (width, height) = ((int)(MathF.Tau * radius / CellMetres), (int)(length / CellMetres) + 1);
        var firstRow = part.IsLeg() || part.IsFoot() ? RowAt(TopOf(part)) : 0;
        return new(part, firstRow, new(width, height), new(width, height), new(width, height));
    }

    private int RowAt(float height) => (int)(UnderDome(new(0, height - _chest.Y, 1), Dome).Down / CellMetres);

    /// <summary>The height at which a leg's or a foot's chart begins.</summary>
    private float TopOf(BodyPart part) =>
        part.IsLeg() ? _rest[Joint.LeftHip].Y + LimbMargin : _rest[Joint.LeftAnkle].Y + FootMargin;

    /// <returns>Radians from the front, and metres from the chart's top.</returns>
    public (float Around, float Down) Place(BodyPart part, SurfacePoint point)
    {
        if (part == BodyPart.Head)
            return UnderDome(point.Of(_mesh.Bare.Vertices) - _mesh.Head.Centre, new(HeadRadius));
        if (part is BodyPart.Torso or BodyPart.Skirt)
            return UnderDome(point.Of(_mesh.Bare.Vertices) - _chest, Dome);

        var at = point.Of(_tPose);
        at.X = MathF.Abs(at.X);
        if (part.IsArm() || part.IsHand())
        {
            var fromRoot = at - _rest[part.IsArm() ? Joint.LeftShoulder : Joint.LeftWrist];
            return (MathF.Atan2(fromRoot.Y, fromRoot.Z), fromRoot.X + LimbMargin);
        }

        // A foot is unwrapped round an upright axis, this share of the way from the ankle to the foot's joint.
        const float FootAxis = 0.2f;
        var axis = part.IsLeg()
            ? (_rest[Joint.LeftHip] + _rest[Joint.LeftKnee] + _rest[Joint.LeftAnkle]) / 3
            : Vector3.Lerp(_rest[Joint.LeftAnkle], _rest[Joint.LeftFoot], FootAxis);
        return (MathF.Atan2(at.X - axis.X, at.Z - axis.Z), TopOf(part) - at.Y);
    }

    private static (float Around, float Down) UnderDome(Vector3 offset, Vector3 dome)
    {
        var unit = offset / dome;
        var rise = offset.Y < 0 ? unit.Y : MathF.Atan2(unit.Y, new Vector2(unit.X, unit.Z).Length());
        return (MathF.Atan2(unit.X, unit.Z), (MathF.PI / 2 - rise) * dome.Y);
    }

    private float[] PartWeightsOf(int vertex)
    {
        // Between these heights above a hem, in metres, a leg's weight passes to the torso.
        const float OnLeg = 0.01f, OnTorso = 0.04f;
        if (_mesh.Parts[vertex] == BodyPart.Hair || (_mesh.Parts[vertex] == BodyPart.Skirt && IsOpen))
            return Array.ConvertAll(Enum.GetValues<BodyPart>(), part => part == _mesh.Parts[vertex] ? 1f : 0);
        var all = BodyParts.Shares(_mesh.Bare.Weights[vertex]);
        // Legs under a skirt wear it too, so a knee that pokes through looks like a bulge in the cloth.
        var underSkirt = _mesh.Parts[vertex] == BodyPart.Skirt ? 1
            : _mesh.Hem is { } hem && !IsOpen ? Easing.SmoothStep(hem + OnLeg, hem + OnTorso, _mesh.Bare.Vertices[vertex].Y)
            : 0;
        foreach (var part in (BodyPart[])[BodyPart.LeftLeg, BodyPart.RightLeg, BodyPart.LeftFoot, BodyPart.RightFoot])
        {
            all[(int)BodyPart.Torso] += all[(int)part] * underSkirt;
            all[(int)part] *= 1 - underSkirt;
        }

        return all;
    }
}
