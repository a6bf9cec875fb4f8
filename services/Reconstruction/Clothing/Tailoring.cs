using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gives clothes the shape that their outline cannot tell, once it is known what each vertex wears.</summary>
internal static class Tailoring
{
    // Hanging cloth keeps hollows that are this shallow.
    private const float FoldMetres = 0.004f;

    /// <param name="worn">Each vertex's material.</param>
    /// <param name="outlined">The vertices that the photo's outline has placed.</param>
    public static ClothedMesh Of(ClothedMesh figure, Label[] worn, int[] outlined)
    {
        // Metres below the shoulders, between which a jacket comes free. A coat's tails swing instead.
        const float Held = 0.18f, Free = 0.45f;

        // Shares of a vertex that belong to the torso, between which the arm lets go of it.
        const float Armhole = 0.5f, Trunk = 0.9f;
        var (vertices, shoulders) = (Thickened(figure, worn, outlined), figure.Bare.Skeleton.Rest[Joint.LeftShoulder].Y);
        foreach (var leg in Leg.Both)
            HangTrouserLeg(figure, vertices, worn, leg);
        return figure with
        {
            Rig = figure.Rig with { Vertices = Hung(figure, vertices, worn, outlined) },
            Swing = [.. worn.Select((material, vertex) =>
                material == Label.Outer && figure.Wrap?.Garment != Garment.Coat && figure.Parts[vertex] == BodyPart.Torso
                    ? Easing.SmoothStep(Held, Free, shoulders - vertices[vertex].Y)
                        * Easing.SmoothStep(Armhole, Trunk, BodyParts.Shares(figure.Bare.Weights[vertex])[(int)BodyPart.Torso])
                    : 0)],
        };
    }

    /// <summary>
    /// Unless the outline says otherwise, each layer stands off the body by its own thickness, and skin not at all.
    /// </summary>
    private static Vector3[] Thickened(ClothedMesh figure, Label[] worn, int[] outlined)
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

        // Metres above the ankles: its shin begins and ends, and its cuff ends.
        // Shares of the vertices round one that are on the outline, between which that stops placing it.
        const float Shin = 0.1f, Calf = 0.2f, Cuff = 0.12f, Placed = 0.12f, Unplaced = 0.01f;

