using System.Text.Json;
using ImageMagick;
using Reenact.Contracts;
using Reenact.Perception;

namespace Reenact.EndToEnd.Tests;

public sealed class OtherCommandTests : IDisposable
{
    private readonly Workspace _user = new();

    public void Dispose() => _user.Dispose();

    [Fact]
    public async Task Inspect_sees_a_sideways_photo_upright_by_its_EXIF_tag()
    {
        using var photo = new MagickImage(Checkout.SamplePhoto);
        var (width, height) = (photo.Width, photo.Height);
        photo.Rotate(270);
        var exif = new ExifProfile();
        exif.SetValue(ExifTag.Orientation, (ushort)Orientation.RightTop);
        photo.SetProfile(exif);
        photo.Orientation = Orientation.RightTop;
        await photo.WriteAsync(_user.Folder.PathOf("sideways.jpg"));

        await _user.SucceedAsync("inspect", "sideways.jpg", "-o", "seen");

        Assert.Equal(["seen/fit.png", "seen/labels.png", "seen/landmarks.json", "seen/mask.png", "seen/smpl.json",
            "seen/texture.png", "seen/turntable.png", "sideways.jpg"], _user.Folder.Files());
        var found = JsonDocument.Parse(File.ReadAllText(_user.Folder.PathOf("seen/landmarks.json"))).RootElement;
        double Down(int landmark) => found.GetProperty("landmarks")[landmark][1].GetDouble() / height;
        Assert.Equal((width, height), (found.GetProperty("width").GetUInt32(), found.GetProperty("height").GetUInt32()));
        Assert.InRange(Down(LandmarkIndex.Nose), 0, 0.25);
        Assert.InRange(Down(LandmarkIndex.LeftAnkle), 0.75, 1);
    }

    [Fact]
    public async Task A_review_sheet_shows_the_photo_beside_three_fronts_a_side_and_a_back()
    {
        var listed = await _user.SucceedAsync("eval", "sheet", Checkout.SamplePhoto, "-o", "sheets");

        Assert.StartsWith("sheet-01.png: ", listed.Output, StringComparison.Ordinal);
        var file = File.ReadAllBytes(_user.Folder.PathOf("sheets/sheet-01.png"));
        var sheet = Graphics.PhotoReader.Read(file, "sheet", 5000).Picture;
        Assert.Equal((6 * 720, 1280), (sheet.Width, sheet.Height));
        // The sample wears blue, and the skin of its face shows from everywhere but behind.
        int Count(int frame, int rows, Func<SixLabors.ImageSharp.PixelFormats.Rgba32, bool> wanted) =>
            Enumerable.Range(0, 240 * rows).Count(pixel => wanted(sheet[frame * 720 + 240 + pixel % 240, pixel / 240]));
        Assert.All(Enumerable.Range(0, 6), frame =>
            Assert.InRange(Count(frame, 1280, pixel => pixel.B > pixel.R + 25), 10_000, 300_000));
        Assert.InRange(Count(5, 200, pixel => pixel.R > 150 && pixel.R > pixel.B + 25), 0,
            Count(1, 200, pixel => pixel.R > 150 && pixel.R > pixel.B + 25) / 3);
    }

    [LongFact]
    public async Task A_renderer_that_a_user_trains_can_be_measured_on_held_out_synthetic_humans()
    {
        await _user.SucceedAsync("train", "renderer", "--figures", "1", "--steps", "2", "-o", "own.weights");

        var table = (await _user.SucceedAsync("eval", "likeness", "--figures", "2", "--weights", "own.weights")).Output;

        double Value(string row) => double.Parse(
            table.Split('\n').Single(line => line.StartsWith($"| {row} |", StringComparison.Ordinal)).Split('|')[2].Split(' ')[1],
            System.Globalization.CultureInfo.InvariantCulture);
        Assert.InRange(Value("PSNR, raster"), 12, 40);
        Assert.InRange(
            Value("Chamfer distance, clothed surface"), 0.3, Math.Min(Value("Chamfer distance, bare fit") + 0.2, 4));
    }

    [Fact]
    public async Task Actions_are_listed_as_text_and_as_JSON()
    {
        var names = JsonDocument.Parse((await _user.SucceedAsync("actions", "--json")).Output).RootElement.EnumerateArray()
            .Select(action => action.GetProperty("name").GetString()).ToList();

        Assert.Empty(((string[])["wave", "walk", "run", "jump", "jumping-jacks", "squat", "punch", "dance"]).Except(names));
        Assert.Equal(
            names, (await _user.SucceedAsync("actions")).Output.TrimEnd().Split('\n').Select(line => line.Split(' ')[0]));
    }

    [Fact]
    public async Task Doctor_finds_an_FFmpeg_that_is_there_but_cannot_encode_and_nothing_else()
    {
        File.WriteAllText(
            _user.Folder.PathOf("ffmpeg"),
            "#!/bin/sh\n[ \"$1\" = -version ] && exit 0\necho \"Unknown encoder 'libx264'\" >&2\nexit 1\n");
        await Finished.ToolAsync("chmod", "+x", _user.Folder.PathOf("ffmpeg"));
        var command = _user.Command("doctor");
        command.Environment["PATH"] = $"{_user.Folder.Root}:{command.Environment["PATH"]}";

        var report = await Finished.RunAsync(command);

        Assert.Equal(1, report.ExitCode);
        Assert.Contains("Unknown encoder",
            Assert.Single(report.Output.Split('\n'), line => line.StartsWith("FAILED", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Bench_prints_seconds_for_every_stage_and_the_peak_memory()
    {
        var table = (await _user.SucceedAsync(
            "bench", "--runs", "1", "--seconds", "0.5", "--size", "90x160", "--only", "cold")).Output;

        Assert.All(StageNames.InOrder, stage => Assert.Matches($@"\n{stage} +\d+\.\d\d s +\d+\.\d\d s\n", table));
        Assert.Matches(@"peak memory, with FFmpeg +[1-9]\d+ MB", table);
        Assert.Matches(@"against the baseline \| \d+\.\d\d \|", table);
    }
}
