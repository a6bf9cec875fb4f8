using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of one point of the surface.</summary>
/// <param name="Colour">Without the studio light that rendering adds.</param>
/// <param name="Confidence">That the colour is this point's own, from 0 to 1.</param>
/// <param name="Label">The scene if none shows.</param>
/// <param name="Shown">How far the point lies in view, whatever the pixel is of.</param>
internal readonly record struct ProjectedSample(Vector3 Colour, float Confidence, Label Label, float Shown);

/// <summary>What the photo shows of each point of the surface, and how far that can be believed.</summary>
internal sealed class TextureProjection
{
    // Surface this far behind the nearest, in metres, is hidden by it.
    private const float DepthTolerance = 0.025f;

    // Someone whose thighs are drawn up this far sits, and their lap hides the torso up to this height above the pelvis.
    private const float DrawnUpRadians = 0.8f, LapMetres = 0.06f;

    // From the eyes to the hairline.
    private const float ForeheadMetres = 0.05f;

    // What faces away by more than this cosine is never seen, so no light is taken off it.
    private const float Averted = -0.2f;

    // The photo's own texture fades in over this many pixels from the outline.
    private const float EdgePixels = 2;

    private readonly PersonCrop _subject;
    private readonly Vector3[] _screen, _bare;
    private readonly Grid<float> _depth, _handless;
    private readonly PixelTrust _trust;
    private readonly BodyPart[] _parts;
    private readonly Matte _matte;
    private readonly LabelMap _labels;
    private readonly float[] _facing;
    private readonly float[] _light;
    private readonly float[] _feature;
    private readonly bool _hasOwnFace;
    private readonly float _hairline, _yaw;
    private readonly Vector3 _eye;

    /// <param name="registered">The figure in the photo's pose, with its outline on the matte's.</param>
    public TextureProjection(ParsedPhoto reading, ClothedMesh figure, Pose pose, Vector3[] registered, Camera camera)
    {
        (_subject, _matte, _labels) = (reading.Subject, reading.Matte, reading.Labels);
        _screen = camera.Project(registered);
        (_parts, _hasOwnFace, _bare) = (figure.Parts, figure.HasOwnFace, figure.Bare.Vertices);
        (_yaw, _eye) = (reading.Face?.Yaw ?? 0, figure.Head.Centre + figure.Head.Eye);
        _hairline = figure.Head.Centre.Y + ForeheadMetres;
        // A hand beside the head may be before or behind it, so hands hide nothing here, and trust decides instead.
        var notHands = figure.Triangles.Chunk(3).Where(corners => !_parts[corners[0]].IsHand()).SelectMany(corners => corners);
        _handless = VisibilityMap.Draw(_screen, [.. notHands], camera.Width, camera.Height).Depth;
        var whole = VisibilityMap.Draw(_screen, figure.Triangles, camera.Width, camera.Height);
        (_depth, _trust) = (whole.Depth, new(reading, figure, whole.Triangle));

        var normals = Normals.Of(figure.Rig.Skin(pose), figure.Triangles);
        _light = Array.ConvertAll(normals, normal => normal.Z < Averted ? 1 : StudioLight.Shade(normal, camera));
        IsSeated = figure.Hem is null && Leg.Both.All(leg => Rotations.ToAxisAngle(pose.Rotations[leg.Hip]).X < -DrawnUpRadians);
        _facing = Facing(figure, registered, reading.AlsoSeenFrom);
        _feature = [.. figure.Bare.Vertices.Zip(_parts, (point, part) => part == BodyPart.Head ? figure.Head.Features(point) : 0)];
    }

    /// <summary>Another photo, for what this one does not show.</summary>
    public TextureProjection? Behind { get; init; }

    /// <summary>Matches this photo's exposure to another's.</summary>
    public float Gain { get; init; } = 1;

    /// <summary>Their top then falls into their lap, and hides the hips that it ends above when they stand.</summary>
    public bool IsSeated { get; }

    public bool Faces(int vertex) => _facing[vertex] > 0 || Behind?.Faces(vertex) == true;

    public ProjectedSample At(SurfacePoint point)
    {
        var own = Own(point);
        if (own.Confidence >= 1 || Behind?.At(point) is not { Confidence: > 0 } other)
            return own;
        var share = (1 - own.Confidence) * other.Confidence;
        return new(
            Vector3.Lerp(own.Colour, other.Colour, share / (own.Confidence + share)), own.Confidence + share,
            share > own.Confidence ? other.Label : own.Label, own.Shown);
    }

