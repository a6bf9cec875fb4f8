using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>
/// Cuts the mannequin's face out, and stitches in the mesh of the person's own, whose edges follow their eyelids and lips.
/// The old face's vertices stay, in no triangle, so that the body's numbers still hold.
/// </summary>
internal static class FaceGraft
{
    /// <param name="metresAPixel">At the face's depth in the photo.</param>
    public static ClothedMesh Onto(ClothedMesh figure, BodyModel model, FaceFit face, float metresAPixel)
    {
        // How far the face's size may differ from the fitted head's.
        const float SizeRange = 1.1f;
        var (mean, body) = (CanonicalFace.Installed, figure.Bare.Vertices);
        var onHead = FaceFit.OnHead(model, body);
        var usual = Array.ConvertAll(mean.Vertices, onHead.Apply);
        var (middle, size) = (usual.Aggregate(Vector3.Add) / usual.Length, face.Scale * metresAPixel / onHead.Scale);
        var own = Array.ConvertAll(face.Shape, point =>
            middle + (onHead.Apply(point) - middle) * Math.Clamp(size, 1 / SizeRange, SizeRange));
        var kept = WithoutFace(figure, [.. mean.Oval.Select(vertex => usual[vertex])]);
        var rig = figure.Bare with { Vertices = Warped(figure, usual, own) };
        int[] oval = [.. mean.Oval.Select(vertex => vertex + body.Length)];
        var grafted = (figure with { Rig = rig, Bare = rig, Triangles = kept })
            .With(BodyPart.Head, own, mean.Triangles, Array.ConvertAll(own, _ => new SkinWeights(Joint.Head, Vector4.UnitX)));
        var features = FaceFit.Features(own).ToDictionary();
        return grafted with
        {
            Triangles = [.. grafted.Triangles, .. Stitch([.. MeshBoundary.Loop(kept).Reverse()], oval, grafted.Bare.Vertices)],
            Mirror = [.. figure.Mirror, .. mean.Mirror.Select(twin => twin + body.Length)],
            Face = body.Length..(body.Length + own.Length),
            Head = HeadFrame.Of(marker => features.GetValueOrDefault(marker, rig.Vertices[model[marker]])),
        };
    }

    /// <summary>The triangles that lie outside an oval, seen from within the head. They leave one clean hole.</summary>
    private static int[] WithoutFace(ClothedMesh figure, Vector3[] oval)
    {
        // In radians, which leave room for the stitches; and in metres.
        const float Margin = 0.05f, Reach = 0.16f;
        var centre = figure.Head.Centre - new Vector3(0, 0.03f, 0.02f);
        (Vector2 Way, float Angle) Polar(Vector3 point) => (point - centre) is var offset
            ? (Vector2.Normalize(offset.AsVector2() + new Vector2(1e-6f)), MathF.Atan2(offset.AsVector2().Length(), offset.Z))
            : default;
        var (rim, points) = (Array.ConvertAll(oval, Polar), figure.Bare.Vertices);
        bool IsOutside(int vertex) => Vector3.Distance(points[vertex], centre) > Reach
            || (Polar(points[vertex]) is var (way, angle)
                && angle > rim.MaxBy(edge => Vector2.Dot(edge.Way, way)).Angle + Margin);
        var graph = new MeshGraph(points.Length, figure.Triangles);
        var cut = graph.Reach(LumaChroma.Nearest(points, figure.Head.Centre + figure.Head.Nose), IsOutside);
        var lowest = Array.IndexOf(points, points.MinBy(point => point.Y));
        while (true)
        {
            var left = graph.Reach(lowest, vertex => cut[vertex]);
            int[] kept =
                [.. figure.Triangles.Chunk(3).Where(corners => corners.All(corner => left[corner])).SelectMany(all => all)];
            // The hole must not touch itself at a vertex.
            var pinched = MeshBoundary.Edges(kept).CountBy(edge => edge.From).Where(start => start.Value > 1).ToArray();
            if (pinched.Length == 0)
                return kept;
            Array.ForEach(pinched, start => cut[start.Key] = true);
        }
    }

    /// <summary>The head round the face goes with the face's rim, from where that would lie on the mannequin.</summary>
    private static Vector3[] Warped(ClothedMesh figure, Vector3[] usual, Vector3[] own)
    {
        // The neck stays: a vertex goes all the way only from this weight on the head.
        const float OnHead = 0.7f;

        // The head further than this from the rim stays.
        const float ReachMetres = 0.06f;
        var (points, normals) = (figure.Bare.Vertices, Normals.Of(figure.Bare.Vertices, figure.Triangles));
        var handles = Array.ConvertAll(CanonicalFace.Installed.Oval, vertex =>
        {
            var nearest = LumaChroma.Nearest(points, usual[vertex]);
            var from = usual[vertex] - normals[nearest] * Vector3.Dot(usual[vertex] - points[nearest], normals[nearest]);
            return (From: from, Move: own[vertex] - from);
        });
        return [.. points.Select((point, vertex) =>
        {
            if (figure.Parts[vertex] != BodyPart.Head)
                return point;
            var sum = handles.Aggregate(Vector4.Zero, (total, handle) =>
                total + new Vector4(handle.Move, 1) / MathF.Pow(Vector3.DistanceSquared(point, handle.From) + 1e-4f, 2));
            return point + sum.AsVector3() / sum.W * Easing.SmoothStep(0, OnHead, figure.Bare.Weights[vertex].WeightOf(Joint.Head))
                * Easing.SmoothStep(ReachMetres, 0, handles.Min(handle => Vector3.Distance(point, handle.From)));
        })];
    }

    /// <summary>A strip of triangles between two loops that run the same way round, always across the shorter diagonal.</summary>
    private static IEnumerable<int> Stitch(int[] outer, int[] inner, Vector3[] points)
    {
        var start = LumaChroma.Nearest([.. outer.Select(vertex => points[vertex])], points[inner[0]]);
        int Outer(int step) => outer[(start + step) % outer.Length];
        int Inner(int step) => inner[step % inner.Length];
        for (var (along, within) = (0, 0); along < outer.Length || within < inner.Length;)
        {
            var movesOn = within == inner.Length || (along < outer.Length
                && Vector3.Distance(points[Outer(along + 1)], points[Inner(within)])
                    < Vector3.Distance(points[Outer(along)], points[Inner(within + 1)]));
            foreach (var corner in (int[])(movesOn
                ? [Outer(along), Outer(++along), Inner(within)] : [Inner(within), Outer(along), Inner(++within)]))
                yield return corner;
        }
    }
}
