using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction.Tests;

/// <summary>Completes a torso and a sleeve whose front thirds were seen.</summary>
public class TextureInpaintingTests
{
    private const int Width = 300, Height = 200, Back = 10;

    private static readonly Vector3 Navy = new(20, 30, 80), White = new(240), Red = new(200, 30, 30), Tan = new(200, 150, 120);

    [Fact]
    public void A_hem_goes_round_the_back_and_a_logo_does_not()
    {
        var cloth = Torso((x, y) => y >= 150 ? Red : x is > 165 and < 185 && y is > 50 and < 80 ? White : Navy);

        Assert.All(Enumerable.Range(0, 145), y => AssertNear(Navy, cloth[Back, y]));
        Assert.All(Enumerable.Range(155, 45), y => AssertNear(Red, cloth[Back, y]));
        AssertNear(White, cloth[175, 65]);
    }

    [Fact]
    public void A_print_goes_round_the_back()
    {
        var cloth = Torso((x, y) => (x / 5 + y / 5) % 2 == 0 ? White : Navy);

        var back = Enumerable.Range(20, 160).Select(y => cloth[Back, y]).ToArray();
        Assert.InRange(back.Share(colour => colour.X > 200), 0.25f, 0.75f);
        Assert.InRange(back.Share(colour => colour.X < 60), 0.25f, 0.75f);
    }

    [Fact]
    public void Pale_motifs_that_lie_far_apart_go_round_the_back()
    {
        var cloth = Torso((x, y) => x % 16 < 5 && y % 16 < 6 ? new Vector3(110) : new(15));

        var back = (from y in Enumerable.Range(20, 160) from x in Enumerable.Range(0, 40) select cloth[x, y]).ToArray();
        Assert.InRange(back.Share(colour => colour.X > 85), 0.06f, 0.2f);
    }

    [Fact]
    public void A_large_patch_of_scenery_at_the_hip_is_inpainted()
    {
        var cloth = Torso((x, y) => x > 165 && y > 149 ? Navy : White);

        AssertNear(White, cloth[185, 180]);
    }

    [Fact]
    public void A_prints_motifs_stay_whole_on_the_back()
    {
        static Vector3 Print(int x, int y) => ValueNoise.At(new(x / 6f, y / 6f, 0)).X > 0 ? White : Navy;

        var cloth = Torso((x, y) => Print(x, y));

        var back = (from y in Enumerable.Range(10, 180) from x in Enumerable.Range(22, 24) select cloth[x, y] - Print(149 - x, y))
            .ToArray();
        Assert.InRange(back.Share(miss => miss.Length() < 100), 0.9f, 1);
    }

    [Fact]
    public void Stripes_stay_in_step_round_the_back()
    {
        var cloth = Torso((_, y) => y / 6 % 2 == 0 ? White : Navy);

        Assert.InRange(Enumerable.Range(0, Height).Count(y => cloth[Back, y].X > 128 == (y / 6 % 2 == 0)), 0.9 * Height, Height);
    }

    [Fact]
    public void A_tie_runs_on_through_the_hole_that_crossed_arms_leave()
    {
        var cloth = Torso((x, y) => y is > 80 and < 130 ? null : x is > 140 and < 160 ? Red : Navy);

        Assert.True(cloth[150, 105] is { X: > 130, Z: < 60 });
        AssertNear(Navy, cloth[115, 105]);
    }

    [Fact]
    public void A_strap_that_the_parser_missed_is_inpainted()
    {
        var cloth = Torso((x, y) => Math.Abs(x - 100 - y / 2) < 4 ? Red : White);

        Assert.All(Enumerable.Range(0, Height), y => AssertNear(White, cloth[100 + y / 2, y]));
    }

    [Fact]
    public void An_open_jackets_back_is_jacket_and_its_opening_goes_on_behind_a_bag()
    {
        static bool Open(int x) => x is > 120 and < 180;

        var cloth = Complete(
            (x, y) => Open(x) && y is > 100 and < 125 ? null : Open(x) ? (White, Label.Top) : (Navy, Label.Outer),
            (_, _) => (Navy, Label.Outer))[BodyPart.Torso];

        Assert.All(Enumerable.Range(0, Height), y => AssertNear(Navy, cloth[Back, y]));
        AssertNear(White, cloth[150, 112]);
    }

