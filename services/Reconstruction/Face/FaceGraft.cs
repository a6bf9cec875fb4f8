using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>
/// Cuts the body model's face out, and stitches in the mesh of the person's own, whose edges follow their eyelids and lips.
/// The old face's vertices stay, in no triangle, so that the body's vertex indices stay valid.
/// </summary>
internal static class FaceGraft
{
    /// <param name="metresPerPixel">At the face's depth in the photo.</param>
    public static ClothedMesh Onto(ClothedMesh mesh, BodyModel model, FaceFit face, float metresPerPixel)
    {
        // The factor by which the face's size may differ from the fitted head's.
        const float SizeRange = 1.1f;
        var (canonical, body) = (CanonicalFace.Installed, mesh.Bare.Vertices);
        var onHead = FaceFit.OnHead(model, body);
        var canonicalPoints = Array.ConvertAll(canonical.Vertices, onHead.Apply);
        var middle = canonicalPoints.Aggregate(Vector3.Add) / canonicalPoints.Length;
        var size = face.Scale * metresPerPixel / onHead.Scale;
        var facePoints = Array.ConvertAll(face.Shape, point =>
            middle + (onHead.Apply(point) - middle) * Math.Clamp(size, 1 / SizeRange, SizeRange));
        var kept = WithoutFace(mesh, [.. canonical.Oval.Select(vertex => canonicalPoints[vertex])]);
        var rig = mesh.Bare with { Vertices = Warped(mesh, canonicalPoints, facePoints) };
        int[] oval = [.. canonical.Oval.Select(vertex => vertex + body.Length)];
        var grafted = (mesh with { Rig = rig, Bare = rig, Triangles = kept })
            .With(
                BodyPart.Head, facePoints, canonical.Triangles,
                Array.ConvertAll(facePoints, _ => new SkinWeights(Joint.Head, Vector4.UnitX)));
        var features = FaceFit.Features(facePoints).ToDictionary();
        return grafted with
        {
            Triangles =
            [
                .. grafted.Triangles,
                .. LoopStitching.Triangles([.. MeshBoundary.Loop(kept).Reverse()], oval, grafted.Bare.Vertices),
            ],
            Mirror = [.. mesh.Mirror, .. canonical.Mirror.Select(twin => twin + body.Length)],
            Face = body.Length..(body.Length + facePoints.Length),
            Head = HeadFrame.Of(marker => features.GetValueOrDefault(marker, rig.Vertices[model[marker]])),
        };
    }

    /// <summary>The triangles that lie outside an oval, seen from within the head. They leave one clean hole.</summary>
    private static int[] WithoutFace(ClothedMesh mesh, Vector3[] oval)
    {
        // The hole is this many radians wider than the oval, which leaves room for the stitching.
        const float Margin = 0.05f;

        // Vertices further than this many metres from the centre are never cut.
        const float Reach = 0.16f;

        // The oval is seen from this many metres below and behind the head's centre.
        const float Below = 0.03f, Behind = 0.02f;
        var centre = mesh.Head.Centre - new Vector3(0, Below, Behind);
        (Vector2 Direction, float Angle) Polar(Vector3 point) => (point - centre) is var offset
            ? (Vector2.Normalize(offset.AsVector2() + new Vector2(1e-6f)), MathF.Atan2(offset.AsVector2().Length(), offset.Z))
            : default;
        var (rim, points) = (Array.ConvertAll(oval, Polar), mesh.Bare.Vertices);
        bool IsOutside(int vertex) => Vector3.Distance(points[vertex], centre) > Reach
            || (Polar(points[vertex]) is var (direction, angle)
                && angle > rim.MaxBy(edge => Vector2.Dot(edge.Direction, direction)).Angle + Margin);
        var graph = new MeshGraph(points.Length, mesh.Triangles);
        var cut = graph.FloodFill(NearestNeighbour.IndexOf(points, mesh.Head.Centre + mesh.Head.Nose), IsOutside);
        var lowest = Array.IndexOf(points, points.MinBy(point => point.Y));
        while (true)
        {
            var remaining = graph.FloodFill(lowest, vertex => cut[vertex]);
            int[] kept =
                [.. mesh.Triangles.Chunk(3).Where(corners => corners.All(corner => remaining[corner])).SelectMany(all => all)];
            // The hole's boundary must be manifold: it must not touch itself at a vertex.
            var nonManifold = MeshBoundary.Edges(kept).CountBy(edge => edge.From).Where(start => start.Value > 1).ToArray();
            if (nonManifold.Length == 0)
                return kept;
            Array.ForEach(nonManifold, start => cut[start.Key] = true);
        }
    }

    /// <summary>Warps the head round the face, so that the canonical face's rim on it moves to the person's own.</summary>
    private static Vector3[] Warped(ClothedMesh mesh, Vector3[] canonicalPoints, Vector3[] facePoints)
    {
        // The neck stays: only a vertex with at least this skinning weight on the head moves fully.
        const float OnHead = 0.7f;

        // The head further than this from the rim stays.
        const float ReachMetres = 0.06f;
        var (points, normals) = (mesh.Bare.Vertices, Normals.Of(mesh.Bare.Vertices, mesh.Triangles));
        var handles = Array.ConvertAll(CanonicalFace.Installed.Oval, vertex =>
        {
            var nearest = NearestNeighbour.IndexOf(points, canonicalPoints[vertex]);
            var from = canonicalPoints[vertex]
                - normals[nearest] * Vector3.Dot(canonicalPoints[vertex] - points[nearest], normals[nearest]);
            return (From: from, Move: facePoints[vertex] - from);
        });
        return [.. points.Select((point, vertex) =>
        {
            if (mesh.Parts[vertex] != BodyPart.Head)
                return point;
            return point + InverseDistanceWeighting.At(point, handles)
                * Easing.SmoothStep(0, OnHead, mesh.Bare.Weights[vertex].WeightOf(Joint.Head))
                * Easing.SmoothStep(ReachMetres, 0, handles.Min(handle => Vector3.Distance(point, handle.From)));
        })];
    }
}
