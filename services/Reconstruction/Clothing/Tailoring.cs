using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Gives clothes the shape that their silhouette cannot tell, once it is known what each vertex wears.</summary>
internal static class Tailoring
{
    // Hanging cloth keeps hollows that are this shallow.
    private const float FoldMetres = 0.004f;

    /// <param name="materials">Each vertex's material.</param>
    /// <param name="onSilhouette">The vertices that the photo's silhouette has constrained.</param>
    public static ClothedMesh Of(ClothedMesh mesh, Label[] materials, int[] onSilhouette)
    {
        // Metres below the shoulders, between which a jacket comes free. A coat's tails swing instead.
        const float Held = 0.18f, Free = 0.45f;

        // Skinning weights on the torso, between which a vertex goes from held by the arm to free.
        const float Armhole = 0.5f, Trunk = 0.9f;
        var vertices = Thickened(mesh, materials, onSilhouette);
        var shoulders = mesh.Bare.Skeleton.Rest[Joint.LeftShoulder].Y;
        foreach (var leg in Leg.Both)
            HangTrouserLeg(mesh, vertices, materials, leg);
        return mesh with
        {
            Rig = mesh.Rig with { Vertices = HangTop(mesh, vertices, materials, onSilhouette) },
            JacketSwing = [.. materials.Select((material, vertex) =>
                material == Label.Outer && mesh.Wrap?.Garment != Garment.Coat && mesh.Parts[vertex] == BodyPart.Torso
                    ? Easing.SmoothStep(Held, Free, shoulders - vertices[vertex].Y)
                        * Easing.SmoothStep(Armhole, Trunk, BodyParts.Shares(mesh.Bare.Weights[vertex])[(int)BodyPart.Torso])
                    : 0)],
        };
    }

    /// <summary>
    /// Unless the silhouette says otherwise, each layer stands off the body by its own thickness, and skin not at all.
    /// </summary>
    private static Vector3[] Thickened(ClothedMesh mesh, Label[] materials, int[] onSilhouette)
    {
        // Rounds of Laplacian smoothing: of the normals, of which vertices are on the silhouette, and of the result.
        const int NormalRounds = 4, SilhouetteRounds = 12, CorrectionRounds = 1;

        // Each material's least thickness in metres, less the offset that the vertex already has.
        static float ThicknessCorrection(Label material, float metres) => material switch
        {
            Label.Outer => MathF.Max(0.015f - metres, 0),
            Label.Scarf => MathF.Max(0.018f - metres, 0),
            Label.Top => MathF.Max(0.005f - metres, 0),
            Label.Skin or Label.Hose => MathF.Min(-metres, 0),
            _ => 0,
        };
        var (bare, graph) = (mesh.Bare.Vertices, new MeshGraph(mesh.VertexCount, mesh.Triangles));
        var normals = Array.ConvertAll(graph.Smooth(Normals.Of(bare, mesh.Triangles), NormalRounds), Vector3.Normalize);

        // Metres above the ankles. A trouser leg's offset is measured between Shin and Calf, and applied below Cuff.
        const float Shin = 0.1f, Calf = 0.2f, Cuff = 0.12f;

        // Shares of a vertex's neighbourhood that are on the silhouette, between which that stops constraining it.
        const float Constrained = 0.12f, Unconstrained = 0.01f;

        // A trouser leg keeps its width down to the hem, where the silhouette is the shoe's.
        var ankles = mesh.Bare.Skeleton.Rest[Joint.LeftAnkle].Y;
        float NormalOffset(int vertex) => Vector3.Dot(mesh.Rig.Vertices[vertex] - bare[vertex], normals[vertex]);
        var shin = Enumerable.Range(0, bare.Length)
            .Where(vertex => materials[vertex] == Label.Trousers && bare[vertex].Y - ankles is > Shin and < Calf)
            .Select(NormalOffset).DefaultIfEmpty().Average();
        var constrained = new Vector3[bare.Length];
        Array.ForEach(onSilhouette, vertex => constrained[vertex] = Vector3.One);
        constrained = graph.Smooth(constrained, SilhouetteRounds);
        Vector3 Correction(int vertex) =>
            mesh.Parts[vertex] is BodyPart.Skirt or BodyPart.Head ? default
            : materials[vertex] == Label.Trousers && bare[vertex].Y < ankles + Cuff
                ? (normals[vertex] with { Y = 0 }) * MathF.Max(shin - NormalOffset(vertex), 0)
            : normals[vertex] * Easing.SmoothStep(Constrained, Unconstrained, constrained[vertex].X)
                * ThicknessCorrection(materials[vertex], NormalOffset(vertex));
        var corrections = graph.Smooth([.. bare.Select((_, vertex) => Correction(vertex))], CorrectionRounds);
        return [.. mesh.Rig.Vertices.Select((point, vertex) =>
            mesh.Parts[vertex].IsHand() ? point : point + corrections[vertex])];
    }