    private ProjectedSample Own(SurfacePoint point)
    {
        // Cosines. A slanted surface stretches a few pixels over much cloth, which eyes, nose, mouth and shoes are worth.
        const float Grazing = 0.15f, Slanted = 0.26f, Square = 0.46f, Leeway = 0.28f;

        var (slant, precious) = (point.Of(_facing), point.Of(_feature));
        var (at, part) = (point.Of(_screen), _parts[point.A]);
        var pixel = at.AsVector2();
        if (slant <= -Grazing || !_matte.Contains(pixel))
            return default;
        float Visible(Grid<float> nearest) => Easing.SmoothStep(DepthTolerance, DepthTolerance / 2, at.Z - nearest.At(pixel));
        var (label, visible) = (_labels.At(pixel), Visible(_handless));
        if (visible <= 0)
            return default;
        var onPart = visible * float.Lerp(part.MayShow(label) ? _trust.Shows(part, pixel) : 0, 1, precious);
        // But what a fitted face lacks, its other side or plain skin can give.
        var leeway = Leeway
            * (part.IsFoot() ? 0.7f : part is not BodyPart.Head ? 0
            : _hasOwnFace && point.Of(_bare).Y < _hairline ? precious * 0.6f - 0.45f : precious);
        var confidence = onPart * Easing.SmoothStep(Slanted - leeway, Square - leeway, slant) * _trust.IsClean(part, pixel)
            * (part == BodyPart.Head ? OnTurnedFace(point.Of(_bare), slant, label) : 1);
        var colour = _subject.Sample(pixel) * Gain;
        // Brightened no further than the strongest channel allows, or the hue would shift.
        var strongest = MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255;
        return new(
            colour / MathF.Max(float.Lerp(point.Of(_light), 1, precious / 2), strongest), confidence,
            // A label is still of use where its colour would be tinged or stretched.
            confidence > 0 || (onPart > 0.5f && slant > Grazing) ? label : Label.Scene,
            Visible(_depth) * Easing.SmoothStep(-Grazing, Grazing, slant) * Easing.SmoothStep(0, EdgePixels, _matte.Depth.Sample(pixel)));
    }

    /// <summary>
    /// A turned face's far half is better taken from the near one, but for skin that is seen squarely: what is no skin there
    /// lies behind the face's outline.
    /// </summary>
    /// <returns>The share of its confidence that a point of the head keeps.</returns>
    private float OnTurnedFace(Vector3 place, float slant, Label label)
    {
        // Sines of the face's turn, cosines of the surface's slant, and the metres over which the far half fades in.
        const float Frontal = 0.27f, Turned = 0.4f, Oblique = 0.5f, Square = 0.95f, Fade = 0.018f;
        var far = Easing.SmoothStep(Frontal, Turned, MathF.Abs(_yaw)) * Easing.SmoothStep(0, Fade, place.X * MathF.Sign(_yaw))
            * Easing.SmoothStep(_hairline + Fade, _hairline - Fade, place.Y)
            // A mirrored eye would squint.
            * Easing.SmoothStep(Fade / 2, Fade * 3 / 2, Vector3.Distance(place with { X = MathF.Abs(place.X) }, _eye));
        return float.Lerp(1, label is Label.Skin or Label.Glasses ? Easing.SmoothStep(Oblique, Square, slant) : 0, far);
    }

    /// <summary>The cosine between each vertex's normal and its way to the camera.</summary>
    private float[] Facing(ClothedMesh figure, Vector3[] registered, Vector3? secondCamera)
    {
        var graph = new MeshGraph(figure.VertexCount, figure.Triangles);
        var normals = graph.Smooth(Normals.Of(registered, figure.Triangles), 2);
        bool InLap(int vertex) => IsSeated && figure.Parts[vertex] == BodyPart.Torso
            && figure.Bare.Vertices[vertex].Y < figure.Bare.BindPose.Root.Y + LapMetres;
        return
        [
            .. normals.Select((normal, vertex) =>
            {
                var cosine = -Vector3.Dot(Vector3.Normalize(normal), Vector3.Normalize(registered[vertex]));
                if (secondCamera is { } other)
                    cosine = MathF.Min(cosine, Vector3.Dot(Vector3.Normalize(normal), other));
                return InLap(vertex) ? -1 : cosine;
            }),
        ];
    }
}
