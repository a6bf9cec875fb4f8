namespace Reenact.Graphics.Tests;

public class GridFilterTests
{
    private const int Width = 31, Height = 23;

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(40)]
    public void Running_sums_blur_as_two_plain_box_filters_do(int radius)
    {
        var grid = new Grid<float>(Width, Height, (x, y) => (x * 7919 + y * 104729) % 101);
        var steps = Enumerable.Range(-radius, 2 * radius + 1).ToArray();
        Grid<float> Box(Grid<float> source) =>
            new(Width, Height, (x, y) => steps.Average(dy => steps.Average(dx => source.Clamped(x + dx, y + dy))));

        Assert.All(grid.Blur(radius).Cells.Zip(Box(Box(grid)).Cells), pair => Assert.Equal(pair.Second, pair.First, 0.01f));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_distance_transform_is_never_short_and_at_most_a_twelfth_long(int seed)
    {
        var random = new Random(seed);
        var points = Enumerable.Range(0, 5).Select(_ => new Vector2(random.Next(Width), random.Next(Height))).ToArray();

        var distance = new Grid<bool>(Width, Height, (x, y) => points.Contains(new(x, y))).DistanceTo();

        var exact = new Grid<float>(Width, Height, (x, y) => points.Min(point => Vector2.Distance(point, new(x, y))));
        Assert.All(distance.Cells.Zip(exact.Cells), pair =>
            Assert.InRange(pair.First, pair.Second - 0.001f, pair.Second * 1.0834f));
    }

    [Fact]
    public void Connected_components_do_not_join_across_the_ends_of_rows()
    {
        var (labels, sizes) = new Grid<bool>(4, 3, (x, _) => x is 0 or 3).LabelComponents();

        Assert.Equal([3, 6, 3], sizes);
        Assert.NotEqual(labels[3, 0], labels[0, 1]);
    }
}
