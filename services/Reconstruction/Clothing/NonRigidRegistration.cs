using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Non-rigid registration: moves the posed mesh's vertices parallel to the image until its silhouette, hem and face lie on the
/// photo's. The texture is projected through the result. Much of the displacement, like a swirl of skirt, belongs only to the
/// photo's instant, so it becomes the avatar's residual offsets, which fade once a clip has begun.
/// </summary>
internal static class NonRigidRegistration
{
    private const int Iterations = 3;

    // The furthest that a vertex may be moved, in metres.
    private const float LooseReach = 0.4f; // A skirt or long hair, in or out.
    private const float ClothReach = 0.1f; // The rest of the body, outwards.
    private const float SkinReach = 0.03f; // A hand, outwards.
    private const float InwardReach = 0.09f; // The body and the hands, inwards.

    /// <returns>The posed vertices, in the camera's space.</returns>
    public static Vector3[] Of(ClothedMesh mesh, BodyState body, Camera camera, ParsedPhoto parsed)
    {
        // Stiffnesses of an edge, against the usual 1: at the border of a face that has no landmarks, and on a hand.
        const float BorderStiffness = 0.08f, HandStiffness = 3;

        // A gap that reaches the matte's edge counts this many times as much as a blocked one.
        const float OpenGapWeight = 5;
        var (graph, posed) = (new MeshGraph(mesh.VertexCount, mesh.Triangles), mesh.Rig.Skin(body.Pose));
        HandFit.Apply(mesh, body.Pose, posed, camera, parsed.Labels);
        var landmarks = parsed.Face?.Pixels ?? [];

        // The sine of the yaw from which a face is in profile.
        const float Profile = 0.7f;

        // In profile the nose and lips are on the silhouette, which places them better than the landmarks do.
        var isPinned = Enumerable.Range(0, mesh.VertexCount)
            .Select(vertex => landmarks.Length > 0
                ? mesh.IsFace(vertex)
                : MathF.Abs(body.Gaze.X) < Profile && mesh.Parts[vertex] == BodyPart.Head
                    && mesh.Head.Features(mesh.Bare.Vertices[vertex]) > 0.5f)
            .ToArray();
        float Stiffness(int from, int to) => isPinned[from] != isPinned[to]
            ? (landmarks.Length > 0 ? 1 : BorderStiffness)
            : mesh.Parts[from].IsHand() ? HandStiffness : 1;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var field = new DisplacementField(graph);
            foreach (var gap in SilhouetteGaps.Find(posed, mesh.Triangles, camera, parsed.Matte))
            {
                var part = mesh.Parts[gap.Vertex];
                if (gap.Within(parsed.Labels, part) is { } metres && metres < Reach(part)
                    && metres > (part is BodyPart.Skirt or BodyPart.Hair ? -LooseReach : -InwardReach))
                    field.Add(
                        gap.Vertex, InPlane(gap.Outward * metres),
                        DisplacementField.PixelWeight * (gap.Blocked ? 1 : OpenGapWeight));
            }

            ConstrainHem(mesh, posed, camera, parsed.Labels, field);
            foreach (var vertex in Enumerable.Range(0, posed.Length).Where(vertex => isPinned[vertex]))
            {
                var target = landmarks.Length == 0
                    ? Vector3.Zero
                    : camera.Unproject(landmarks[vertex - mesh.Face.Start.Value], -posed[vertex].Z) - posed[vertex];
                field.Add(vertex, target, DisplacementField.PinWeight);
            }

            posed = [.. posed.Zip(field.Solve(Stiffness), Vector3.Add)];
        }

