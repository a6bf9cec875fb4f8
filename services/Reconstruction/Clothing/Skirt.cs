using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gives a skirt, dress or coat a surface of its own: a tube around both legs that follows them.</summary>
internal static class Skirt
{
    public const int Columns = 56;

    private const float RowMetres = 0.025f;

    // The top is tucked into the body this far above the hip joints, in metres.
    private const float WaistAboveHips = 0.13f;

    // It comes out to this far from the body, in metres, over this many rows.
    private const float EaseMetres = 0.008f, WaistRows = 3;

    public static ClothedMesh AddTo(ClothedMesh figure)
    {
        var body = figure.Rig;
        var joints = body.Skeleton.ForwardKinematics(body.BindPose);
        var (hip, knee) = (joints[Joint.LeftHip].Position, joints[Joint.LeftKnee].Position);
        var (top, bottom) = (hip.Y + WaistAboveHips, figure.Hem!.Value);
        var opening = figure.Wrap!.Value.Opening;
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
            var ease = float.Lerp(-EaseMetres, EaseMetres, Easing.SmoothStep(0, WaistRows, row));
            var halfWidth = outline.Max(point => point.X);
            var start =
                MathF.Atan2(float.Lerp(opening.X, opening.Y, Easing.SmoothStep(hip.Y, bottom, height)), outline[0].Y) / MathF.Tau;
            for (var column = 0; column < Columns; column++)
            {
                // An open coat's columns run from one front edge round to the other.
                var at = opening == default ? column : Columns * float.Lerp(start, 1 - start, column / (Columns - 1f));
                var point = Vector2.Lerp(outline[(int)at % Columns], outline[((int)at + 1) % Columns], at % 1);
                var place = point + Vector2.Normalize(point) * ease;
                vertices.Add(new(place.X, height, hip.Z + place.Y));
                weights.Add(
                    Weights(place.X / halfWidth, height, hip.Y, knee.Y, body.Weights[LumaChroma.Nearest(body.Vertices, vertices[^1])]));
            }
        }

        return figure.With(
            BodyPart.Skirt, [.. vertices], Lattice.Triangles(rows, Columns, closed: opening == default), [.. weights]);
    }

    /// <summary>
    /// Widens each ring of the tube to the garment's outline, alike on both sides, since a swirl or a held-out hem belongs
    /// to the photo's moment. What is gained falls in pleats.
    /// </summary>
    public static ClothedMesh Flare(ClothedMesh figure, BodyState body, Camera camera, ParsedPhoto reading)
    {
        // Metres of extra radius: at the hips, and for each metre below them.
        const float MostFullness = 0.035f, MostSlope = 0.3f;
        var (vertices, hips, first) = (
            figure.Rig.Vertices, figure.Rig.BindPose.Root.Y, Array.IndexOf(figure.Parts, BodyPart.Skirt));
        var rows = (vertices.Length - first) / Columns;
        var gaps = SilhouetteGaps
            .Gaps(figure.Rig.Skin(body.Pose), figure.Triangles, camera, reading.Matte)
            .Where(gap => gap.Vertex >= first && !gap.Blocked)
            .Select(gap =>
                (Row: (gap.Vertex - first) / Columns, Left: gap.Outward.X > 0, Metres: gap.Within(reading.Labels, BodyPart.Skirt))
            )
            .Where(gap => gap.Metres is not null)
            .ToArray();
        var (extras, extra) = (new Grid<float>(1, rows), 0f);
        for (var row = 0; row < rows; row++)
        {
            var sides = gaps.Where(gap => Math.Abs(gap.Row - row) <= 1).GroupBy(gap => gap.Left, gap => gap.Metres!.Value)
                .Select(side => side.Order().ElementAt(side.Count() / 2)).ToArray();
            var below = hips - vertices[first + row * Columns].Y;
            // Cloth does not draw in again below where it was widest, as a slanted hem's outline does.
            extras[0, row] = extra = Math.Clamp(
                sides.Length == 0 ? extra : MathF.Max(float.Lerp(sides.Min(), sides.Max(), 0.3f), extra),
                0,
                MostFullness * Math.Clamp((below + WaistAboveHips) / (2 * WaistAboveHips), 0, 1) + MostSlope * MathF.Max(below, 0)
            );
        }

        // It falls in a line from the waist, where a bag, a hand or a jacket's edge would make a bell of it.
        var smooth = new Grid<float>(1, rows, (_, row) => MathF.Min(extras[0, row], extra * MathF.Pow(row / (rows - 1f), 0.6f)))
            .Blur(3);
        Vector3 Widen(Vector3 point, int vertex)
        {
            var (row, outward) = ((vertex - first) / Columns, Vector3.Normalize(new(point.X, 0, point.Z + 1e-6f)));
            var gained = smooth[0, row] * Easing.SmoothStep(0, WaistRows, row);
            var pleat =
                Noise.At(outward * 3.6f + Vector3.UnitY * point.Y).X * (0.02f * MathF.Max(hips - point.Y, 0) + 0.2f * gained);
            // Less towards the camera and away, which the photo cannot vouch for.
            var depth = float.Lerp(1, 0.65f, body.Forward.Z * body.Forward.Z);
            return point + outward * (new Vector3(gained, 0, depth * gained) + new Vector3(pleat));
        }

        return figure with
        {
            Rig = figure.Rig with
            {
                Vertices = [.. vertices.Select((point, vertex) => vertex < first ? point : Widen(point, vertex))],
            },
        };
    }

    /// <summary>A rounded ring that holds all the points, seen from above.</summary>
    private static Vector2[] Hull(Vector3[] points, float centreZ)
    {
        // A ray that meets a side of the hull at less than this cosine is ended by another.
        const float Glancing = 0.1f;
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
                        Vector2.Dot(ray, direction) is > Glancing and var cosine ? reach[index] / cosine : float.MaxValue)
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
        // Metres: below the hips, over which the legs take the cloth over; and above and below the knees, where the shins do.
        // They take only this share, and one leg has all beyond this share of the way to its side.
        const float Thigh = 0.2f, AboveKnee = 0.06f, BelowKnee = 0.08f, OnShins = 0.85f, OneLeg = 0.85f;
        var free = Easing.SmoothStep(hipHeight, hipHeight - Thigh, height);
        var shin = OnShins * Easing.SmoothStep(kneeHeight + AboveKnee, kneeHeight - BelowKnee, height);
        var left = Easing.SmoothStep(-OneLeg, OneLeg, side);
        var shares = Enumerable.Range(0, Joint.Count).Select(joint => beneath.WeightOf(joint) * (1 - free)).ToArray();
        shares[Joint.LeftHip] += free * left * (1 - shin);
        shares[Joint.RightHip] += free * (1 - left) * (1 - shin);
        shares[Joint.LeftKnee] += free * left * shin;
        shares[Joint.RightKnee] += free * (1 - left) * shin;
        return SkinWeights.Heaviest(shares);
    }
}
