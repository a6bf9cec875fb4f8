using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of one point of the surface.</summary>
/// <param name="Colour">Without the studio light that rendering adds.</param>
/// <param name="Confidence">That the colour is this point's own, from 0 to 1.</param>
/// <param name="Label">The scene if none shows.</param>
/// <param name="Shown">The point's visibility, from 0 to 1, whatever its pixel shows.</param>
internal readonly record struct ProjectedSample(Vector3 Colour, float Confidence, Label Label, float Shown);

/// <summary>Projective texturing: what the photo shows of each point of the surface, and how far that can be trusted.</summary>
internal sealed class TextureProjection
{
    // The depth test's tolerance, in metres: surface this far behind the nearest is occluded.
    private const float DepthTolerance = 0.025f;

    // Someone whose thighs are drawn up this far sits, and their lap hides the torso up to this height above the pelvis.
    private const float DrawnUpRadians = 0.8f, LapMetres = 0.06f;

    // From the eyes to the hairline.
    private const float ForeheadMetres = 0.05f;

    // What faces away by more than this cosine is never seen, so no light is taken off it.
    private const float BackFacing = -0.2f;

    // The photo's own texture fades in over this many pixels from the silhouette.
    private const float EdgePixels = 2;

    private readonly PersonCrop _crop;
    private readonly Vector3[] _screen, _bare;
    private readonly Grid<float> _depth, _depthWithoutHands;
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

    /// <param name="registered">The mesh in the photo's pose, with its silhouette on the matte's.</param>
    public TextureProjection(ParsedPhoto parsed, ClothedMesh mesh, Pose pose, Vector3[] registered, Camera camera)
    {
        (_crop, _matte, _labels) = (parsed.Crop, parsed.Matte, parsed.Labels);
        _screen = camera.Project(registered);
        (_parts, _hasOwnFace, _bare) = (mesh.Parts, mesh.HasOwnFace, mesh.Bare.Vertices);
        (_yaw, _eye) = (parsed.Face?.Yaw ?? 0, mesh.Head.Centre + mesh.Head.Eye);
        _hairline = mesh.Head.Centre.Y + ForeheadMetres;
        // A hand beside the head may be before or behind it, so hands are left out of this depth test, and PixelTrust decides.
        var notHands = mesh.Triangles.Chunk(3).Where(corners => !_parts[corners[0]].IsHand()).SelectMany(corners => corners);
        _depthWithoutHands = VisibilityMap.Draw(_screen, [.. notHands], camera.Width, camera.Height).Depth;
        var whole = VisibilityMap.Draw(_screen, mesh.Triangles, camera.Width, camera.Height);
        (_depth, _trust) = (whole.Depth, new(parsed, mesh, whole.Triangle));

        var normals = Normals.Of(mesh.Rig.Skin(pose), mesh.Triangles);
        _light = Array.ConvertAll(normals, normal => normal.Z < BackFacing ? 1 : StudioLight.Shade(normal, camera));
        IsSeated = mesh.Hem is null && Leg.Both.All(leg => Rotations.ToAxisAngle(pose.Rotations[leg.Hip]).X < -DrawnUpRadians);
        _facing = Facing(mesh, registered, parsed.AlsoSeenFrom);
        _feature = [.. mesh.Bare.Vertices.Zip(_parts, (point, part) => part == BodyPart.Head ? mesh.Head.Features(point) : 0)];
    }

    /// <summary>Another photo, for what this one does not show.</summary>
    public TextureProjection? Behind { get; init; }

    /// <summary>Matches this photo's exposure to another's.</summary>
    public float Gain { get; init; } = 1;

    /// <summary>
    /// A seated person's top falls into their lap and hides their hips, although it ends above them when they stand.
    /// </summary>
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
        // Cosines between the normal and the view. A slanted surface stretches a few pixels over much cloth, so it is not used.
        const float Grazing = 0.15f, Slanted = 0.26f, Square = 0.46f;

        // Eyes, nose, mouth and shoes are worth keeping even when stretched, so their thresholds are up to this much lower.
        const float Leeway = 0.28f;