        // A trouser leg keeps its width down to the hem, where the outline is the shoe's.
        var ankles = figure.Bare.Skeleton.Rest[Joint.LeftAnkle].Y;
        float Standing(int vertex) => Vector3.Dot(figure.Rig.Vertices[vertex] - bare[vertex], normals[vertex]);
        var shin = Enumerable.Range(0, bare.Length)
            .Where(vertex => worn[vertex] == Label.Trousers && bare[vertex].Y - ankles is > Shin and < Calf)
            .Select(Standing).DefaultIfEmpty().Average();
        var placed = new Vector3[bare.Length];
        Array.ForEach(outlined, vertex => placed[vertex] = Vector3.One);
        placed = graph.Smooth(placed, 12);
        var lacking = graph.Smooth(
            [.. bare.Select((_, vertex) => figure.Parts[vertex] is BodyPart.Skirt or BodyPart.Head ? default
            : worn[vertex] == Label.Trousers && bare[vertex].Y < ankles + Cuff
                ? (normals[vertex] with { Y = 0 }) * MathF.Max(shin - Standing(vertex), 0)
            : normals[vertex] * Easing.SmoothStep(Placed, Unplaced, placed[vertex].X)
                * Lacking(worn[vertex], Standing(vertex)))], 1);
        return [.. figure.Rig.Vertices.Select((point, vertex) =>
            figure.Parts[vertex].IsHand() ? point : point + lacking[vertex])];
    }

    /// <summary>Loose trousers fall straight from the seat to the hem, and show no knee or calf. Works in place.</summary>
    private static void HangTrouserLeg(ClothedMesh figure, Vector3[] vertices, Label[] worn, Leg leg)
    {
        // Metres off the shin and the knee, between which trousers go from leggings to loose.
        const float Tight = 0.006f, Loose = 0.016f;

        // Metres below the hip joint: where the cloth leaves the seat, and from where it tells how loose it is.
        const float Seat = 0.1f, LowerThigh = 0.25f;
        var (joints, bare) = (figure.Bare.Skeleton.ForwardKinematics(figure.Bare.BindPose), figure.Bare.Vertices);
        var (hip, axis) = (joints[leg.Hip].Position, joints[leg.Ankle].Position - joints[leg.Hip].Position);
        var cloth = Enumerable.Range(0, bare.Length).Where(vertex => worn[vertex] == Label.Trousers
            && figure.Parts[vertex] is var part && (part.IsLeg() || part == BodyPart.Torso)
            && bare[vertex].X * hip.X > 0 && bare[vertex].Y < hip.Y && !(bare[vertex].Y > figure.Hem)).ToArray();
        var hull = new ProfileHull(
            cloth.Select(vertex => vertices[vertex]), hip, Vector3.Normalize(axis), axis.Length(), sectors: 12);
        var looseness = Easing.SmoothStep(Tight, Loose, cloth.Where(vertex => bare[vertex].Y < hip.Y - LowerThigh)
            .Select(vertex => hull.Outward(vertices[vertex]).Length() - hull.Outward(bare[vertex]).Length())
            .DefaultIfEmpty().Average());
        var moves = new Vector3[vertices.Length];
        foreach (var vertex in cloth)
        {
            moves[vertex] = Vector3.Normalize(hull.Outward(vertices[vertex])) * looseness
                * MathF.Max(hull.SlackAt(vertices[vertex]) - FoldMetres, 0) * Easing.SmoothStep(0, Seat, hip.Y - bare[vertex].Y);
        }

        moves = new MeshGraph(vertices.Length, figure.Triangles).Smooth(moves, 2);
        foreach (var vertex in cloth)
            vertices[vertex] += moves[vertex];
    }

    /// <summary>A jacket or an untucked top hangs straight from the chest, except where the outline shows a waist.</summary>
    private static Vector3[] Hung(ClothedMesh figure, Vector3[] vertices, Label[] worn, int[] outlined)
    {
        // Shares of the way: that what shows in a jacket's opening goes with it, and that a top above a skirt goes.
        const float Beneath = 0.4f, MayBeDress = 0.75f;

        // Metres: a top that ends this far above the hips is tucked in, and a skirt's waistband fades out between the next two.
        // Hollows between the last two depths are too deep to be the cloth's.
        const float Tucked = 0.05f, Waistband = 0.06f, Waist = 0.12f, Deep = 0.07f, TooDeep = 0.12f;
        var joints = figure.Bare.Skeleton.ForwardKinematics(figure.Bare.BindPose);
        var axis = joints[Joint.Pelvis].Position with { Y = joints[Joint.LeftShoulder].Position.Y - 0.13f };
        bool IsTrunk(int vertex) => figure.Parts[vertex].IsBody() && vertices[vertex].Y < axis.Y;
        var trunk = Enumerable.Range(0, vertices.Length).Where(IsTrunk).ToArray();
        var layer = trunk.Any(vertex => worn[vertex] == Label.Outer) ? Label.Outer : Label.Top;
        var hem = trunk.Where(vertex => worn[vertex] == layer).Select(vertex => vertices[vertex].Y).Order().ToArray()
            is [_, ..] heights ? heights[heights.Length / 30] : axis.Y;
        var isTucked = layer == Label.Top && hem > joints[Joint.LeftHip].Position.Y + Tucked;
        if (isTucked && figure.Hem is null)
            return vertices;
        // A top above a skirt may be one dress, which hangs on to the hips.
        hem = isTucked ? joints[Joint.LeftHip].Position.Y - Tucked : hem;
        trunk = Array.FindAll(trunk, vertex => vertices[vertex].Y > hem);
        var hull = new ProfileHull(trunk.Select(vertex => vertices[vertex]), axis, -Vector3.UnitY, axis.Y - hem, sectors: 24);
        var seen = new Grid<float>(1, hull.Rings);
        foreach (var vertex in outlined.Intersect(trunk))
            seen.At(hull.CellOf(vertices[vertex])) = 1;

        // Shares of the rings round one that the outline shows, between which it hangs free; and the rings that it takes to
        // begin.
        const float Shown = 0.9f, Hidden = 0.3f, Chest = 2;
        var free = seen.Blur(1).Map(share => Easing.SmoothStep(Shown, Hidden, share));
        foreach (var vertex in trunk)
        {
            var (cell, outward, slack) =
                (hull.CellOf(vertices[vertex]), hull.Outward(vertices[vertex]), hull.SlackAt(vertices[vertex]));
            // What lies far inside is a leg under a coat.
            vertices[vertex] += Vector3.Normalize(outward) * MathF.Max(slack - FoldMetres, 0) * Easing.SmoothStep(TooDeep, Deep, slack)
                * float.Lerp(0.3f, 1, free.Sample(cell)) * (isTucked ? MayBeDress : worn[vertex] == layer ? 1 : Beneath)
                    * Easing.SmoothStep(0, Chest, cell.Y)
                * (figure.Hem is not null && figure.Parts[vertex] != BodyPart.Skirt
                    ? Easing.SmoothStep(Waistband, Waist, vertices[vertex].Y - joints[Joint.LeftHip].Position.Y) : 1);
        }

        return vertices;
    }
}
