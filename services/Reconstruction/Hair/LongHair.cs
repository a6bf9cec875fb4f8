using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Gives long hair a surface of its own: a curtain from the back of the head that falls over the shoulder blades.
/// </summary>
internal static class LongHair
{
    private const int Columns = 29;

    private const float RowMetres = 0.022f, TopAboveEyes = 0.03f, OffTheBackMetres = 0.012f;

    // The curtain's largest half-width.
    private const float WidestMetres = 0.135f;

    // Shares of its length from the top.
    private const float Parting = 0.1f; // Its locks begin to part.
    private const float Tapering = 0.5f; // It begins to taper.
    private const float Tip = 1.1f; // The taper would end here, past the last row.

    // The curtain goes this many radians round from the back, so that it frames the neck.
    private const float HalfArc = 1.85f;

    /// <param name="fromBehind">The photo shows the whole fall of hair, so its width is known all the way down.</param>
    public static ClothedMesh AddTo(ClothedMesh mesh, Hairstyle style, bool fromBehind)
    {
        // In metres.
        const float BeforeEars = 0.02f; // The skull is measured up to this far in front of the ears.
        const float MaxNarrowing = 0.016f, MaxWidening = 0.01f; // Of the half-width, from one row to the next.
        const float RootDepth = 0.008f; // The top row lies this far inside the skull.
        const float OffTheSkull = 0.002f, Nape = 0.03f; // The others clear the skull, down to Nape above the chin.
        const float AboveChin = 0.06f, BelowNeck = 0.04f; // Between these, it goes from following the head to the back.

        // The share of its width that the taper takes off.
        const float Taper = 0.35f;
        var (centre, chin) = (mesh.Head.Centre, mesh.Head.Centre.Y + mesh.Head.Chin.Y);
        var rows = (int)((style.Drop + TopAboveEyes) / RowMetres) + 2;
        Vector3[] Of(Func<BodyPart, bool> wanted) => [.. mesh.Rig.Vertices.Where((_, vertex) => wanted(mesh.Parts[vertex]))];
        var (skull, back) = (Of(part => part == BodyPart.Head), Of(part => part == BodyPart.Torso || part.IsArm()));
        var vertices = new Vector3[rows * Columns];
        var radii = Vector2.Zero;
        for (var row = 0; row < rows; row++)
        {
            var height = centre.Y + TopAboveEyes - (style.Drop + TopAboveEyes) * row / (rows - 1);
            var ring = Array.FindAll(skull, point => MathF.Abs(point.Y - height) < RowMetres && point.Z < centre.Z + BeforeEars);
            var own = ring.Length == 0 ? default : new Vector2(
                (ring.Max(point => point.X) - ring.Min(point => point.X)) / 2, centre.Z - ring.Min(point => point.Z));
            // From the front, hair on one shoulder says little of the width behind.
            var seen = style.HalfWidthAt(height - centre.Y) is { } half && (fromBehind || half > radii.X)
                ? half - SilhouetteGap.HairFringe : radii.X;
            var wanted = new Vector2(
                Math.Clamp(MathF.Min(seen, WidestMetres), radii.X - MaxNarrowing, radii.X + MaxWidening), radii.Y);
            radii = row == 0
                ? own - new Vector2(RootDepth)
                : Vector2.Max(wanted, height > chin + Nape ? own + new Vector2(OffTheSkull) : default);
            var narrowing = 1 - Taper * Easing.SmoothStep(Tapering, Tip, row / (rows - 1f));
            for (var column = 0; column < Columns; column++)
            {
                var (sine, cosine) = MathF.SinCos(HalfArc * (1 - 2f * column / (Columns - 1)));
                vertices[row * Columns + column] = new(radii.X * narrowing * sine, height, centre.Z - radii.Y * cosine);
            }
        }

        var triangles = Lattice.Triangles(rows, Columns, closed: false);
        vertices = Fray(Drape(vertices, back, new(vertices.Length, triangles)), rows);
        var shoulders = mesh.Bare.Skeleton.Rest[Joint.Neck].Y - BelowNeck;
        return mesh.With(BodyPart.Hair, vertices, triangles, Array.ConvertAll(vertices, point =>
            Easing.SmoothStep(chin + AboveChin, shoulders, point.Y) is var lying && lying < 0.5f
                ? new SkinWeights(Joint.Head | Joint.Spine3 << 8, new(1 - lying, lying, 0, 0))
                : new SkinWeights(Joint.Spine3 | Joint.Head << 8, new(lying, 1 - lying, 0, 0))));
    }