        // Shares of that leeway: a shoe's, what a fitted face loses all over, and what its features win back.
        const float ShoeShare = 0.7f, FittedLoss = 0.45f, FittedFeatureShare = 0.6f;

        var (cosine, feature) = (point.Of(_facing), point.Of(_feature));
        var (at, part) = (point.Of(_screen), _parts[point.A]);
        var pixel = at.AsVector2();
        if (cosine <= -Grazing || !_matte.Contains(pixel))
            return default;
        float Visible(Grid<float> nearest) => Easing.SmoothStep(DepthTolerance, DepthTolerance / 2, at.Z - nearest.At(pixel));
        var (label, visible) = (_labels.At(pixel), Visible(_depthWithoutHands));
        if (visible <= 0)
            return default;
        var onPart = visible * float.Lerp(part.MayShow(label) ? _trust.Shows(part, pixel) : 0, 1, feature);
        // A fitted face is held to stricter thresholds, as its other side or plain skin can supply what is rejected.
        var leeway = Leeway
            * (part.IsFoot() ? ShoeShare : part is not BodyPart.Head ? 0
            : _hasOwnFace && point.Of(_bare).Y < _hairline ? feature * FittedFeatureShare - FittedLoss : feature);
        var confidence = onPart * Easing.SmoothStep(Slanted - leeway, Square - leeway, cosine) * _trust.IsClean(part, pixel)
            * (part == BodyPart.Head ? OnTurnedFace(point.Of(_bare), cosine, label) : 1);
        var colour = _crop.Sample(pixel) * Gain;
        // Brightened no further than the strongest channel allows, or the hue would shift.
        var strongest = MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255;
        var delit = colour / MathF.Max(float.Lerp(point.Of(_light), 1, feature / 2), strongest);
        var shown = Visible(_depth) * Easing.SmoothStep(-Grazing, Grazing, cosine)
            * Easing.SmoothStep(0, EdgePixels, _matte.Distance.Sample(pixel));
        // A label is still of use where its colour would be tinged or stretched.
        return new(delit, confidence, confidence > 0 || (onPart > 0.5f && cosine > Grazing) ? label : Label.Scene, shown);
    }

    /// <summary>
    /// A turned face's far half is better mirrored from the near one. Only skin that is seen squarely is kept there, since
    /// anything else lies behind the face's silhouette.
    /// </summary>
    /// <returns>The share of its confidence that a point of the head keeps.</returns>
    private float OnTurnedFace(Vector3 position, float cosine, Label label)
    {
        // Sines of the face's yaw.
        const float Frontal = 0.27f, Turned = 0.4f;

        // Cosines between the normal and the view.
        const float Oblique = 0.5f, Square = 0.95f;

        // The metres over which the far half fades in.
        const float Fade = 0.018f;
        var far = Easing.SmoothStep(Frontal, Turned, MathF.Abs(_yaw))
            * Easing.SmoothStep(0, Fade, position.X * MathF.Sign(_yaw))
            * Easing.SmoothStep(_hairline + Fade, _hairline - Fade, position.Y)
            // A mirrored eye would squint.
            * Easing.SmoothStep(Fade / 2, Fade * 3 / 2, Vector3.Distance(position with { X = MathF.Abs(position.X) }, _eye));
        return float.Lerp(1, label is Label.Skin or Label.Glasses ? Easing.SmoothStep(Oblique, Square, cosine) : 0, far);
    }

    /// <summary>The cosine between each vertex's normal and its direction to the camera.</summary>
    private float[] Facing(ClothedMesh mesh, Vector3[] registered, Vector3? secondCamera)
    {
        // Normals are smoothed, so that trust does not follow every small bump.
        const int SmoothingRounds = 2;
        var graph = new MeshGraph(mesh.VertexCount, mesh.Triangles);
        var normals = graph.Smooth(Normals.Of(registered, mesh.Triangles), SmoothingRounds);
        bool InLap(int vertex) => IsSeated && mesh.Parts[vertex] == BodyPart.Torso
            && mesh.Bare.Vertices[vertex].Y < mesh.Bare.BindPose.Root.Y + LapMetres;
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