    [Fact]
    public void A_shirt_that_is_labelled_a_jacket_in_patches_gets_no_hem_between_them()
    {
        var cloth = Complete((x, y) => (White, x is > 110 and < 135 && y < 120 ? Label.Outer : Label.Top), (_, y) =>
            (White, y < 90 ? Label.Outer : Label.Top))[BodyPart.Torso];

        Assert.All(Enumerable.Range(0, Height), y => AssertNear(White, cloth[Back, y]));
    }

    [Fact]
    public void A_short_sleeve_ends_sharply_all_round_and_a_shaded_arm_is_drawn_towards_the_faces_tone()
    {
        var arm = Complete((_, _) => (Navy, Label.Top), (_, y) =>
            y < 60 ? (Navy, Label.Top) : (Tan * 0.7f, Label.Skin))[BodyPart.LeftArm];

        AssertNear(Navy, arm[2, 56]);
        AssertNear(Tan, arm[2, 66]);
        Assert.InRange(arm[50, 120].X / Tan.X, 0.8f, 1);
    }

    [Fact]
    public void A_hidden_sleeve_takes_the_torsos_print()
    {
        var arm = Complete((x, y) => ((x / 5 + y / 5) % 2 == 0 ? White : Navy, Label.Top), (_, _) => null)[BodyPart.LeftArm];

        Assert.InRange(arm.Cells.Share(colour => colour.X > 128), 0.35f, 0.65f);
    }

    [Fact]
    public void Bands_are_found_through_noise_and_gaps_and_keep_their_order()
    {
        BandState[] order = [new(Label.Top, ..), new(Label.Trousers, ..), new(Label.Skin, ..), new(Label.Shoe, ..)];
        foreach (var random in Enumerable.Range(0, 50).Select(seed => new Random(seed)))
        {
            int[] ends = [random.Next(20, 40), random.Next(60, 80), random.Next(100, 120), 150];
            var shares = Enumerable.Range(0, 150).Select(row =>
            {
                var share = Enumerable.Range(0, ParserNetwork.Labels).Select(_ => 0.3f * random.NextSingle()).ToArray();
                var material = row is > 44 and < 50 ? Label.Shoe : order[Array.FindIndex(ends, end => row < end)].Material;
                share[(int)material] += row is > 84 and < 95 ? 0 : 0.7f;
                return share;
            }).ToArray();

            Assert.Equal(order.Zip(ends, (layer, end) => new Band(layer.Material, end)), BandSegmentation.Viterbi(shares, order));
        }
    }

    private static void AssertNear(Vector3 expected, Vector3 actual) =>
        Assert.True(Vector3.Distance(expected, actual) <= 20, $"{actual} is not near {expected}");

    private static Grid<Vector3> Torso(Func<int, int, Vector3?> front) =>
        Complete((x, y) => front(x, y) is { } colour ? (colour, Label.Top) : null, (_, _) => null)[BodyPart.Torso];

    private static Dictionary<BodyPart, Grid<Vector3>> Complete(
        Func<int, int, (Vector3, Label)?> torso, Func<int, int, (Vector3, Label)?> arm)
    {
        static Chart Seen(BodyPart part, int width, Func<int, int, (Vector3 Colour, Label Label)?> front) =>
            new Grid<(Vector3 Colour, Label Label)?>(width, Height, (x, y) =>
                x * 3 / width == 1 ? front(x, y) : null) is var cells
                ? new(part, 0, cells.Map(cell => cell?.Colour ?? default), cells.Map(cell => cell is null ? 0f : 1),
                    cells.Map(cell => cell?.Label ?? default))
                : null!;
        Chart[] charts = [Seen(BodyPart.Torso, Width, torso), Seen(BodyPart.LeftArm, 104, arm)];
        var paint = PaintedChart.Of(charts, OutfitReader.Read(charts, new(95, 200, 200, 200, 470, 490, 0), null), new(Tan));
        return charts.ToDictionary(chart => chart.Part, chart => new Grid<Vector3>(chart.Width, Height, (x, y) =>
            paint[chart.Part] is var own
                ? Vector3.Lerp(own.Colours[x, y], chart.Colours[x, y] * own.Gain[x, y], own.Trust[x, y]) : default));
    }
}
