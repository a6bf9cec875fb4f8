using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of each point of the surface, and how far that can be believed.</summary>
internal sealed class Projection
{
    // Surface this far behind the nearest, in metres, is hidden by it.
    private const float DepthTolerance = 0.025f;
    private const float LapMetres = 0.06f;

    private readonly Subject subject;
    private readonly Vector3[] screen;
    private readonly Grid<float> depth;
    private readonly Grid<Vector3> trust;
    private readonly BodyPart[] parts;
    private readonly Matte matte;
    private readonly Labels labels;
    private readonly Complexion complexion;
    private readonly float[] facing;
    private readonly float[] light;
    private readonly float[] feature;
    private readonly float[] found;

    /// <param name="registered">The figure in the photo's pose, with its outline on the matte's.</param>
    public Projection(Reading reading, Figure figure, Pose pose, Vector3[] registered, Camera camera, Complexion complexion)
    {
        (subject, matte, labels, this.complexion) = (reading.Subject, reading.Matte, reading.Labels, complexion);
        screen = camera.Project(registered);
        parts = figure.Parts;
        // A hand beside the head may be before or behind it, so hands hide nothing here, and trust decides instead.
        var handless = figure.Triangles.Chunk(3).Where(corners => !parts[corners[0]].IsHand()).SelectMany(corners => corners);
        depth = VisibilityMap.Draw(screen, [.. handless], camera.Width, camera.Height).Depth;
        trust = PixelTrust.Of(reading, complexion, Coverage.Of(figure, pose, screen, camera), figure);

        var normals = Normals.Of(figure.Rig.Skin(pose), figure.Triangles);
        light = Array.ConvertAll(normals, normal => normal.Z < -0.2f ? 1 : StudioLight.Shade(normal, camera));
        facing = Facing(figure, pose, registered);
        feature = [.. figure.Bare.Vertices.Zip(parts, (point, part) => part == BodyPart.Head ? figure.Head.Features(point) : 0)];

        var left = Hidden(LandmarkIndex.LeftElbow, LandmarkIndex.LeftWrist);
        var right = Hidden(LandmarkIndex.RightElbow, LandmarkIndex.RightWrist);
        found = Array.ConvertAll(figure.Rig.Weights, skin => 1
            - left * (skin.WeightOf(Joint.LeftElbow) + skin.WeightOf(Joint.LeftWrist))
            - right * (skin.WeightOf(Joint.RightElbow) + skin.WeightOf(Joint.RightWrist)));
    }

    /// <summary>Another photo, for what this one does not show.</summary>
    public Projection? Behind { get; init; }

    /// <summary>Matches this photo's exposure to another's.</summary>
    public float Gain { get; init; } = 1;

    public bool Faces(int vertex) => facing[vertex] > 0 || Behind?.Faces(vertex) == true;

    /// <returns>The colour without the studio light that rendering adds, and a confidence from 0 to 1.</returns>
    public (Vector3 Colour, float Confidence, Label Label) At(SurfacePoint point)
    {
        var own = Own(point);
        if (own.Confidence >= 1 || Behind?.At(point) is not { Confidence: > 0 } other)
            return own;
        var share = (1 - own.Confidence) * other.Confidence;
        return (
            Vector3.Lerp(own.Colour, other.Colour, share / (own.Confidence + share)), own.Confidence + share,
            share > own.Confidence ? other.Label : own.Label);
    }

    private (Vector3 Colour, float Confidence, Label Label) Own(SurfacePoint point)
    {
        // A slanted surface stretches a few pixels over much cloth. Eyes, nose and mouth are worth that, and an arm's margin.
        var (slant, precious) = (point.Of(facing), point.Of(feature));
        var confidence = Ramp.Smooth(0.18f - 0.2f * precious, 0.48f - 0.3f * precious, slant);
        var at = point.Of(screen);
        var pixel = at.AsVector2();
        if (confidence <= 0 || !matte.Contains(pixel))
            return default;
        var (colour, reasons) = (subject.Sample(pixel) * Gain, trust.Sample(pixel));
        var handFree = parts[point.A] switch
        {
            _ when reasons.Z >= 1 || parts[point.A].IsHand() => 1,
            BodyPart.Head => MathF.Max(reasons.Z, Ramp.Smooth(0.1f, 0.02f, complexion.Likeness(colour))),
            _ => reasons.Z,
        };
        confidence *=
            Ramp.Smooth(DepthTolerance, DepthTolerance / 2, at.Z - depth.At(pixel))
            * reasons.X
            * float.Lerp(reasons.Y * handFree, 1, precious);
        // The place of a hidden forearm is a guess, and what lies there is something else, unless it is skin.
        if (point.Of(found) is < 1 and var sure)
            confidence *= MathF.Max(sure, Ramp.Smooth(0.3f, 0.6f, complexion.Likeness(colour)));
        // Brightened no further than the strongest channel allows, or the hue would shift.
        var strongest = MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255;
        return (colour / MathF.Max(float.Lerp(point.Of(light), 1, precious / 2), strongest), confidence, labels.At(pixel));
    }

    /// <summary>The cosine between each vertex's normal and its way to the camera.</summary>
    private static float[] Facing(Figure figure, Pose pose, Vector3[] registered)
    {
        var normals = new MeshGraph(figure.VertexCount, figure.Triangles).Smooth(Normals.Of(registered, figure.Triangles), 2);
        // When someone sits, their top falls into their lap and hides the hips that it ends above when they stand.
        var seated = figure.Hem is null && Coverage.IsDrawnUp(pose, Joint.LeftHip) && Coverage.IsDrawnUp(pose, Joint.RightHip);
        bool InLap(int vertex) => seated && figure.Parts[vertex] == BodyPart.Torso
            && figure.Bare.Vertices[vertex].Y < figure.Bare.BindPose.Root.Y + LapMetres;
        return
        [
            .. normals.Select((normal, vertex) =>
            {
                var cosine = -Vector3.Dot(Vector3.Normalize(normal), Vector3.Normalize(registered[vertex]));
                // From the front, it is the inside of long hair that shows beside the neck.
                return InLap(vertex) ? -1 : figure.Parts[vertex] == BodyPart.Hair ? MathF.Abs(cosine) : cosine;
            }),
        ];
    }

    private float Hidden(int elbow, int wrist) =>
        Ramp.Smooth(0.45f, 0.2f, (subject.Landmarks[elbow].Visibility + subject.Landmarks[wrist].Visibility) / 2);
}
