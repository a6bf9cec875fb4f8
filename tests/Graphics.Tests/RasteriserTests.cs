using System.Runtime.Intrinsics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics.Tests;

public class RasteriserTests
{
    private const int Width = 90, Height = 70;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Tiles_and_vectors_find_the_same_triangles_as_a_plain_loop(int seed)
    {
        var random = new Random(seed);
        float OnGrid(int size) => random.Next(-20 * 16, (size + 20) * 16) / 16f;
        var points = Enumerable.Range(0, 60)
            .Select(_ => new Vector3(OnGrid(Width), OnGrid(Height), 1 + 4 * random.NextSingle()))
            .ToArray();
        var drawn = new Grid<Vector256<int>>(Width, Height, Vector256.Create(Tile.NoTriangle));

        Rasteriser.Draw(points, [.. Enumerable.Range(0, points.Length)], new(0, 0, Width, Height), tile =>
        {
            for (var y = tile.Area.Top; y < tile.Area.Bottom; y++)
                for (var x = tile.Area.Left; x < tile.Area.Right; x++)
                    drawn[x, y] = tile.TrianglesAt(x, y);
        });

        var wrong = from y in Enumerable.Range(0, Height)
                    from x in Enumerable.Range(0, Width)
                    from sample in Enumerable.Range(0, Tile.Samples)
                    where drawn[x, y][sample] != NearestTriangle(points, new(x + Tile.SampleX[sample], y + Tile.SampleY[sample]))
                    select sample;
        // Only where two triangles cut through each other may rounding pick the other one.
        Assert.InRange(wrong.Count(), 0, 2);
    }

    [Fact]
    public void A_fan_of_thin_triangles_has_no_cracks()
    {
        const int Spokes = 300;
        var rim = Enumerable.Range(0, Spokes).Select(spoke => MathF.Tau * spoke / Spokes);
        Vector3[] points =
        [
            new(44.3f, 35.7f, 2),
            .. rim.Select(angle => new Vector3(45 + 80 * MathF.Cos(angle), 35 + 80 * MathF.Sin(angle), 2)),
        ];
        int[] fan = [.. Enumerable.Range(0, Spokes).SelectMany(spoke => new[] { 0, 1 + spoke, 1 + (spoke + 1) % Spokes })];

        Assert.DoesNotContain(Tile.NoTriangle, VisibilityMap.Draw(points, fan, Width, Height).Triangle.Cells);
    }

    [Fact]
    public void Triangles_behind_the_camera_or_not_numbers_are_dropped()
    {
        Vector3[] points = [new(0, 0, -1), new(80, 0, 2), new(0, 60, 2), new(float.NaN, 0, 2)];

        Assert.All(VisibilityMap.Draw(points, [0, 1, 2, 3, 1, 2], Width, Height).Triangle.Cells, id =>
            Assert.Equal(Tile.NoTriangle, id));
    }

    [Fact]
    public void MSAA_gives_an_edge_pixel_the_alpha_of_its_coverage()
    {
        var layer = RenderSquare(new(1, 1, [new(200, 100, 50, 255)]), from: 10.5f, to: 30.25f);

        Assert.Equal(new Rgba32(200, 100, 50, 255), layer[20, 20]);
        Assert.Equal(new Rgba32(100, 50, 25, 128), layer[10, 20]);
        Assert.Equal(64, layer[30, 20].A);
        Assert.Equal(0, layer[31, 20].A);
    }

    [Fact]
    public void Mipmaps_turn_a_print_too_fine_for_the_pixels_grey_instead_of_aliasing()
    {
        var checks = new Grid<Rgba32>(256, 256, (x, y) => Colours.Opaque(new((x + y) % 2 * 255)));

        var layer = RenderSquare(new(256, 256, checks.Cells), from: 3.3f, to: 46.1f);

        Assert.All(layer.Row(20)[6..43].ToArray(), pixel => Assert.InRange(pixel.R, 124, 132));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.25f, 50)]
    [InlineData(1, 200)]
    public void The_photos_texture_fades_with_the_residual_weight(float residualWeight, int red)
    {
        static Picture Plain(byte red) => new(1, 1, [new(red, 0, 0, 255)]);

        var layer = RenderSquare(Plain(0), 3, 46, surface => surface with { PhotoTexture = Plain(200) }, residualWeight);

        Assert.Equal(red, layer[20, 20].R, 1f);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(64, 64)]
    [InlineData(191, 191)]
    [InlineData(255, 255)]
    public void Alpha_to_coverage_covers_as_much_as_alpha_says_with_no_seam_between_triangles(byte alpha, int covered)
    {
        var texture = new Picture(1, 1, [new(90, 90, 90, alpha)]);

        var layer = RenderSquare(texture, 3, 46, surface => surface with { TranslucentTriangles = 2 });

        Assert.All(layer.Row(20)[5..44].ToArray(), pixel => Assert.Equal(covered, pixel.A));
    }

    private static Picture RenderSquare(
        Picture texture, float from, float to, Func<Surface, Surface>? change = null, float residualWeight = 0)
    {
        var camera = new Camera(Vector3.Zero, Quaternion.Identity, 100, new(25), 50, 50);
        Vector2[] corners = [new(0, 0), new(0, 1), new(1, 1), new(1, 0)];
        int[] triangles = [0, 1, 2, 0, 2, 3];
        var layer = new Layer(0, 0, new(50, 50));
        var surface = new Surface(triangles, Array.ConvertAll(triangles, corner => corners[corner]), texture);
        var vertices = Array.ConvertAll(corners, corner => camera.Unproject(new Vector2(from) + corner * (to - from), 2));
        new MeshRenderer(change?.Invoke(surface) ?? surface).Draw(new(vertices, camera, residualWeight), layer);
        return layer.Picture;
    }

    private static int NearestTriangle(Vector3[] points, Vector2 at)
    {
        var (best, nearest) = (Tile.NoTriangle, 0.0);
        foreach (var (id, corners) in points.Chunk(3).Index())
        {
            double Edge(Vector3 from, Vector3 to) =>
                (double)(to.X - from.X) * (at.Y - from.Y) - (double)(to.Y - from.Y) * (at.X - from.X);
            double[] edges = [Edge(corners[1], corners[2]), Edge(corners[2], corners[0]), Edge(corners[0], corners[1])];
            var inverseDepth = edges.Zip(corners, (edge, corner) => edge / edges.Sum() / corner.Z).Sum();
            if (edges.All(edge => edge / edges.Sum() >= 0) && inverseDepth > nearest)
                (best, nearest) = (id, inverseDepth);
        }

        return best;
    }
}
