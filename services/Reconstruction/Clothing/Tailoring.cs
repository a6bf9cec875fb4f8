using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gives clothes the shape that their outline cannot tell, once it is known what each vertex wears.</summary>
internal static class Tailoring
{
    private const int Sectors = 24;
    private const float RingMetres = 0.025f;

    /// <param name="worn">Each vertex's material.</param>
    /// <param name="outlined">The vertices that the photo's outline has placed.</param>
    public static Figure Of(Figure figure, Label[] worn, int[] outlined)
    {
        // Metres below the shoulders, between which a jacket comes free. A coat's tails swing instead.
        const float Held = 0.18f, Free = 0.45f;
        var (vertices, shoulders) = (Thickened(figure, worn, outlined), figure.Bare.Skeleton.Rest[Joint.LeftShoulder].Y);
        return figure with
        {
            Rig = figure.Rig with { Vertices = Hung(figure, vertices, worn, outlined) },
            Swing = [.. worn.Select((material, vertex) =>
                material == Label.Outer && figure.Wrap?.Garment != Garment.Coat && figure.Parts[vertex] == BodyPart.Torso
                    ? Ramp.Smooth(Held, Free, shoulders - vertices[vertex].Y)
                        * Ramp.Smooth(0.5f, 0.9f, BodyParts.Shares(figure.Bare.Weights[vertex])[(int)BodyPart.Torso])
                    : 0)],
        };
    }

    /// <summary>
    /// Unless the outline says otherwise, each layer stands off the body by its own thickness, and skin not at all.
    /// </summary>
    private static Vector3[] Thickened(Figure figure, Label[] worn, int[] outlined)
    {
        static float Lacking(Label material, float metres) => material switch
        {
            Label.Outer => MathF.Max(0.015f - metres, 0),
            Label.Scarf => MathF.Max(0.018f - metres, 0),
            Label.Top => MathF.Max(0.005f - metres, 0),
            Label.Skin or Label.Hose => MathF.Min(-metres, 0),
            _ => 0,
        };
        var (bare, graph) = (figure.Bare.Vertices, new MeshGraph(figure.VertexCount, figure.Triangles));
        var normals = Array.ConvertAll(graph.Smooth(Normals.Of(bare, figure.Triangles), 4), Vector3.Normalize);
        // A trouser leg keeps its width down to the hem, where the outline is the shoe's.
        var ankles = figure.Bare.Skeleton.Rest[Joint.LeftAnkle].Y;
        float Standing(int vertex) => Vector3.Dot(figure.Rig.Vertices[vertex] - bare[vertex], normals[vertex]);
        var shin = Enumerable.Range(0, bare.Length)
            .Where(vertex => worn[vertex] == Label.Trousers && bare[vertex].Y - ankles is > 0.1f and < 0.2f)
            .Select(Standing).DefaultIfEmpty().Average();
        var placed = new Vector3[bare.Length];
        Array.ForEach(outlined, vertex => placed[vertex] = Vector3.One);
        placed = graph.Smooth(placed, 12);
        var lacking = graph.Smooth(
            [.. bare.Select((_, vertex) => figure.Parts[vertex] is BodyPart.Skirt or BodyPart.Head ? default
            : worn[vertex] == Label.Trousers && bare[vertex].Y < ankles + 0.12f
                ? (normals[vertex] with { Y = 0 }) * MathF.Max(shin - Standing(vertex), 0)
            : normals[vertex] * Ramp.Smooth(0.12f, 0.01f, placed[vertex].X)
                * Lacking(worn[vertex], Standing(vertex)))], 1);
        return [.. figure.Rig.Vertices.Select((point, vertex) =>
            figure.Parts[vertex].IsHand() ? point : point + lacking[vertex])];
    }

    /// <summary>A jacket or an untucked top hangs straight from the chest, except where the outline shows a waist.</summary>
    private static Vector3[] Hung(Figure figure, Vector3[] vertices, Label[] worn, int[] outlined)
    {
        // The share of the way that what shows in a jacket's opening goes with it.
        const float Beneath = 0.4f;
        var joints = figure.Bare.Skeleton.Place(figure.Bare.BindPose);
        var axis = joints[Joint.Pelvis].Position with { Y = joints[Joint.LeftShoulder].Position.Y - 0.13f };
        bool IsTrunk(int vertex) => figure.Parts[vertex].IsBody() && vertices[vertex].Y < axis.Y;
        var trunk = Enumerable.Range(0, vertices.Length).Where(IsTrunk).ToArray();
        var layer = trunk.Any(vertex => worn[vertex] == Label.Outer) ? Label.Outer : Label.Top;
        var hem = trunk.Where(vertex => worn[vertex] == layer).Select(vertex => vertices[vertex].Y).Order().ToArray()
            is [_, ..] heights ? heights[heights.Length / 30] : axis.Y;
        var rings = (int)((axis.Y - hem) / RingMetres) + 1;
        if (layer == Label.Top && hem > joints[Joint.LeftHip].Position.Y + 0.05f)
            return vertices;

        Vector3 Outward(int vertex) => (vertices[vertex] - axis) with { Y = 0 };
        Vector2 Cell(int vertex) => new(
            (MathF.Atan2(Outward(vertex).X, Outward(vertex).Z) / MathF.Tau + 0.5f) * Sectors,
                (axis.Y - vertices[vertex].Y) / RingMetres);
        var (radii, seen) = (new Grid<float>(Sectors, rings), new Grid<float>(1, rings));
        foreach (var vertex in trunk.Where(vertex => vertices[vertex].Y > hem))
            radii.At(Cell(vertex)) = MathF.Max(radii.At(Cell(vertex)), Outward(vertex).Length());
        foreach (var vertex in outlined.Where(vertex => IsTrunk(vertex) && vertices[vertex].Y > hem))
            seen.At(Cell(vertex)) = 1;
        // The longest chord between any ring above and any below: the profile's convex hull.
        var hull = new Grid<float>(Sectors, rings, (x, y) => (
            from above in Enumerable.Range(0, y + 1)
            from below in Enumerable.Range(y, rings - y)
            select float.Lerp(radii[x, above], radii[x, below], (y - above) / MathF.Max(below - above, 1))).Max());
        var free = seen.Blur(1).Map(share => Ramp.Smooth(0.9f, 0.3f, share));
        foreach (var vertex in trunk.Where(vertex => vertices[vertex].Y > hem))
        {
            var (cell, outward) = (Cell(vertex), Outward(vertex));
            var slack = hull.Sample(cell) - outward.Length();
            // What lies far inside is a leg under a coat.
            vertices[vertex] += Vector3.Normalize(outward) * MathF.Max(slack - 0.004f, 0) * Ramp.Smooth(0.12f, 0.07f, slack)
                * float.Lerp(0.3f, 1, free.Sample(cell)) * (worn[vertex] == layer ? 1 : Beneath)
                    * Ramp.Smooth(0, 2, cell.Y)
                * (figure.Hem is not null && figure.Parts[vertex] != BodyPart.Skirt
                    ? Ramp.Smooth(0.06f, 0.12f, vertices[vertex].Y - joints[Joint.LeftHip].Position.Y) : 1);
        }

        return vertices;
    }
}
