using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>
/// Turns MakeHuman's nude skin into a shop mannequin that can wear a photo: no sockets, mouth, ears or nipples, hollows
/// bridged as cloth would bridge them, and shoes for feet. Regions are chosen once, so every shape is treated alike.
/// </summary>
internal sealed class Mannequin
{
    private const int Count = MakeHumanPackage.SkinVertices;

    // Heights in metres: the foot is all shoe below ShoeTop, and all leg above AnkleTop.
    private const float ShoeTop = 0.07f, AnkleTop = 0.12f;
    private const float ShoeThickness = 0.004f;

    private static readonly Vector3[] HullDirections = [-Vector3.UnitY, .. FibonacciSphere.Directions(400)];

    private readonly MakeHumanPackage _package;
    private readonly MeshGraph _graph;
    private readonly bool[] _kept;
    private readonly float[] _clothed;
    private readonly float[] _bust;
    private readonly float[] _face;
    private readonly (string Side, (int Vertex, float Share)[] Vertices)[] _shoes;

    public Mannequin(MakeHumanPackage package, Vector3[] mean)
    {
        _package = package;
        _graph = new(Count, package.Base.Triangles);
        var landmarks = new MarkerPositions(package, mean);
        (Vector3 Centre, Vector3 Radii)[] holes =
        [
            (landmarks.Eye, new(0.021f, 0.014f, 0.02f)),
            (landmarks.MouthCorner with { X = 0 }, new(0.031f, 0.013f, 0.025f)),
            (landmarks.Nose + new Vector3(0.008f, -0.011f, -0.014f), new(0.007f, 0.008f, 0.01f)),
            (landmarks.Ear, new(0.03f, 0.037f, 0.028f)),
            (package.Tail("breast.L", mean), new(0.025f)),
        ];
        var toesBegin = package.Head("toe5-1.L", mean).Z - 0.005f;
        bool IsRemoved(Vector3 point) =>
            (point.Y < ShoeTop && point.Z > toesBegin) || holes.Any(hole => ((point - hole.Centre) / hole.Radii).Length() < 1);

        // What the holes cut off, such as the inside of the mouth, goes with them.
        _kept = _graph.FloodFill(landmarks.Crown, vertex => IsRemoved(mean[vertex] with { X = MathF.Abs(mean[vertex].X) }));
        var all = Enumerable.Range(0, Count).ToArray();
        _clothed = Array.ConvertAll(all, vertex => Easing.SmoothStep(
            0.5f, 1,
            package.Base.WeightOf(vertex, "spine", "breast", "pelvis") + 0.7f * package.Base.WeightOf(vertex, "upperleg01")));
        _face = Array.ConvertAll(all, vertex => Easing.SmoothStep(-0.01f, 0.01f, mean[vertex].Y - landmarks.Chin.Y));
        var nipple = package.Tail("breast.L", mean);
        _bust = Array.ConvertAll(all, vertex =>
            Easing.SmoothStep(0.11f, 0.04f, Vector3.Distance(mean[vertex] with { X = MathF.Abs(mean[vertex].X) }, nipple)));
        _shoes = [("L", Shoe(1)), ("R", Shoe(-1))];

        (int, float)[] Shoe(int sign) =>
            [
                .. all.Where(vertex => mean[vertex].X * sign > 0 && mean[vertex].Y < AnkleTop)
                    .Select(vertex => (vertex, Easing.SmoothStep(AnkleTop, ShoeTop, mean[vertex].Y))),
            ];
    }

    /// <returns>The skin's vertices alone.</returns>
    public Vector3[] Dress(Vector3[] body)
    {
        var bare = RelaxedHands.Apply(_package, body)[..Count];
        var skin = FillHoles(bare);
        // A photo from the front does not tell how deep a bust is, and a man must not get one by chance.
        var flattened = _graph.Smooth(skin, 90);
        for (var vertex = 0; vertex < Count; vertex++)
            skin[vertex] = Vector3.Lerp(skin[vertex], flattened[vertex], _bust[vertex]);
        skin = Hollows.Bridge(skin, _package.Base.Triangles, _graph, _clothed, rounds: 70);
        skin = Hollows.Bridge(skin, _package.Base.Triangles, _graph, _face, rounds: 6);
        foreach (var (side, vertices) in _shoes)
            CastShoe(skin, bare, vertices, _package.Head("foot." + side, body), _package.Head("toe3-1." + side, body));
        return skin;
    }

    /// <summary>Fills each hole with a membrane, by solving Laplace's equation with successive over-relaxation (SOR).</summary>
    private Vector3[] FillHoles(Vector3[] bare)
    {
        const int Sweeps = 1200;
        const float OverRelaxation = 1.9f;
        var skin = (Vector3[])bare.Clone();
        var loose = Enumerable.Range(0, Count).Where(vertex => !_kept[vertex]).ToArray();
        for (var sweep = 0; sweep < Sweeps; sweep++)
            foreach (var vertex in loose)
                skin[vertex] = Vector3.Lerp(skin[vertex], _graph.MeanAround(vertex, skin), OverRelaxation);
        return skin;
    }

    /// <summary>
    /// Casts the foot outwards from its axis onto the bare foot's convex hull, evening the mesh out as it goes.
    /// </summary>
    private void CastShoe(Vector3[] skin, Vector3[] bare, (int Vertex, float Share)[] foot, Vector3 ankle, Vector3 ball)
    {
        const int Rounds = 12;
        var support = Array.ConvertAll(HullDirections, direction =>
            foot.Max(point => Vector3.Dot(bare[point.Vertex], direction)) + (direction.Y < -0.95f ? 0 : ShoeThickness));
        var (back, front) = (ankle with { Y = ankle.Y * 0.7f }, Vector3.Lerp(ankle, ball, 0.7f) with { Y = ankle.Y * 0.35f });
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (vertex, share) in foot)
            {
                var point = Vector3.Lerp(skin[vertex], _graph.MeanAround(vertex, skin), share * 0.7f);
                var centre = Vector3.Lerp(
                    back, front, Math.Clamp(Vector3.Dot(point - back, front - back) / (front - back).LengthSquared(), 0, 1));
                var stretch = float.MaxValue;
                for (var plane = 0; plane < support.Length; plane++)
                {
                    var approach = Vector3.Dot(point - centre, HullDirections[plane]);
                    if (approach > 0)
                        stretch = MathF.Min(stretch, (support[plane] - Vector3.Dot(centre, HullDirections[plane])) / approach);
                }

                skin[vertex] = Vector3.Lerp(point, centre + (point - centre) * stretch, share * share);
            }
        }
    }
}
