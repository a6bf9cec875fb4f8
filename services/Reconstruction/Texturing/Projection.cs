using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What the photo shows of one point of the surface.</summary>
/// <param name="Colour">Without the studio light that rendering adds.</param>
/// <param name="Confidence">That the colour is this point's own, from 0 to 1.</param>
/// <param name="Label">The scene if none shows.</param>
/// <param name="Shown">How far the point lies in view, whatever the pixel is of.</param>
internal readonly record struct Sight(Vector3 Colour, float Confidence, Label Label, float Shown);

/// <summary>What the photo shows of each point of the surface, and how far that can be believed.</summary>
internal sealed class Projection
{
    // Surface this far behind the nearest, in metres, is hidden by it.
    private const float DepthTolerance = 0.025f;
    private const float LapMetres = 0.06f, DrawnUpRadians = 0.8f, ForeheadMetres = 0.05f;

    private readonly Subject subject;
    private readonly Vector3[] screen, bare;
    private readonly Grid<float> depth, handless;
    private readonly PixelTrust trust;
    private readonly BodyPart[] parts;
    private readonly Matte matte;
    private readonly Labels labels;
    private readonly float[] facing;
    private readonly float[] light;
    private readonly float[] feature;
    private readonly bool hasOwnFace;
    private readonly float hairline, yaw;

    /// <param name="registered">The figure in the photo's pose, with its outline on the matte's.</param>
    public Projection(Reading reading, Figure figure, Pose pose, Vector3[] registered, Camera camera)
    {
        (subject, matte, labels) = (reading.Subject, reading.Matte, reading.Labels);
        screen = camera.Project(registered);
        (parts, hasOwnFace, bare) = (figure.Parts, figure.HasOwnFace, figure.Bare.Vertices);
        yaw = reading.Face?.Yaw ?? 0;
        hairline = figure.Head.Centre.Y + ForeheadMetres;
        // A hand beside the head may be before or behind it, so hands hide nothing here, and trust decides instead.
        var notHands = figure.Triangles.Chunk(3).Where(corners => !parts[corners[0]].IsHand()).SelectMany(corners => corners);
        handless = VisibilityMap.Draw(screen, [.. notHands], camera.Width, camera.Height).Depth;
        var whole = VisibilityMap.Draw(screen, figure.Triangles, camera.Width, camera.Height);
        (depth, trust) = (whole.Depth, new(reading, figure, whole.Triangle));

        var normals = Normals.Of(figure.Rig.Skin(pose), figure.Triangles);
        light = Array.ConvertAll(normals, normal => normal.Z < -0.2f ? 1 : StudioLight.Shade(normal, camera));
        IsSeated = figure.Hem is null && Leg.Both.All(leg => Rotations.ToAxisAngle(pose.Rotations[leg.Hip]).X < -DrawnUpRadians);
        facing = Facing(figure, registered, reading.AlsoSeenFrom);
        feature = [.. figure.Bare.Vertices.Zip(parts, (point, part) => part == BodyPart.Head ? figure.Head.Features(point) : 0)];
    }

    /// <summary>Another photo, for what this one does not show.</summary>
    public Projection? Behind { get; init; }

    /// <summary>Matches this photo's exposure to another's.</summary>
    public float Gain { get; init; } = 1;

    /// <summary>Their top then falls into their lap, and hides the hips that it ends above when they stand.</summary>
    public bool IsSeated { get; }

    public bool Faces(int vertex) => facing[vertex] > 0 || Behind?.Faces(vertex) == true;

    public Sight At(SurfacePoint point)
    {
        var own = Own(point);
        if (own.Confidence >= 1 || Behind?.At(point) is not { Confidence: > 0 } other)
            return own;
        var share = (1 - own.Confidence) * other.Confidence;
        return new(
            Vector3.Lerp(own.Colour, other.Colour, share / (own.Confidence + share)), own.Confidence + share,
            share > own.Confidence ? other.Label : own.Label, own.Shown);
    }

    private Sight Own(SurfacePoint point)
    {
        // Cosines. A slanted surface stretches a few pixels over much cloth, which eyes, nose, mouth and shoes are worth.
        const float Grazing = 0.15f, Slanted = 0.26f, Square = 0.46f, Leeway = 0.28f;

        // The sine of a face's turn from which its far half is better taken from the near one.
        const float Turned = 0.35f;
        var (slant, precious) = (point.Of(facing), point.Of(feature));
        var (at, part) = (point.Of(screen), parts[point.A]);
        var pixel = at.AsVector2();
        if (slant <= -Grazing || !matte.Contains(pixel))
            return default;
        float Visible(Grid<float> nearest) => Ramp.Smooth(DepthTolerance, DepthTolerance / 2, at.Z - nearest.At(pixel));
        var (label, visible) = (labels.At(pixel), Visible(handless));
        // What is no skin there lies behind the face's outline.
        var isFar = part == BodyPart.Head && MathF.Abs(yaw) > Turned && point.Of(bare) is var place && place.X * yaw > 0
            && place.Y < hairline;
        if (visible <= 0 || (isFar && (label is not (Label.Skin or Label.Glasses) || slant < Square)))
            return default;
        var onPart = visible * float.Lerp(part.MayShow(label) ? trust.Shows(part, pixel) : 0, 1, precious);
        // But what a fitted face lacks, its other side or plain skin can give.
        var leeway = Leeway
            * (part.IsFoot() ? 0.7f : part is not BodyPart.Head ? 0
            : hasOwnFace && point.Of(bare).Y < hairline ? precious * 0.6f - 0.45f : precious);
        var confidence = onPart * Ramp.Smooth(Slanted - leeway, Square - leeway, slant) * trust.IsClean(part, pixel);
        var colour = subject.Sample(pixel) * Gain;
        // Brightened no further than the strongest channel allows, or the hue would shift.
        var strongest = MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255;
        return new(
            colour / MathF.Max(float.Lerp(point.Of(light), 1, precious / 2), strongest), confidence,
            // A label is still of use where its colour would be tinged or stretched.
            confidence > 0 || (onPart > 0.5f && slant > Grazing) ? label : Label.Scene,
            Visible(depth) * Ramp.Smooth(-Grazing, Grazing, slant) * Ramp.Smooth(0, 2, matte.Depth.Sample(pixel)));
    }

    /// <summary>The cosine between each vertex's normal and its way to the camera.</summary>
    private float[] Facing(Figure figure, Vector3[] registered, Vector3? secondCamera)
    {
        var graph = new MeshGraph(figure.VertexCount, figure.Triangles);
        // Crossed legs bunch a skirt's mesh, which then spreads a few pixels over much cloth, as a slant does.
        float Unbunched(int vertex) => Ramp.Smooth(0.25f, 0.6f, graph.Neighbours[vertex].Min(other =>
            Vector3.Distance(registered[vertex], registered[other])
            / (Vector3.Distance(figure.Bare.Vertices[vertex], figure.Bare.Vertices[other]) + 1e-6f)));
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
                return InLap(vertex) ? -1 : figure.Parts[vertex] switch
                {
                    BodyPart.Skirt => cosine * float.Lerp(0.25f, 1, Unbunched(vertex)),
                    _ => cosine,
                };
            }),
        ];
    }
}
