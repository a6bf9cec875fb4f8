using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Slides the posed figure across the picture until its outline, hem and face lie on the photo's. That last step belongs to
/// one instant, like a swirl of skirt: the texture is read through it, and a clip lets go of it once it has begun.
/// </summary>
internal static class Registration
{
    private const int Rounds = 3;

    // The furthest that cloth or hair may be drawn out, and anything be drawn in, in metres.
    private const float LooseReach = 0.4f, ClothReach = 0.1f, SkinReach = 0.03f, InwardReach = 0.09f;

    /// <returns>The posed vertices, in the camera's space.</returns>
    public static Vector3[] Of(ClothedMesh figure, BodyState body, Camera camera, ParsedPhoto reading)
    {
        var (graph, posed) = (new MeshGraph(figure.VertexCount, figure.Triangles), figure.Rig.Skin(body.Pose));
        HandFit.Apply(figure, body.Pose, posed, camera, reading.Labels);
        var landmarks = reading.Face?.Pixels ?? [];

        // The sine of the turn from which a face is in profile.
        const float Profile = 0.7f;

        // In profile the nose and lips are on the outline, which places them better than the landmarks do.
        var features = Enumerable.Range(0, figure.VertexCount)
            .Select(vertex => landmarks.Length > 0 ? figure.IsFace(vertex) : MathF.Abs(body.Gaze.X) < Profile
            && figure.Parts[vertex] == BodyPart.Head && figure.Head.Features(figure.Bare.Vertices[vertex]) > 0.5f).ToArray();
        for (var round = 0; round < Rounds; round++)
        {
            var pulls = new DisplacementField(graph);
            foreach (var gap in SilhouetteGaps.Gaps(posed, figure.Triangles, camera, reading.Matte))
            {
                var part = figure.Parts[gap.Vertex];
                if (gap.Within(reading.Labels, part) is { } metres && metres < Reach(part)
                    && metres > (part is BodyPart.Skirt or BodyPart.Hair ? -LooseReach : -InwardReach))
                    pulls.Add(gap.Vertex, InPlane(gap.Outward * metres), DisplacementField.PixelWeight * (gap.Blocked ? 1 : 5));
            }

            PullHem(figure, posed, camera, reading.Labels, pulls);
            foreach (var vertex in Enumerable.Range(0, posed.Length).Where(vertex => features[vertex]))
                pulls.Add(vertex, landmarks.Length == 0 ? Vector3.Zero
                    : camera.Unproject(landmarks[vertex - figure.Face.Start.Value], -posed[vertex].Z) - posed[vertex],
                        DisplacementField.PinWeight);
            posed =
            [
                .. posed.Zip(
                    pulls.Spread(
                        (from, to) =>
                            features[from] != features[to] ? landmarks.Length > 0 ? 1 : 0.08f
                            : figure.Parts[from].IsHand() ? 3
                            : 1),
                    Vector3.Add),
            ];
        }

        return posed;
    }

    /// <summary>
    /// Makes part of the slide lasting: all of it on the head, whose hair keeps its shape, some of a skirt's, and a little on the
    /// body.
    /// </summary>
    public static ClothedMesh Keep(ClothedMesh figure, Pose pose, Vector3[] registered)
    {
        // The most that is kept, in metres; on a skirt, for each metre below the hips.
        const float OnHead = 0.025f, OnBody = 0.022f, OnSkirt = 0.13f, OnFeet = 0.02f, Ripple = 0.01f;
        var (skinning, rig) = (figure.Rig.SkinningFor(pose), figure.Rig);
        Vector3[] slides = [.. rig.Skin(pose).Select((posed, vertex) =>
            Vector3.Transform(registered[vertex] - posed, Quaternion.Conjugate(skinning.Blend(rig.Weights[vertex]).Rotation)))];
        // Cloth keeps its line, and not its ripples or the bump of a hand in a pocket.
        var smooth = new MeshGraph(slides.Length, figure.Triangles).Smooth(slides, 30);
        var kept = slides.Select((slide, vertex) =>
        {
            var shares = BodyParts.Shares(rig.Weights[vertex]);
            var (head, hands, feet) = (
                shares[(int)BodyPart.Head],
                shares[(int)BodyPart.LeftHand..(int)BodyPart.LeftLeg].Sum(), shares[(int)BodyPart.LeftFoot..].Sum());
            var most = figure.Parts[vertex] == BodyPart.Hair || figure.IsFace(vertex) ? 0
                : figure.Parts[vertex] == BodyPart.Skirt
                    ? Ripple + OnSkirt * MathF.Max(rig.BindPose.Root.Y - rig.Vertices[vertex].Y, 0)
                : float.Lerp(float.Lerp(OnBody, OnHead, head), OnFeet, feet) * (1 - hands);
            slide = smooth[vertex] + Limited(
                slide - smooth[vertex], figure.Parts[vertex] == BodyPart.Skirt ? 0 : float.Lerp(Ripple, 2 * OnHead, head));
            var point = rig.Vertices[vertex] + Limited(slide, most);
            return point with { Y = MathF.Max(point.Y, 0) };
        });
        return figure with { Rig = rig with { Vertices = [.. kept] } };
    }

    private static Vector3 Limited(Vector3 move, float most) =>
        move * (most / MathF.Sqrt(most * most + move.LengthSquared() + 1e-12f));

    private static float Reach(BodyPart part) =>
        part is BodyPart.Skirt or BodyPart.Hair ? LooseReach : part.IsHand() ? SkinReach : ClothReach;

    private static Vector3 InPlane(Vector2 move) => new(move.X, -move.Y, 0);

    /// <summary>A hem is an edge between two labels, and no part of the matte's outline where it crosses the legs.</summary>
    private static void PullHem(ClothedMesh figure, Vector3[] posed, Camera camera, LabelMap labels, DisplacementField pulls)
    {
        // Against Pulls.PixelWeight.
        const float HemWeight = 1.5f;

        // The cosine from which a hem faces the camera.
        const float NearSide = 0.1f;

        // A hem is sought this far each way, and a gap shorter than the second is a fold.
        const int SearchPixels = 110, Run = 8;
        if (figure.Hem is null)
            return;
        var (end, normals) = (Array.LastIndexOf(figure.Parts, BodyPart.Skirt) + 1, Normals.Of(posed, figure.Triangles));
        for (var vertex = end - Skirt.Columns; vertex < end; vertex++)
        {
            var at = camera.Project(posed[vertex]);
            var down = Vector2.Normalize((at - camera.Project(posed[vertex - 3 * Skirt.Columns])).AsVector2());
            bool Wrapped(int step) =>
                Enumerable.Range(step, Run).Any(further => labels.At(at.AsVector2() + down * further).IsWrap());
            var way = Wrapped(0) ? 1 : -1;
            var steps = Enumerable.Range(1, SearchPixels).FirstOrDefault(step => Wrapped(way * step) != way > 0);
            // The far side may be seen hanging lower, but never shows past the cloth's edge.
            if (steps > 0 && (normals[vertex].Z > NearSide || way < 0))
                pulls.Add(vertex, InPlane(down * (way * steps * at.Z / camera.FocalPixels)), HemWeight);
        }
    }
}
