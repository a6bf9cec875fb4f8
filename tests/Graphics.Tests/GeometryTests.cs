using Reenact.SyntheticHumans;

namespace Reenact.Graphics.Tests;

public class GeometryTests
{
    private const int Around = 40, Across = 16;

    private static readonly Vector3[] Ring =
    [
        .. from along in Enumerable.Range(0, Around)
        from across in Enumerable.Range(0, Across)
        let turn = MathF.Tau * across / Across
        select Vector3.Transform(
            new Vector3(1 + 0.4f * MathF.Cos(turn), 0.4f * MathF.Sin(turn), 0),
            Matrix4x4.CreateRotationY(MathF.Tau * along / Around)),
    ];

    private static readonly int[] Triangles =
    [
        .. from along in Enumerable.Range(0, Around)
           from across in Enumerable.Range(0, Across)
           from step in new[] { (0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1) }
           select (along + step.Item1) % Around * Across + (across + step.Item2) % Across,
    ];

    [Fact]
    public void A_camera_centres_its_target_and_unprojects_what_it_projects()
    {
        var camera = Camera.LookingAt(new(1, 2, 5), new(0, 1, 0), 800, 640, 480);

        Assert.True(Vector2.Distance(new(320, 240), camera.Project(new Vector3(0, 1, 0)).AsVector2()) < 0.01f);
        Assert.True(camera.Project(new Vector3(1, 2, 0)) is { X: > 320, Y: < 240 });
        Assert.All(Ring, point =>
            Assert.True(
                Vector3.Distance(point, camera.Unproject(camera.Project(point).AsVector2(), camera.Project(point).Z)) < 1e-4f));
    }

    [Fact]
    public void Conjugate_gradients_reach_what_Gauss_Seidel_relaxation_does()
    {
        var graph = new MeshGraph(Ring.Length, Triangles);
        float[] weights = [.. Ring.Select((_, vertex) => vertex % 37 == 0 ? 3f : 0)];
        var relaxed = new Vector3[Ring.Length];
        for (var sweep = 0; sweep < 1500; sweep++)
        {
            for (var vertex = 0; vertex < Ring.Length; vertex++)
            {
                var springs = 0.5f * graph.Neighbours[vertex].Length;
                relaxed[vertex] =
                    (Ring[vertex] * weights[vertex] + graph.MeanAround(vertex, relaxed) * springs) / (weights[vertex] + springs);
            }
        }

        var solved = graph.Interpolate(Ring, weights, (_, _) => 0.5f);

        Assert.All(solved.Zip(relaxed, Vector3.Distance), distance => Assert.InRange(distance, 0, 1e-3f));
    }

    [Fact]
    public void Decimation_thins_a_mesh_and_keeps_it_closed_with_its_protected_vertices()
    {
        var (kept, triangles) = EdgeCollapse.Run(Ring, Triangles, [.. Ring.Select((_, vertex) => vertex == 5 ? 0 : 0.25f)]);

        Assert.InRange(kept.Length, 50, Ring.Length / 2);
        Assert.Contains(5, kept);
        var edges = triangles.Chunk(3)
            .SelectMany(corner => new[] { (corner[0], corner[1]), (corner[1], corner[2]), (corner[2], corner[0]) })
            .ToList();
        Assert.Equal(edges.Count, edges.Distinct().Count());
        Assert.Equal(edges.Order(), edges.Select(edge => (edge.Item2, edge.Item1)).Order());
    }
}
