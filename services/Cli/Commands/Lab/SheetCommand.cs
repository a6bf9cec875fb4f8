using System.CommandLine;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Reconstruction;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;

namespace Reenact.Cli;

/// <summary><c>reenact eval sheet</c>.</summary>
internal static class SheetCommand
{
    public static Command Create()
    {
        var photos = new Argument<string[]>("photos") { Description = "The photos to review", Arity = ArgumentArity.ZeroOrMore };
        var (data, split) = (CommandLine.DataFolder("A folder of labelled photos to review instead"), EvalCommand.Split());
        data.Required = false;
        var first = CommandLine.Whole("--first", "How many of the split's photos", 40);
        var output = CommandLine.Output("DIR", "The folder for sheet-01.png, sheet-02.png and so on");
        var each = CommandLine.Whole("--per-sheet", $"Photos on a sheet, up to {ReviewSheet.MostPhotos}", ReviewSheet.MostPhotos);
        var command = new Command("sheet", "Draw each photo beside five frames of its avatar, for a review by eye")
        {
            photos, data, split, first, output, each,
        };
        command.SetAction((parsed, cancel) =>
        {
            if (parsed.GetValue(each) is var count && count > ReviewSheet.MostPhotos)
                throw BadInputException.InvalidOption($"--per-sheet must be at most {ReviewSheet.MostPhotos}, not {count}.");
            var paths = (parsed.GetValue(photos) ?? [], parsed.GetValue(data)) switch
            {
                ([_, ..] named, null) => named,
                ([], { } folder) => new ParsingSet(folder).Photos(parsed.GetRequiredValue(split)).Take(parsed.GetValue(first)),
                _ => throw BadInputException.InvalidOption("Name either some photos, or a folder of labelled ones with --data."),
            };
            return RunAsync([.. paths.Chunk(count)], parsed.GetRequiredValue(output), cancel);
        });
        return command;
    }

    private static async Task RunAsync(string[][] sheets, string folder, CancellationToken cancel)
    {
        using var output = new OutputFolder(folder);
        var names = sheets.Select((_, index) => $"sheet-{index + 1:00}.png").ToArray();
        var files = Array.ConvertAll(names, output.Check);
        var (builder, review) = (new AvatarBuilder(), new ReviewSheet());
        Picture Row(string path)
        {
            var photo = AvatarBuilder.Decode(PhotoFile.Read(path), path.OnOneLine());
            return review.Row(photo.Picture, builder.Build(photo, cancel), cancel);
        }

        foreach (var (paths, name, file) in sheets.Zip(names, files))
        {
            using var image = ReviewSheet.Stack(Array.ConvertAll(paths, Row)).AsImage();
            var encoder = new PngEncoder { ColorType = PngColorType.Rgb, CompressionLevel = PngCompressionLevel.BestSpeed };
            await file.WriteAsync(stream => image.SaveAsPngAsync(stream, encoder, cancel));
            Console.WriteLine($"{name}: {string.Join(", ", paths).OnOneLine()}");
        }
    }
}
