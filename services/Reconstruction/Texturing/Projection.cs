using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of each point of the surface, and how far that can be believed.</summary>
internal sealed class Projection
{
    // Surface this far behind the nearest, in metres, is hidden by it.
    private const float DepthTolerance = 0.025f;
    private const float LapMetres = 0.06f, DrawnUpRadians = 0.8f;

    private readonly Subject subject;
    private readonly Vector3[] screen;
    private readonly Grid<float> depth;
    private readonly PixelTrust trust;
    private readonly BodyPart[] parts;
    private readonly Matte matte;
    private readonly Labels labels;
    private readonly float[] facing;
    private readonly float[] light;
    private readonly float[] feature;

    /// <param name="registered">The figure in the photo's pose, with its outline on the matte's.</param>
    public Projection(Reading reading, Figure figure, Pose pose, Vector3[] registered, Camera camera)
    {
        (subject, matte, labels) = (reading.Subject, reading.Matte, reading.Labels);
        screen = camera.Project(registered);
        parts = figure.Parts;
        // A hand beside the head may be before or behind it, so hands hide nothing here, and trust decides instead.
        var handless = figure.Triangles.Chunk(3).Where(corners => !parts[corners[0]].IsHand()).SelectMany(corners => corners);
        depth = VisibilityMap.Draw(screen, [.. handless], camera.Width, camera.Height).Depth;
        trust = new(reading, figure, screen);

        var normals = Normals.Of(figure.Rig.Skin(pose), figure.Triangles);
        light = Array.ConvertAll(normals, normal => normal.Z < -0.2f ? 1 : StudioLight.Shade(normal, camera));
        IsSeated = figure.Hem is null && Leg.Both.All(leg => Rotations.ToAxisAngle(pose.Rotations[leg.Hip]).X < -DrawnUpRadians);
        facing = Facing(figure, registered);
        feature = [.. figure.Bare.Vertices.Zip(parts, (point, part) => part == BodyPart.Head ? figure.Head.Features(point) : 0)];
    }

    /// <summary>Another photo, for what this one does not show.</summary>
    public Projection? Behind { get; init; }

    /// <summary>Matches this photo's exposure to another's.</summary>
    public float Gain { get; init; } = 1;

    /// <summary>Their top then falls into their lap, and hides the hips that it ends above when they stand.</summary>
    public bool IsSeated { get; }

    public bool Faces(int vertex) => facing[vertex] > 0 || Behind?.Faces(vertex) == true;

    /// <returns>
    /// The colour without the studio light that rendering adds, a confidence in it from 0 to 1, and the label, or the scene if
    /// none shows.
    /// </returns>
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
        // A slanted surface stretches a few pixels over much cloth. Eyes, nose and mouth are worth that, whatever their label.
        var (slant, precious) = (point.Of(facing), point.Of(feature));
        var (at, part) = (point.Of(screen), parts[point.A]);
        var pixel = at.AsVector2();
        if (slant <= -precious / 50 || !matte.Contains(pixel))
            return default;
        var label = labels.At(pixel);
        var onPart = Ramp.Smooth(DepthTolerance, DepthTolerance / 2, at.Z - depth.At(pixel))
            * float.Lerp(part.MayShow(label) ? trust.Shows(part, pixel) : 0, 1, precious)
               ;
        var leeway = part.IsFoot() ? 0.12f : 0.18f * precious;
        var confidence = onPart * Ramp.Smooth(0.15f - leeway, 0.36f - leeway, slant) * trust.IsClean(part, pixel);
        // A label is still of use where its colour would be tinged or stretched.
        label = confidence > 0 || (onPart > 0.5f && slant > 0.15f) ? label : Label.Scene;
        if (confidence <= 0)
            return (default, 0, label);
        var colour = subject.Sample(pixel) * Gain;
        // Brightened no further than the strongest channel allows, or the hue would shift.
        var strongest = MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255;
        return (colour / MathF.Max(float.Lerp(point.Of(light), 1, precious / 2), strongest), confidence, label);
    }

    /// <summary>The cosine between each vertex's normal and its way to the camera.</summary>
    private float[] Facing(Figure figure, Vector3[] registered)
    {
        var normals = new MeshGraph(figure.VertexCount, figure.Triangles).Smooth(Normals.Of(registered, figure.Triangles), 2);
        bool InLap(int vertex) => IsSeated && figure.Parts[vertex] == BodyPart.Torso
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
}
