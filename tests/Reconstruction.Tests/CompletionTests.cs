namespace Reenact.Reconstruction.Tests;

public class CompletionTests
{
    private const int Width = 300, Height = 200, Back = 10;

    private static readonly Vector3 Navy = new(20, 30, 80), White = new(240), Red = new(200, 30, 30);

    [Fact]
    public void A_hem_goes_round_the_back_and_a_logo_does_not()
    {
        var cloth = Complete((x, y) => y >= 150 ? Red : x is > 135 and < 165 && y is > 50 and < 90 ? White : Navy);

        Assert.All(Enumerable.Range(0, 145), y => Assert.InRange(Vector3.Distance(cloth[Back, y], Navy), 0, 20));
        Assert.All(Enumerable.Range(155, 45), y => Assert.InRange(Vector3.Distance(cloth[Back, y], Red), 0, 20));
    }

    [Fact]
    public void A_print_goes_round_the_back()
    {
        var cloth = Complete((x, y) => (x / 5 + y / 5) % 2 == 0 ? White : Navy);

        var back = Enumerable.Range(20, 160).Select(y => cloth[Back, y]).ToArray();
        Assert.InRange(back.Share(colour => colour.X > 200), 0.25f, 0.75f);
        Assert.InRange(back.Share(colour => colour.X < 60), 0.25f, 0.75f);
    }

    [Fact]
    public void A_tie_runs_on_through_the_hole_that_crossed_arms_leave()
    {
        var cloth = Complete((x, y) => y is > 80 and < 130 ? null : x is > 140 and < 160 ? Red : Navy);

        Assert.True(cloth[150, 105] is { X: > 130, Z: < 60 });
        Assert.InRange(Vector3.Distance(cloth[115, 105], Navy), 0, 20);
    }

    /// <summary>Completes a torso whose front third was seen.</summary>
    private static Graphics.Grid<Vector3> Complete(Func<int, int, Vector3?> front)
    {
        var sheet = new Sheet(Width, Height);
        for (var y = 0; y < Height; y++)
            for (var x = Width / 3; x < 2 * Width / 3; x++)
                sheet.Add(new(x, y), front(x, y) ?? default, front(x, y) is null ? 0 : 1);
        var rings = RingColours.Of(
            [.. Enumerable.Range(0, Height).Select(row => sheet.Witnesses(row, (_, _) => 1).ToArray())],
            enough: 30);
        return ClothCompletion.Complete(sheet, null, rings!);
    }
}
