using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// A hair card: an alpha-blended grid that carries the photo's own hair. It gives the head a soft silhouette in the plane of the
/// ears, and falls from there over the shoulders and the chest, so what lay in front of them stays there.
/// </summary>
/// <param name="FirstVertex">The index of its first vertex in the mesh.</param>
/// <param name="Posed">Its vertices as the photo shows them, in the camera's space.</param>
/// <param name="MatteCoords">For each vertex: X and Y in the matte's pixels, and its least opacity in Z.</param>
internal sealed record HairCard(HairMatte Matte, int FirstVertex, Vector3[] Posed, Vector3[] MatteCoords)
{
    // Between vertices, in pixels.
    private const int Step = 9;

    // In metres: how far it keeps off the body, and the most that it comes forward from one vertex to the next.
    private const float Clearance = 0.018f, MaxDepthStep = 0.016f;

    public static (ClothedMesh Mesh, HairCard Card) AddTo(
        ClothedMesh mesh, Pose pose, Vector3[] posed, Camera camera, HairMatte matte)
    {
        // Further than this many pixels inside the skull's silhouette, the head's own texture shows the hair.
        const float Buried = 40;

        // Hair stops following the head over this many pixels outside the skull.
        const float Following = 60;
        var (columns, rows) = (matte.Opacity.Width / Step + 2, matte.Opacity.Height / Step + 2);
        var view = camera with { Centre = camera.Centre - matte.Corner, Width = columns * Step, Height = rows * Step };
        bool IsSkull(int vertex) => mesh.Rig.Weights[vertex].JointAt(0) == Joint.Head && mesh.Parts[vertex] == BodyPart.Head;
        VisibilityMap Rasterise(Func<int, bool> wanted) => VisibilityMap.Draw(
            view.Project(posed),
            [.. mesh.Triangles.Chunk(3).Where(corners => wanted(corners[0])).SelectMany(corners => corners)],
            view.Width,
            view.Height);
        var inSkull = Rasterise(IsSkull).Triangle.Map(triangle => triangle >= 0).SignedDistance();
        bool IsBeneath(int vertex) =>
            !IsSkull(vertex)
            && (mesh.Parts[vertex] is BodyPart.Head or BodyPart.Torso or BodyPart.Hair
                || mesh.Rig.Weights[vertex].JointAt(0) is Joint.LeftShoulder or Joint.RightShoulder);
        var skinning = mesh.Rig.SkinningFor(pose);
        var ears = view.Project(skinning.Skin(mesh.Head.Centre, new(Joint.Head, Vector4.UnitX))).Z;
        var depths = Drape(Rasterise(IsBeneath).Depth, ears, columns, rows);

        // A triangle is kept if it lies within this share of a step from hair of at least this opacity.
        const float Beside = 0.7f, Faintest = 0.05f;
        var near = matte.Opacity.Map(opacity => opacity > Faintest).DistanceTo();
        Vector2 PixelOf(int node) => new Vector2(node % columns, node / columns) * Step;
        var corners = Lattice.Triangles(rows, columns, closed: false).Chunk(3).Where(nodes =>
            nodes.Min(node => near.At(PixelOf(node))) < Beside * Step && nodes.Min(node => inSkull.At(PixelOf(node))) < Buried)
            .SelectMany(nodes => nodes).ToArray();
        int[] kept = [.. corners.Distinct().Order()];
        var points = Array.ConvertAll(kept, node => view.Unproject(PixelOf(node), depths.Cells[node]));
        var torso = Enumerable.Range(0, posed.Length).Where(vertex => mesh.Parts[vertex] == BodyPart.Torso).ToArray();
        var beneath = Array.ConvertAll(torso, vertex => posed[vertex]);

        // Metres from the torso, between which hair comes to lie on it.
        const float Hanging = 0.16f, Lying = 0.04f;
        var weights = kept.Zip(points, (node, point) =>
        {
            var lying = Easing.SmoothStep(0, Following, -inSkull.At(PixelOf(node)));
            var under = torso[NearestNeighbour.IndexOf(beneath, point)];
            lying *= Easing.SmoothStep(Hanging, Lying, Vector3.Distance(point, posed[under]));
            // Hair stays when the arm under it is raised.
            return SkinWeights.Heaviest([.. Enumerable.Range(0, Joint.Count).Select(joint => joint >= Joint.LeftShoulder ? 0
                : float.Lerp(joint == Joint.Head ? 1 : 0, mesh.Rig.Weights[under].WeightOf(joint), lying))]);
        }).ToArray();
        return (
            mesh.With(BodyPart.HairCard, [.. points.Zip(weights, (point, skin) => skinning.Blend(skin).Inverse().Apply(point))],
                Array.ConvertAll(corners, node => Array.BinarySearch(kept, node)), weights),
            new(matte, mesh.VertexCount, points, Array.ConvertAll(kept, node => new Vector3(PixelOf(node), 0))));
    }

    /// <summary>With <see cref="Headwear"/>, which takes its colours from the same matte.</summary>
    public (ClothedMesh Mesh, HairCard Card) With(
        ClothedMesh mesh, Pose pose, (Vector3[] Points, Vector2[] Pixels, int[] Triangles) shape)
    {
        var (onHead, points) =
            (new SkinWeights(Joint.Head, Vector4.UnitX), Array.ConvertAll(shape.Points, point => point + mesh.Head.Centre));
        var posed = mesh.Rig.SkinningFor(pose).Blend(onHead);
        return (
            mesh.With(BodyPart.Headwear, points, shape.Triangles, Array.ConvertAll(points, _ => onHead)),
            this with
            {
                Posed = [.. Posed, .. points.Select(posed.Apply)],
                MatteCoords = [.. MatteCoords, .. shape.Pixels.Select(pixel => new Vector3(pixel - Matte.Corner, 1))],
            });
    }

    /// <returns>The colour, and the opacity from 0 to 1.</returns>
    public Vector4 At(SurfacePoint point) =>
        new SurfacePoint(point.A - FirstVertex, point.B - FirstVertex, point.C - FirstVertex, point.Weights)
            .Of(MatteCoords) is var place
            ? new(Matte.Colours.SampleBicubic(place.AsVector2()), MathF.Max(Matte.Opacity.Sample(place.AsVector2()), place.Z))
            : default;

    /// <summary>Depths that lie like a tent over the body: no further away than the ears, and nowhere steep.</summary>
    private static Grid<float> Drape(Grid<float> body, float ears, int columns, int rows)
    {
        const int Iterations = 12;

        // Each vertex clears the nearest of 3 by 3 taps, half a step apart.
        var limits = new Grid<float>(columns, rows, (x, y) => Enumerable.Range(0, 9)
            .Select(tap => body.Clamped(x * Step + (tap % 3 - 1) * Step / 2, y * Step + (tap / 3 - 1) * Step / 2) - Clearance)
            .Append(ears).Min());
        var depths = limits;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var before = depths;
            depths = new(columns, rows, (x, y) =>
            {
                float[] around =
                    [before.Clamped(x - 1, y), before.Clamped(x + 1, y), before.Clamped(x, y - 1), before.Clamped(x, y + 1)];
                return MathF.Min(limits[x, y], MathF.Min((around.Average() + before[x, y]) / 2, around.Min() + MaxDepthStep));
            });
        }

        return depths;
    }
}
