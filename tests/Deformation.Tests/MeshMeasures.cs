using Reenact.Graphics;

namespace Reenact.Deformation.Tests;

/// <summary>Plain, slow measures of a posed mesh, which share nothing with the code that they judge.</summary>
internal static class MeshMeasures
{
    public static (int From, int To)[] Edges(int[] triangles, Func<int, bool> wanted) =>
    [
        .. triangles.Select((from, corner) => (From: from, To: MeshGraph.EdgeEnd(triangles, corner)))
            .Where(edge => edge.From < edge.To && wanted(edge.From) && wanted(edge.To)),
    ];

    /// <summary>The factor by which the worst hundredth of the edges have grown.</summary>
    public static float Stretch((int From, int To)[] edges, Vector3[] rest, Vector3[] posed) => edges
        .Select(edge => Vector3.Distance(posed[edge.From], posed[edge.To]) / Vector3.Distance(rest[edge.From], rest[edge.To]))
        .Order().ElementAt(edges.Length * 99 / 100);

    /// <summary>How many of the edges pass through any of the triangles.</summary>
    public static int Crossings((int From, int To)[] edges, int[] triangles, Vector3[] points)
    {
        var faces = triangles.Chunk(3).Select(corners => (A: points[corners[0]], B: points[corners[1]], C: points[corners[2]]))
            .Select(face => (face, Low: Vector3.Min(face.A, Vector3.Min(face.B, face.C)),
                High: Vector3.Max(face.A, Vector3.Max(face.B, face.C)))).ToArray();
        return edges.Count(edge =>
        {
            var (from, to) = (points[edge.From], points[edge.To]);
            var (least, most) = (Vector3.Min(from, to), Vector3.Max(from, to));
            foreach (ref var box in faces.AsSpan())
            {
                if (Vector3.GreaterThanAny(box.Low, most) || Vector3.LessThanAny(box.High, least))
                    continue;
                if (Hit(from, to - from, box.face.A, box.face.B, box.face.C) is >= 0 and <= 1)
                    return true;
            }

            return false;
        });
    }

    /// <summary>The cubic metres that a closed mesh holds inside a ball, counted on a grid of lines through it.</summary>
    public static float VolumeNear(Vector3 centre, float radius, int[] triangles, Vector3[] points)
    {
        const int Lines = 24;
        var (step, volume) = (2 * radius / Lines, 0f);
        var faces = triangles.Chunk(3).Select(corners => (A: points[corners[0]], B: points[corners[1]], C: points[corners[2]]))
            .Where(face => Vector2.Distance(face.A.AsVector2(), centre.AsVector2()) < 2 * radius).ToArray();
        for (var line = 0; line < Lines * Lines; line++)
        {
            var offset = new Vector3((line % Lines + 0.5f) * step - radius, (line / Lines + 0.5f) * step - radius, 0);
            var half = MathF.Sqrt(Math.Max(radius * radius - offset.LengthSquared(), 0));
            var hits = faces
                .Select(face => (At: Hit(centre + offset, Vector3.UnitZ, face.A, face.B, face.C),
                    Leaving: Vector3.Cross(face.B - face.A, face.C - face.A).Z > 0))
                .Where(hit => !float.IsNaN(hit.At)).OrderBy(hit => hit.At);
            var (layers, since) = (0, -half);
            foreach (var (at, leaving) in hits)
            {
                var now = Math.Clamp(at, -half, half);
                volume += layers > 0 ? (now - since) * step * step : 0;
                (layers, since) = (layers + (leaving ? -1 : 1), now);
            }
        }

        return volume;
    }

    /// <returns>How many times <paramref name="direction"/> along the line meets the triangle; NaN if it misses.</returns>
    public static float Hit(Vector3 start, Vector3 direction, Vector3 a, Vector3 b, Vector3 c)
    {
        float Side(Vector3 from, Vector3 to) => Vector3.Dot(Vector3.Cross(from - start, to - start), direction);
        var (sides, normal) = (new Vector3(Side(a, b), Side(b, c), Side(c, a)), Vector3.Cross(b - a, c - a));
        return Vector3.GreaterThanAll(sides, Vector3.Zero) || Vector3.LessThanAll(sides, Vector3.Zero)
            ? Vector3.Dot(a - start, normal) / Vector3.Dot(direction, normal)
            : float.NaN;
    }
}