        return posed;
    }

    /// <summary>
    /// Bakes part of the registration's offsets into the bind pose, so that they hold in every pose. The head keeps the most,
    /// so that its hair keeps its shape; a skirt keeps some, and the body a little.
    /// </summary>
    public static ClothedMesh BakeOffsets(ClothedMesh mesh, Pose pose, Vector3[] registered)
    {
        // The largest offset that is kept, in metres.
        const float OnHead = 0.025f, OnBody = 0.022f, OnFeet = 0.02f;

        // The same on a skirt, for each metre below the hips.
        const float OnSkirt = 0.13f;

        // The most fine detail that the body keeps on top of the smoothed offsets, in metres.
        const float Ripple = 0.01f;
        var (skinning, rig) = (mesh.Rig.SkinningFor(pose), mesh.Rig);
        Vector3[] offsets = [.. rig.Skin(pose).Select((posed, vertex) =>
            Vector3.Transform(registered[vertex] - posed, Quaternion.Conjugate(skinning.Blend(rig.Weights[vertex]).Rotation)))];

        // Laplacian smoothing keeps the cloth's line, and removes ripples and the bump of a hand in a pocket.
        const int SmoothingRounds = 30;
        var smoothed = new MeshGraph(offsets.Length, mesh.Triangles).Smooth(offsets, SmoothingRounds);
        var kept = offsets.Select((offset, vertex) =>
        {
            var shares = BodyParts.Shares(rig.Weights[vertex]);
            var head = shares[(int)BodyPart.Head];
            var hands = shares[(int)BodyPart.LeftHand..(int)BodyPart.LeftLeg].Sum();
            var feet = shares[(int)BodyPart.LeftFoot..].Sum();
            var limit = mesh.Parts[vertex] == BodyPart.Hair || mesh.IsFace(vertex) ? 0
                : mesh.Parts[vertex] == BodyPart.Skirt
                    ? Ripple + OnSkirt * MathF.Max(rig.BindPose.Root.Y - rig.Vertices[vertex].Y, 0)
                : float.Lerp(float.Lerp(OnBody, OnHead, head), OnFeet, feet) * (1 - hands);
            offset = smoothed[vertex] + SoftClamp(
                offset - smoothed[vertex], mesh.Parts[vertex] == BodyPart.Skirt ? 0 : float.Lerp(Ripple, 2 * OnHead, head));
            var point = rig.Vertices[vertex] + SoftClamp(offset, limit);
            return point with { Y = MathF.Max(point.Y, 0) };
        });
        return mesh with { Rig = rig with { Vertices = [.. kept] } };
    }

    private static Vector3 SoftClamp(Vector3 displacement, float limit) =>
        displacement * (limit / MathF.Sqrt(limit * limit + displacement.LengthSquared() + 1e-12f));

    private static float Reach(BodyPart part) =>
        part is BodyPart.Skirt or BodyPart.Hair ? LooseReach : part.IsHand() ? SkinReach : ClothReach;

    private static Vector3 InPlane(Vector2 displacement) => new(displacement.X, -displacement.Y, 0);

    /// <summary>A hem is an edge between two labels, and no part of the silhouette where it crosses the legs.</summary>
    private static void ConstrainHem(ClothedMesh mesh, Vector3[] posed, Camera camera, LabelMap labels, DisplacementField field)
    {
        // On the same scale as DisplacementField.PixelWeight.
        const float HemWeight = 1.5f;

        // The cosine from which a hem faces the camera.
        const float NearSide = 0.1f;

        // The hem is sought this far up or down.
        const int SearchPixels = 110;

        // A shorter gap in the cloth is a fold, and not its end.
        const int FoldPixels = 8;

        // The direction in which the cloth hangs is measured over this many of its last rows.
        const int HangRows = 3;
        if (mesh.Hem is null)
            return;
        var (end, normals) = (Array.LastIndexOf(mesh.Parts, BodyPart.Skirt) + 1, Normals.Of(posed, mesh.Triangles));
        for (var vertex = end - Skirt.Columns; vertex < end; vertex++)
        {
            var at = camera.Project(posed[vertex]);
            var down = Vector2.Normalize((at - camera.Project(posed[vertex - HangRows * Skirt.Columns])).AsVector2());
            bool Wrapped(int step) =>
                Enumerable.Range(step, FoldPixels).Any(further => labels.At(at.AsVector2() + down * further).IsWrap());
            var sign = Wrapped(0) ? 1 : -1;
            var steps = Enumerable.Range(1, SearchPixels).FirstOrDefault(step => Wrapped(sign * step) != sign > 0);
            // The far side may be seen hanging lower, but never shows past the cloth's edge.
            if (steps > 0 && (normals[vertex].Z > NearSide || sign < 0))
                field.Add(vertex, InPlane(down * (sign * steps * at.Z / camera.FocalPixels)), HemWeight);
        }
    }
}
