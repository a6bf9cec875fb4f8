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

    // Over the first WaistRows rows, it comes out to EaseMetres from the body.
    private const float EaseMetres = 0.008f, WaistRows = 3;

    public static ClothedMesh AddTo(ClothedMesh mesh)
    {
        var body = mesh.Rig;
        var joints = body.Skeleton.ForwardKinematics(body.BindPose);
        var (hip, knee) = (joints[Joint.LeftHip].Position, joints[Joint.LeftKnee].Position);
        var (top, bottom) = (hip.Y + WaistAboveHips, mesh.Hem!.Value);
        var opening = mesh.Wrap!.Value.Opening;
        var rows = (int)((top - bottom) / RowMetres) + 2;
        var wrapped = body.Vertices.Where((_, vertex) => mesh.Parts[vertex] == BodyPart.Torso || mesh.Parts[vertex].IsLeg())
            .ToArray();

        var (vertices, weights) = (new List<Vector3>(), new List<SkinWeights>());
        for (var row = 0; row < rows; row++)
        {
            var height = float.Lerp(top, bottom, row / (rows - 1f));
            // Cloth falls straight from the widest place above it.
            var hull = RadialConvexHull.Of(
                [
                    .. wrapped.Where(point =>
                        point.Y > height - RowMetres / 2 && point.Y < MathF.Max(hip.Y, height + RowMetres / 2)),
                ],
                hip.Z,
                Columns);
            var ease = float.Lerp(-EaseMetres, EaseMetres, Easing.SmoothStep(0, WaistRows, row));
            var halfWidth = hull.Max(point => point.X);
            var start =
                MathF.Atan2(float.Lerp(opening.X, opening.Y, Easing.SmoothStep(hip.Y, bottom, height)), hull[0].Y) / MathF.Tau;
            for (var column = 0; column < Columns; column++)
            {
                // An open coat's columns run from one front edge round to the other.
                var at = opening == default ? column : Columns * float.Lerp(start, 1 - start, column / (Columns - 1f));
                var point = Vector2.Lerp(hull[(int)at % Columns], hull[((int)at + 1) % Columns], at % 1);
                var position = point + Vector2.Normalize(point) * ease;
                vertices.Add(new(position.X, height, hip.Z + position.Y));
                var beneath = body.Weights[NearestNeighbour.IndexOf(body.Vertices, vertices[^1])];
                weights.Add(Weights(position.X / halfWidth, height, hip.Y, knee.Y, beneath));
            }
        }

        return mesh.With(
            BodyPart.Skirt, [.. vertices], Lattice.Triangles(rows, Columns, closed: opening == default), [.. weights]);
    }

    /// <summary>
    /// Widens each ring of the tube to the garment's silhouette. It does so symmetrically, since a swirl or a held-out hem
    /// belongs to the residual offsets. The extra width falls in pleats.
    /// </summary>
    public static ClothedMesh Flare(ClothedMesh mesh, BodyState body, Camera camera, ParsedPhoto parsed)
    {
        // Metres of extra radius: at the hips, and for each metre below them.
        const float MaxFullness = 0.035f, MaxSlope = 0.3f;

        // A ring widens this share of the way from its narrower side's gap to its wider side's.
        const float WiderSideShare = 0.3f;

        // A ring's extra width is at most the hem's, times its share of the way down to this power. It is then blurred.
        const float GrowthExponent = 0.6f;
        const int BlurRows = 3;

        // The noise's cells for each radian round the tube, and a pleat's depth for each metre of drop and of extra width.
        const float PleatsPerRadian = 3.6f, PleatPerDrop = 0.02f, PleatPerWidth = 0.2f;

        // Seen from the front or the back, it gains only this share in depth, which the photo does not show.
        const float DepthShare = 0.65f;
        var (vertices, hips) = (mesh.Rig.Vertices, mesh.Rig.BindPose.Root.Y);
        var first = Array.IndexOf(mesh.Parts, BodyPart.Skirt);
        var rows = (vertices.Length - first) / Columns;
        var gaps = SilhouetteGaps
            .Find(mesh.Rig.Skin(body.Pose), mesh.Triangles, camera, parsed.Matte)
            .Where(gap => gap.Vertex >= first && !gap.Blocked)
            .Select(gap => (
                Row: (gap.Vertex - first) / Columns,
                Left: gap.Outward.X > 0,
                Metres: gap.Within(parsed.Labels, BodyPart.Skirt)))
            .Where(gap => gap.Metres is not null)
            .ToArray();
        var (extras, extra) = (new Grid<float>(1, rows), 0f);
        for (var row = 0; row < rows; row++)
        {
            var sides = gaps.Where(gap => Math.Abs(gap.Row - row) <= 1).GroupBy(gap => gap.Left, gap => gap.Metres!.Value)
                .Select(side => side.Order().ElementAt(side.Count() / 2)).ToArray();
            var below = hips - vertices[first + row * Columns].Y;
            // Cloth does not draw in again below where it was widest, as a slanted hem's silhouette does.
            extras[0, row] = extra = Math.Clamp(
                sides.Length == 0 ? extra : MathF.Max(float.Lerp(sides.Min(), sides.Max(), WiderSideShare), extra),
                0,
                MaxFullness * Math.Clamp((below + WaistAboveHips) / (2 * WaistAboveHips), 0, 1)
                    + MaxSlope * MathF.Max(below, 0));
        }

        // The width grows steadily from the waist. Otherwise a bag, a hand or a jacket's edge would make the skirt a bell.
        var smooth = new Grid<float>(1, rows, (_, row) =>
            MathF.Min(extras[0, row], extra * MathF.Pow(row / (rows - 1f), GrowthExponent))).Blur(BlurRows);
        Vector3 Widen(Vector3 point, int vertex)
        {
            var (row, outward) = ((vertex - first) / Columns, Vector3.Normalize(new(point.X, 0, point.Z + 1e-6f)));
            var gained = smooth[0, row] * Easing.SmoothStep(0, WaistRows, row);
            var pleat =
                ValueNoise.At(outward * PleatsPerRadian + Vector3.UnitY * point.Y).X
                * (PleatPerDrop * MathF.Max(hips - point.Y, 0) + PleatPerWidth * gained);
            var depth = float.Lerp(1, DepthShare, body.Forward.Z * body.Forward.Z);
            return point + outward * (new Vector3(gained, 0, depth * gained) + new Vector3(pleat));
        }

        return mesh with
        {
            Rig = mesh.Rig with
            {
                Vertices = [.. vertices.Select((point, vertex) => vertex < first ? point : Widen(point, vertex))],
            },
        };
    }

    /// <param name="side">From -1 at the right edge to 1 at the left.</param>
    /// <param name="beneath">The body's own weights there, which the waist shares so that the two never part.</param>
    private static SkinWeights Weights(float side, float height, float hipHeight, float kneeHeight, SkinWeights beneath)
    {
        // The legs take the cloth over within this many metres below the hips.
        const float Thigh = 0.2f;

        // The shins take it over between these distances from the knees, in metres, but only up to the share OnShins.
        const float AboveKnee = 0.06f, BelowKnee = 0.08f, OnShins = 0.85f;

        // Beyond this share of the way to one side, the cloth follows that leg alone.
        const float OneLeg = 0.85f;
        var free = Easing.SmoothStep(hipHeight, hipHeight - Thigh, height);
        var shin = OnShins * Easing.SmoothStep(kneeHeight + AboveKnee, kneeHeight - BelowKnee, height);
        var left = Easing.SmoothStep(-OneLeg, OneLeg, side);
        var jointWeights = Enumerable.Range(0, Joint.Count).Select(joint => beneath.WeightOf(joint) * (1 - free)).ToArray();
        jointWeights[Joint.LeftHip] += free * left * (1 - shin);
        jointWeights[Joint.RightHip] += free * (1 - left) * (1 - shin);
        jointWeights[Joint.LeftKnee] += free * left * shin;
        jointWeights[Joint.RightKnee] += free * (1 - left) * shin;
        return SkinWeights.Heaviest(jointWeights);
    }
}
