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
    private readonly Complexion complexion;
    private readonly float[] facing;
    private readonly float[] light;
    private readonly float[] feature;
    private readonly float[] found;

    /// <param name="registered">The figure in the photo's pose, with its outline on the matte's.</param>
    public Projection(Subject subject, Matte matte, Figure figure, Pose pose, Vector3[] registered, Camera camera, Complexion complexion)
    {
        (this.subject, this.matte, this.complexion) = (subject, matte, complexion);
        screen = camera.Project(registered);
        // A hand beside the head may be before or behind it, so hands hide nothing here, and trust decides instead.
        parts = figure.Parts;
        depth = VisibilityMap.Draw(screen, [.. figure.Triangles.Chunk(3).Where(corners => !parts[corners[0]].IsHand()).SelectMany(corners => corners)], camera.Width, camera.Height).Depth;
        trust = PixelTrust.Of(subject, matte, complexion, Coverage.Of(figure, pose, screen, camera));

        var bare = figure.Bare.Vertices;
        light = Array.ConvertAll(Normals.Of(figure.Rig.Skin(pose), figure.Triangles), normal => StudioLight.Shade(normal, camera));
        var normals = new MeshGraph(figure.VertexCount, figure.Triangles).Smooth(Normals.Of(registered, figure.Triangles), 2);
        facing = [.. normals.Select((normal, vertex) => -Vector3.Dot(Vector3.Normalize(normal), Vector3.Normalize(registered[vertex])))];
        if (figure.Hem is null && Coverage.IsDrawnUp(pose, Joint.LeftHip) && Coverage.IsDrawnUp(pose, Joint.RightHip))
        {
            // When someone sits, their top falls into their lap and hides the hips that it ends above when they stand.
            var waist = figure.Bare.BindPose.Root.Y + LapMetres;
            facing = [.. facing.Select((slant, vertex) => parts[vertex] == BodyPart.Torso && bare[vertex].Y < waist ? -1 : slant)];
        }

        feature = [.. bare.Select((point, vertex) => figure.Parts[vertex] == BodyPart.Head ? figure.Head.Features(point) : 0)];
        found = Array.ConvertAll(figure.Rig.Weights, skin => 1
            - (skin.WeightOf(Joint.LeftElbow) + skin.WeightOf(Joint.LeftWrist)) * Hidden(LandmarkIndex.LeftElbow, LandmarkIndex.LeftWrist)
            - (skin.WeightOf(Joint.RightElbow) + skin.WeightOf(Joint.RightWrist)) * Hidden(LandmarkIndex.RightElbow, LandmarkIndex.RightWrist));

        // The place of a forearm that the network could not see is a guess, and what lies there is something else, unless it is skin.
        float Hidden(int from, int to) => Ramp.Smooth(0.45f, 0.2f, (subject.Landmarks[from].Visibility + subject.Landmarks[to].Visibility) / 2);
    }

    public bool Faces(int vertex) => facing[vertex] > 0;

    /// <returns>The colour without the studio light that rendering adds, and a confidence from 0 to 1.</returns>
    public (Vector3 Colour, float Confidence) At(SurfacePoint point)
    {
        // A slanted surface stretches a few pixels over much cloth. Eyes, nose and mouth are worth that, and an arm's margin.
        var (slant, precious) = (point.Of(facing), point.Of(feature));
        var confidence = Ramp.Smooth(0.18f - 0.2f * precious, 0.48f - 0.3f * precious, slant);
        var at = point.Of(screen);
        var pixel = at.AsVector2();
        if (confidence <= 0 || !matte.Contains(pixel))
            return default;
        var (colour, reasons) = (subject.Sample(pixel), trust.Sample(pixel));
        var handFree = parts[point.A] switch
        {
            _ when reasons.Z >= 1 || parts[point.A].IsHand() => 1,
            BodyPart.Head => MathF.Max(reasons.Z, Ramp.Smooth(0.1f, 0.02f, complexion.Likeness(colour))),
            _ => reasons.Z,
        };
        confidence *= Ramp.Smooth(DepthTolerance, DepthTolerance / 2, at.Z - depth.At(pixel)) * reasons.X * float.Lerp(reasons.Y * handFree, 1, precious);
        if (point.Of(found) is < 1 and var sure)
            confidence *= MathF.Max(sure, Ramp.Smooth(0.3f, 0.6f, complexion.Likeness(colour)));
        // Brightened no further than the strongest channel allows, or the hue would shift.
        return (colour / MathF.Max(float.Lerp(point.Of(light), 1, precious / 2), MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)) / 255), confidence);
    }
}
