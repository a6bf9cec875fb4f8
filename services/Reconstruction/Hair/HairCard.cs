using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// A see-through sheet that carries the photo's own hair. It gives the head a soft outline in the plane of the ears, and
/// falls from there over the shoulders and the chest, so what lay in front of them stays there.
/// </summary>
/// <param name="First">Its first vertex in the figure.</param>
/// <param name="Posed">Its vertices as the photo shows them, in the camera's space.</param>
/// <param name="Places">The same in the matte's pixels, and their least opacity.</param>
internal sealed record HairCard(HairMatte Matte, int First, Vector3[] Posed, Vector3[] Places)
{
    // Between vertices, in pixels.
    private const int Step = 9;

    // In metres: how far it keeps off the body, and the most that it comes forward from one vertex to the next.
    private const float Clearance = 0.018f, Steepest = 0.016f;

    public static (ClothedMesh Figure, HairCard Card) AddTo(ClothedMesh figure, Pose pose, Vector3[] posed, Camera camera, HairMatte matte)
    {
        // In pixels: the head's own texture serves this far inside its outline, and hair follows the head over this distance.
        const float Buried = 40, Following = 60;
        var (columns, rows) = (matte.Opacity.Width / Step + 2, matte.Opacity.Height / Step + 2);
        var view = camera with { Centre = camera.Centre - matte.Corner, Width = columns * Step, Height = rows * Step };
        bool IsSkull(int vertex) => figure.Rig.Weights[vertex].JointAt(0) == Joint.Head && figure.Parts[vertex] == BodyPart.Head;
        VisibilityMap Draw(Func<int, bool> wanted) => VisibilityMap.Draw(view.Project(posed),
            [.. figure.Triangles.Chunk(3).Where(corners => wanted(corners[0])).SelectMany(corners => corners)],
            view.Width, view.Height);
        var inSkull = Draw(IsSkull).Triangle.Map(triangle => triangle >= 0).DepthInside();
        bool IsBeneath(int vertex) =>
            !IsSkull(vertex) && (figure.Parts[vertex] is BodyPart.Head or BodyPart.Torso or BodyPart.Hair
            || figure.Rig.Weights[vertex].JointAt(0) is Joint.LeftShoulder or Joint.RightShoulder);
        var skinning = figure.Rig.SkinningFor(pose);
        var ears = view.Project(skinning.Move(figure.Head.Centre, new(Joint.Head, Vector4.UnitX))).Z;
        var depths = Drape(Draw(IsBeneath).Depth, ears, columns, rows);

        // A triangle is kept if it lies within this share of a step from hair of at least this opacity.
        const float Beside = 0.7f, Faintest = 0.05f;
        var near = matte.Opacity.Map(opacity => opacity > Faintest).DistanceTo();
        Vector2 Place(int node) => new Vector2(node % columns, node / columns) * Step;
        var corners = Lattice.Triangles(rows, columns, closed: false).Chunk(3).Where(nodes =>
            nodes.Min(node => near.At(Place(node))) < Beside * Step && nodes.Min(node => inSkull.At(Place(node))) < Buried)
            .SelectMany(nodes => nodes).ToArray();
        int[] kept = [.. corners.Distinct().Order()];
        var points = Array.ConvertAll(kept, node => view.Unproject(Place(node), depths.Cells[node]));
        var torso = Enumerable.Range(0, posed.Length).Where(vertex => figure.Parts[vertex] == BodyPart.Torso).ToArray();
        var beneath = Array.ConvertAll(torso, vertex => posed[vertex]);

        // Metres from the torso, between which hair comes to lie on it.
        const float Hanging = 0.16f, Lying = 0.04f;
        var weights = kept.Zip(points, (node, point) =>
        {
            var (lying, under) = (Easing.SmoothStep(0, Following, -inSkull.At(Place(node))), torso[LumaChroma.Nearest(beneath, point)]);
            lying *= Easing.SmoothStep(Hanging, Lying, Vector3.Distance(point, posed[under]));
            // Hair stays when the arm under it is raised.
            return SkinWeights.Heaviest([.. Enumerable.Range(0, Joint.Count).Select(joint => joint >= Joint.LeftShoulder ? 0
                : float.Lerp(joint == Joint.Head ? 1 : 0, figure.Rig.Weights[under].WeightOf(joint), lying))]);
        }).ToArray();
        return (
            figure.With(BodyPart.Locks, [.. points.Zip(weights, (point, skin) => skinning.Blend(skin).Inverse().Apply(point))],
                Array.ConvertAll(corners, node => Array.BinarySearch(kept, node)), weights),
            new(matte, figure.VertexCount, points, Array.ConvertAll(kept, node => new Vector3(Place(node), 0))));
    }

    /// <summary>With <see cref="Headwear"/>, which takes its colours from the same matte.</summary>
    public (ClothedMesh Figure, HairCard Card) With(
        ClothedMesh figure, Pose pose, (Vector3[] Points, Vector2[] Pixels, int[] Triangles) shape)
    {
        var (onHead, points) =
            (new SkinWeights(Joint.Head, Vector4.UnitX), Array.ConvertAll(shape.Points, point => point + figure.Head.Centre));
        var posed = figure.Rig.SkinningFor(pose).Blend(onHead);
        return (
            figure.With(BodyPart.Headwear, points, shape.Triangles, Array.ConvertAll(points, _ => onHead)),
            this with
            {
                Posed = [.. Posed, .. points.Select(posed.Apply)],
                Places = [.. Places, .. shape.Pixels.Select(pixel => new Vector3(pixel - Matte.Corner, 1))],
            });
    }

    /// <returns>The colour, and the opacity from 0 to 1.</returns>
    public Vector4 At(SurfacePoint point) =>
        new SurfacePoint(point.A - First, point.B - First, point.C - First, point.Weights).Of(Places) is var place
            ? new(Matte.Colours.SampleSharply(place.AsVector2()), MathF.Max(Matte.Opacity.Sample(place.AsVector2()), place.Z))
            : default;

    /// <summary>Like a tent over the body: no further away than the ears, and nowhere steep.</summary>
    private static Grid<float> Drape(Grid<float> body, float ears, int columns, int rows)
    {
        const int Rounds = 12;
        var limits = new Grid<float>(columns, rows, (x, y) => Enumerable.Range(0, 9)
            .Select(tap => body.Clamped(x * Step + (tap % 3 - 1) * Step / 2, y * Step + (tap / 3 - 1) * Step / 2) - Clearance)
            .Append(ears).Min());
        var depths = limits;
        for (var round = 0; round < Rounds; round++)
        {
            var before = depths;
            depths = new(columns, rows, (x, y) =>
            {
                float[] around =
                    [before.Clamped(x - 1, y), before.Clamped(x + 1, y), before.Clamped(x, y - 1), before.Clamped(x, y + 1)];
                return MathF.Min(limits[x, y], MathF.Min((around.Average() + before[x, y]) / 2, around.Min() + Steepest));
            });
        }

        return depths;
    }
}