    /// <summary>1 within the curtain, falling to 0 at its edges.</summary>
    public static float Density(ClothedMesh mesh, SurfacePoint point)
    {
        // It fades out over this many columns at each side, and this many rows at the top and at the end.
        const float SideColumns = 2, TopRows = 2, EndRows = 3;
        var top = mesh.Head.Centre.Y + TopAboveEyes;
        float Of(int vertex) => (mesh.VertexCount - 1 - vertex) is var fromEnd
            ? Math.Min(1, Math.Min(fromEnd % Columns, Columns - 1 - fromEnd % Columns) / SideColumns)
                * Math.Min(1, fromEnd / Columns / EndRows)
                * Easing.SmoothStep(top, top - TopRows * RowMetres, mesh.Bare.Vertices[vertex].Y)
            : 0;
        return Vector3.Dot(new(Of(point.A), Of(point.B), Of(point.C)), point.Weights);
    }

    /// <summary>Sweeps the curtain behind the shoulders, with Laplacian smoothing to ease the rows above into that.</summary>
    private static Vector3[] Drape(Vector3[] vertices, Vector3[] back, MeshGraph graph)
    {
        // The top rows stay on the skull.
        const int Iterations = 8, RootRows = 2;

        // About the body's spacing of vertices, so that none of the back is missed.
        const float ReachMetres = 0.03f;
        var limits = Array.ConvertAll(vertices, point => back
            .Where(other => MathF.Abs(other.X - point.X) < ReachMetres && MathF.Abs(other.Y - point.Y) < ReachMetres)
            .Select(other => other.Z - OffTheBackMetres).DefaultIfEmpty(float.MaxValue).Min());
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var smooth = graph.Smooth(vertices, 1);
            vertices =
            [
                .. vertices.Select((point, vertex) => vertex < RootRows * Columns
                    ? point
                    : point with { Z = MathF.Min(MathF.Min(point.Z, smooth[vertex].Z), limits[vertex]) }),
            ];
        }

        // The share of the way from its middle to an edge that stays off the back.
        const float Middle = 0.3f;

        // Its edges come to lie on the back, or from the side it would look detached.
        return [.. vertices.Select((point, vertex) =>
            limits[vertex] < 1 && 2f * (vertex % Columns) / (Columns - 1) - 1 is var side
                ? point with
                {
                    Z = float.Lerp(point.Z, limits[vertex] + OffTheBackMetres / 2, Easing.SmoothStep(Middle, 1, MathF.Abs(side))),
                }
                : point)];
    }

    /// <summary>Locks of uneven length, shorter at the sides, and standing a little in and out.</summary>
    private static Vector3[] Fray(Vector3[] vertices, int rows) =>
    [
        .. vertices.Select((point, vertex) =>
        {
            // In metres: how much shorter the sides are, how much a lock's length varies, and how far it stands off on average.
            const float SideRise = 0.045f, Unevenness = 0.022f, StandOff = 0.005f;
            const float LocksPerColumn = 0.8f;
            var (along, side) = (vertex / Columns / (rows - 1f), 2f * (vertex % Columns) / (Columns - 1) - 1);
            var noise = ValueNoise.At(new(vertex % Columns * LocksPerColumn, along, 0));
            return point + new Vector3(
                0, (SideRise * side * side + Unevenness * noise.X) * Easing.SmoothStep(Tapering, Tip, along),
                -StandOff * (noise.Y + 1) * Easing.SmoothStep(Parting, Tapering, along));
        }),
    ];
}
