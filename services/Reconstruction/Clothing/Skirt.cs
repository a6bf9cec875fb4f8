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
        var wrapped = body.Vertices.Where((_, vertex) => figure.Parts[vertex] == BodyPart.Torso || figure.Parts[vertex].IsLeg())
            .ToArray();

        var (vertices, weights) = (new List<Vector3>(), new List<SkinWeights>());
        for (var row = 0; row < rows; row++)
        {
            var height = float.Lerp(top, bottom, row / (rows - 1f));
            // Cloth falls straight from the widest place above it.
            var outline = Hull(
                [
                    .. wrapped.Where(point =>
                        point.Y > height - RowMetres / 2 && point.Y < MathF.Max(hip.Y, height + RowMetres / 2)),
                ],
                hip.Z);
            var ease = float.Lerp(-EaseMetres, EaseMetres, Ramp.Smooth(0, 3, row));
            var halfWidth = outline.Max(point => point.X);
            foreach (var point in outline)
            {
                var place = point + Vector2.Normalize(point) * ease;
                vertices.Add(new(place.X, height, hip.Z + place.Y));
                weights.Add(
                    Weights(place.X / halfWidth, height, hip.Y, knee.Y, body.Weights[Tone.Nearest(body.Vertices, vertices[^1])]));
            }
        }

        var rig = body with { Vertices = [.. body.Vertices, .. vertices], Weights = [.. body.Weights, .. weights] };
        return new(
            rig, rig, [.. figure.Triangles, .. Tube(rows).Select(corner => corner + figure.VertexCount)],
            [.. figure.Parts, .. vertices.Select(_ => BodyPart.Skirt)], figure.Head, bottom);
    }

    /// <summary>
    /// Widens the tube into the cone that best fits the matte, alike on both sides: a swirl or a held-out hem belongs to
    /// the photo's moment, and a hand or a bag beside it is not the skirt at all.
    /// </summary>
    public static Figure Flare(Figure figure, Pose pose, Camera camera, Matte matte)
    {
        // Metres of extra radius: at the hips, and for each metre below them.
        const float MostFullness = 0.04f, LeastSlope = 0.05f, MostSlope = 0.24f;
        var (vertices, hips) = (figure.Rig.Vertices, figure.Rig.BindPose.Root.Y);
        var drop = hips - figure.Hem!.Value;
        var gaps = Outline.Gaps(figure.Rig.Skin(pose), figure.Triangles, camera, matte)
            .FindAll(gap => figure.Parts[gap.Vertex] == BodyPart.Skirt && !gap.Blocked);
        float GapBetween(float from, float to)
        {
            var sides = gaps.Where(gap => (hips - vertices[gap.Vertex].Y) / drop is var share && share >= from && share <= to)
                .GroupBy(gap => gap.Outward.X > 0, gap => gap.Gap)
                .Select(side => side.Order().ElementAt(side.Count() / 2))
                .ToArray();
            return sides.Length == 0 ? 0 : (sides.Average() + sides.Min()) / 2;
        }

        var (upper, lower) = (GapBetween(0.2f, 0.55f), GapBetween(0.55f, 0.9f));
        var fullness = Math.Clamp(upper - MathF.Max(lower - upper, 0), 0, MostFullness);
        var slope = Math.Clamp((lower - fullness) / (0.72f * drop), LeastSlope, MostSlope);
        Vector3 Widen(Vector3 point, int vertex)
        {
            var below = hips - point.Y;
            var extra =
                figure.Parts[vertex] == BodyPart.Skirt
                    ? fullness * Ramp.Smooth(-WaistAboveHips, 0.1f, below) + slope * MathF.Max(below, 0)
                    : 0;
            // Less to the front and back, which the photo cannot vouch for.
            return point + Vector3.Normalize(new(point.X, 0, point.Z + 1e-6f)) * new Vector3(extra, 0, 0.7f * extra);
        }

        return figure with { Rig = figure.Rig with { Vertices = [.. vertices.Select(Widen)] } };
    }

    /// <summary>A rounded ring that holds all the points, seen from above.</summary>
    private static Vector2[] Hull(Vector3[] points, float centreZ)
    {
        const int SmoothingRounds = 3;
        var directions = Enumerable.Range(0, Columns)
            .Select(column => MathF.Tau * column / Columns)
            .Select(angle => new Vector2(MathF.Sin(angle), MathF.Cos(angle)))
            .ToArray();
        var reach = Array.ConvertAll(directions, direction =>
            points.Max(point => Vector2.Dot(new(point.X, point.Z - centreZ), direction)));
        var radii = Array.ConvertAll(directions, ray =>
            directions.Select(
                    (direction, index) =>
                        Vector2.Dot(ray, direction) is > 0.1f and var cosine ? reach[index] / cosine : float.MaxValue)
                .Min());
        for (var round = 0; round < SmoothingRounds; round++)
        {
            var before = radii;
            radii =
            [
                .. before.Select(
                    (radius, column) =>
                        MathF.Max(radius, (before[(column + 1) % Columns] + before[(column + Columns - 1) % Columns]) / 2)),
            ];
        }

        return [.. directions.Zip(radii, Vector2.Multiply)];
    }

    /// <param name="side">From -1 at the right edge to 1 at the left.</param>
    /// <param name="beneath">The body's own weights there, which the waist shares so that the two never part.</param>
    private static SkinWeights Weights(float side, float height, float hipHeight, float kneeHeight, SkinWeights beneath)
    {
        var free = Ramp.Smooth(hipHeight, hipHeight - 0.2f, height);
        var shin = 0.85f * Ramp.Smooth(kneeHeight + 0.06f, kneeHeight - 0.08f, height);
        var left = Ramp.Smooth(-0.85f, 0.85f, side);
        var shares = Enumerable.Range(0, Joint.Count).Select(joint => beneath.WeightOf(joint) * (1 - free)).ToArray();
        shares[Joint.LeftHip] += free * left * (1 - shin);
        shares[Joint.RightHip] += free * (1 - left) * (1 - shin);
        shares[Joint.LeftKnee] += free * left * shin;
        shares[Joint.RightKnee] += free * (1 - left) * shin;
        return SkinWeights.Heaviest(shares);
    }

    private static IEnumerable<int> Tube(int rows) =>
        from row in Enumerable.Range(0, rows - 1)
        from column in Enumerable.Range(0, Columns)
        let here = row * Columns + column
        let next = row * Columns + (column + 1) % Columns
        from corner in (int[])[here, here + Columns, next + Columns, here, next + Columns, next]
        select corner;
}
