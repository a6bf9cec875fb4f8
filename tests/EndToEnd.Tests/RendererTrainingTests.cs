using System.Globalization;
using System.Text.RegularExpressions;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Reenact.EndToEnd.Tests;

public class RendererTrainingTests
{
    [Fact]
    public async Task Weights_that_are_trained_on_a_set_of_photos_are_measured_on_its_pairs()
    {
        using var user = new Workspace();
        var set = WriteSet(user.Folder);

        await user.SucceedAsync("train", "renderer", "--data", set, "--figures", "1", "--steps", "2", "-o", "own.weights");
        var table = (await user.SucceedAsync(
            "eval", "likeness", "--data", set, "--only", "pairs", "--weights", "own.weights")).Output;

        Assert.InRange(Decibels(table, "PSNR, raster"), 18, 45);
        // The network starts as no change at all.
        Assert.InRange(Decibels(table, "PSNR, U-Net") - Decibels(table, "PSNR, raster"), -1, 1);
    }

    [Fact]
    public async Task A_hole_in_level_stripes_is_inpainted_better_than_by_a_blur()
    {
        using var user = new Workspace();

        var table = (await user.SucceedAsync("eval", "likeness", "--data", WriteSet(user.Folder), "--only", "fill")).Output;

        Assert.InRange(Decibels(table, "Our inpainting") - Decibels(table, "A smooth blur"), 3, 60);
    }

    private static float Decibels(string table, string row) =>
        float.Parse(Regex.Match(table, row + @" *\| *([0-9.]+) dB").Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>The sample three times over, with level stripes to one side, and a box round the person labelled.</summary>
    private static string WriteSet(TestFolder folder)
    {
        var set = folder.PathOf("set");
        using var sample = Image.Load<Rgba32>(Checkout.SamplePhoto);
        using var photo = Image.LoadPixelData<Rgba32>(
            new Grid<Rgba32>(1200, 1200, (_, y) => Colours.Opaque(new(y / 40 % 2 == 0 ? 90 : 200))).Cells, 1200, 1200);
        photo.Mutate(context => context.DrawImage(sample, new Point(-100, 0), 1));
        using var labels = Image.LoadPixelData<L8>(
            new Grid<byte>(1200, 1200, (x, y) => (byte)(x is > 100 and < 420 && y is > 100 and < 1120 ? 1 : 0)).Cells,
            1200, 1200);
        foreach (var name in (string[])["1", "2", "3"])
        {
            photo.SaveAsPng(Path.Combine(Directory.CreateDirectory(Path.Combine(set, "photos")).FullName, name + ".png"));
            labels.SaveAsPng(Path.Combine(Directory.CreateDirectory(Path.Combine(set, "labels")).FullName, name + ".png"));
        }

        File.WriteAllText(Path.Combine(set, "classes.csv"), "index,class\n0,null\n1,jeans\n");
        File.WriteAllText(Path.Combine(set, "index.csv"), "photo,split\n1,train\n2,test\n3,test\n");
        return set;
    }
}