    /// <summary>Loose trousers fall straight from the seat to the hem, and show no knee or calf. Works in place.</summary>
    private static void HangTrouserLeg(ClothedMesh mesh, Vector3[] vertices, Label[] materials, Leg leg)
    {
        // Metres off the shin and the knee, between which trousers go from leggings to loose.
        const float Tight = 0.006f, Loose = 0.016f;

        // Metres below the hip joint. The cloth hangs free below Seat, and its looseness is measured below LowerThigh.
        const float Seat = 0.1f, LowerThigh = 0.25f;

        // The hull's directions round the leg, and the rounds of smoothing that hide the steps between them.
        const int Sectors = 12, SmoothingRounds = 2;
        var (joints, bare) = (mesh.Bare.Skeleton.ForwardKinematics(mesh.Bare.BindPose), mesh.Bare.Vertices);
        var (hip, axis) = (joints[leg.Hip].Position, joints[leg.Ankle].Position - joints[leg.Hip].Position);
        var cloth = Enumerable.Range(0, bare.Length).Where(vertex => materials[vertex] == Label.Trousers
            && mesh.Parts[vertex] is var part && (part.IsLeg() || part == BodyPart.Torso)
            && bare[vertex].X * hip.X > 0 && bare[vertex].Y < hip.Y && !(bare[vertex].Y > mesh.Hem)).ToArray();
        var hull = new ProfileHull(
            cloth.Select(vertex => vertices[vertex]), hip, Vector3.Normalize(axis), axis.Length(), Sectors);
        var looseness = Easing.SmoothStep(Tight, Loose, cloth.Where(vertex => bare[vertex].Y < hip.Y - LowerThigh)
            .Select(vertex => hull.Outward(vertices[vertex]).Length() - hull.Outward(bare[vertex]).Length())
            .DefaultIfEmpty().Average());
        var offsets = new Vector3[vertices.Length];
        foreach (var vertex in cloth)
        {
            offsets[vertex] = Vector3.Normalize(hull.Outward(vertices[vertex])) * looseness
                * MathF.Max(hull.SlackAt(vertices[vertex]) - FoldMetres, 0) * Easing.SmoothStep(0, Seat, hip.Y - bare[vertex].Y);
        }

        offsets = new MeshGraph(vertices.Length, mesh.Triangles).Smooth(offsets, SmoothingRounds);
        foreach (var vertex in cloth)
            vertices[vertex] += offsets[vertex];
    }

    /// <summary>A jacket or an untucked top hangs straight from the chest, except where the silhouette shows a waist.</summary>
    private static Vector3[] HangTop(ClothedMesh mesh, Vector3[] vertices, Label[] materials, int[] onSilhouette)
    {
        // Shares of the full offset to the hull.
        const float Beneath = 0.4f; // For what shows in a jacket's opening.
        const float MayBeDress = 0.75f; // For a top above a skirt.
        const float OnSilhouette = 0.3f; // For a ring whose width the photo shows.

        // A top that ends this many metres above the hips is tucked in.
        const float Tucked = 0.05f;

        // Metres above the hips, between which a skirt's waistband stops holding the top in.
        const float Waistband = 0.06f, Waist = 0.12f;

        // Depths in metres, between which a hollow becomes too deep to be the cloth's.
        const float Deep = 0.07f, TooDeep = 0.12f;

        // The cloth hangs from this many metres below the shoulder joints.
        const float BelowShoulders = 0.13f;

        // The hull's directions round the trunk. One in StrayRatio of the layer's vertices may lie below its hem.
        const int Sectors = 24, StrayRatio = 30;
        var joints = mesh.Bare.Skeleton.ForwardKinematics(mesh.Bare.BindPose);
        var axis = joints[Joint.Pelvis].Position with { Y = joints[Joint.LeftShoulder].Position.Y - BelowShoulders };
        bool IsTrunk(int vertex) => mesh.Parts[vertex].IsBody() && vertices[vertex].Y < axis.Y;
        var trunk = Enumerable.Range(0, vertices.Length).Where(IsTrunk).ToArray();
        var layer = trunk.Any(vertex => materials[vertex] == Label.Outer) ? Label.Outer : Label.Top;
        var heights = trunk.Where(vertex => materials[vertex] == layer).Select(vertex => vertices[vertex].Y).Order().ToArray();
        var hem = heights is [_, ..] ? heights[heights.Length / StrayRatio] : axis.Y;
        var isTucked = layer == Label.Top && hem > joints[Joint.LeftHip].Position.Y + Tucked;
        if (isTucked && mesh.Hem is null)
            return vertices;
        // A top above a skirt may be one dress, which hangs on to the hips.
        hem = isTucked ? joints[Joint.LeftHip].Position.Y - Tucked : hem;
        trunk = Array.FindAll(trunk, vertex => vertices[vertex].Y > hem);
        var hull = new ProfileHull(trunk.Select(vertex => vertices[vertex]), axis, -Vector3.UnitY, axis.Y - hem, Sectors);
        var seen = new Grid<float>(1, hull.Rings);
        foreach (var vertex in onSilhouette.Intersect(trunk))
            seen.At(hull.CellOf(vertices[vertex])) = 1;

        // Shares of the nearby rings that are on the silhouette, between which a ring goes from constrained to hanging free.
        const float Shown = 0.9f, Hidden = 0.3f;
        const int NearbyRings = 1;

        // The hang fades in over this many rings from the top.
        const float Chest = 2;
        var free = seen.Blur(NearbyRings).Map(share => Easing.SmoothStep(Shown, Hidden, share));
        foreach (var vertex in trunk)
        {
            var (cell, outward, slack) =
                (hull.CellOf(vertices[vertex]), hull.Outward(vertices[vertex]), hull.SlackAt(vertices[vertex]));
            // What lies far inside is a leg under a coat.
            vertices[vertex] += Vector3.Normalize(outward) * MathF.Max(slack - FoldMetres, 0)
                * Easing.SmoothStep(TooDeep, Deep, slack)
                * float.Lerp(OnSilhouette, 1, free.Sample(cell))
                * (isTucked ? MayBeDress : materials[vertex] == layer ? 1 : Beneath)
                * Easing.SmoothStep(0, Chest, cell.Y)
                * (mesh.Hem is not null && mesh.Parts[vertex] != BodyPart.Skirt
                    ? Easing.SmoothStep(Waistband, Waist, vertices[vertex].Y - joints[Joint.LeftHip].Position.Y)
                    : 1);
        }

        return vertices;
    }
}
