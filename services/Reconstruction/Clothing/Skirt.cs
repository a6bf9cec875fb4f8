using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gives a skirt, dress or coat a surface of its own: a tube around both legs that follows them.</summary>
internal static class Skirt
{
    private const int Columns = 48;
    private const float RowMetres = 0.025f;

    // The top is tucked into the body this far above the hip joints, in metres.
    private const float WaistAboveHips = 0.09f;
    private const float EaseMetres = 0.008f;

    public static Figure AddTo(Figure figure, Hem hem)
    {
        var body = figure.Rig;
        var joints = body.Skeleton.Place(body.BindPose);
        var (hip, knee) = (joints[Joint.LeftHip].Position, joints[Joint.LeftKnee].Position);
        var (top, bottom) = (hip.Y + WaistAboveHips, hem.Height(body));
        var rows = (int)((top - bottom) / RowMetres) + 2;
        var wrapped = body.Vertices.Where((_, vertex) => figure.Parts[vertex] == BodyPart.Torso || figure.Parts[vertex].IsLeg()).ToArray();

        var (vertices, weights) = (new List<Vector3>(), new List<SkinWeights>());
        for (var row = 0; row < rows; row++)
        {
            var height = float.Lerp(top, bottom, row / (rows - 1f));
            // Cloth falls straight from the widest place above it.
            var outline = Hull([.. wrapped.Where(point => point.Y > height - RowMetres / 2 && point.Y < MathF.Max(hip.Y, height + RowMetres / 2))], hip.Z);
            var ease = float.Lerp(-EaseMetres, EaseMetres, Ramp.Smooth(0, 3, row));
            var halfWidth = outline.Max(point => point.X);
            foreach (var point in outline)
            {
                var place = point + Vector2.Normalize(point) * ease;
                vertices.Add(new(place.X, height, hip.Z + place.Y));
                weights.Add(Weights(place.X / halfWidth, height, hip.Y, knee.Y, body.Weights[Nearest(body.Vertices, vertices[^1])]));
            }
        }

        var rig = body with { Vertices = [.. body.Vertices, .. vertices], Weights = [.. body.Weights, .. weights] };
        return new(
            rig, rig, [.. figure.Triangles, .. Tube(rows).Select(corner => corner + figure.VertexCount)],
            [.. figure.Parts, .. vertices.Select(_ => BodyPart.Skirt)], figure.Head, bottom);
    }

    /// <summary>A rounded ring that holds all the points, seen from above.</summary>
    private static Vector2[] Hull(Vector3[] points, float centreZ)
    {
        const int SmoothingRounds = 3;
        var directions = Enumerable.Range(0, Columns).Select(column => MathF.Tau * column / Columns).Select(angle => new Vector2(MathF.Sin(angle), MathF.Cos(angle))).ToArray();
        var reach = Array.ConvertAll(directions, direction => points.Max(point => Vector2.Dot(new(point.X, point.Z - centreZ), direction)));
        var radii = Array.ConvertAll(directions, ray =>
            directions.Select((direction, index) => Vector2.Dot(ray, direction) is > 0.1f and var cosine ? reach[index] / cosine : float.MaxValue).Min());
        for (var round = 0; round < SmoothingRounds; round++)
        {
            var before = radii;
            radii = [.. before.Select((radius, column) => MathF.Max(radius, (before[(column + 1) % Columns] + before[(column + Columns - 1) % Columns]) / 2))];
        }

        return [.. directions.Zip(radii, Vector2.Multiply)];
    }

    /// <param name="side">From -1 at the right edge to 1 at the left.</param>
    /// <param name="beneath">The body's own weights there, which the waist shares so that the two never part.</param>
    private static SkinWeights Weights(float side, float height, float hipHeight, float kneeHeight, SkinWeights beneath)
    {
        var free = Ramp.Smooth(hipHeight, hipHeight - 0.2f, height);
        var shin = 0.8f * Ramp.Smooth(kneeHeight + 0.08f, kneeHeight - 0.12f, height);
        var left = Ramp.Smooth(-0.95f, 0.95f, side);
        var shares = Enumerable.Range(0, Joint.Count).Select(joint => beneath.WeightOf(joint) * (1 - free)).ToArray();
        shares[Joint.LeftHip] += free * left * (1 - shin);
        shares[Joint.RightHip] += free * (1 - left) * (1 - shin);
        shares[Joint.LeftKnee] += free * left * shin;
        shares[Joint.RightKnee] += free * (1 - left) * shin;
        return SkinWeights.Heaviest(shares);
    }

    private static int Nearest(Vector3[] vertices, Vector3 point) => Tone.Nearest(vertices, point);

    private static IEnumerable<int> Tube(int rows) =>
        from row in Enumerable.Range(0, rows - 1)
        from column in Enumerable.Range(0, Columns)
        let here = row * Columns + column
        let next = row * Columns + (column + 1) % Columns
        from corner in (int[])[here, here + Columns, next + Columns, here, next + Columns, next]
        select corner;
}
