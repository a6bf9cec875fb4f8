using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.Rendering;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;

namespace Reenact.Cli;

internal static class InspectCommand
{
    private const string Written = "landmarks.json, smpl.json, mask.png, labels.png, fit.png, texture.png and turntable.png";

    /// <summary>The options of a job that shape its avatar.</summary>
    private static readonly string[] Fields = ["person", "garment", "hair", "facing", JobFields.Back, JobFields.Mask];

    public static Command Create()
    {
        var photo = CommandLine.Photo();
        var output = CommandLine.Output("DIR", $"The folder for {Written}");
        var command = new Command("inspect", "Show what was found in a photo, and the avatar that it gives") { photo, output };
        foreach (var field in JobFields.Texts.Concat(JobFields.Files).Where(field => Fields.Contains(field.Name)))
            command.Add(CommandLine.Text($"--{field.Name}", field.ValueName, field.Description));
        command.SetAction(
            (parsed, cancel) =>
                RunAsync(
                    ReadPortrait(parsed.GetRequiredValue(photo), name => parsed.GetValue<string>($"--{name}")),
                    parsed.GetRequiredValue(output), cancel));
        return command;
    }

    private static Portrait ReadPortrait(string photoPath, Func<string, string?> option)
    {
        static Photo Read(string path) =>
            PhotoReader.Read(PhotoFile.Read(path), path.OnOneLine(), AvatarBuilder.LongestPhotoSide);
        var (person, garment, hair, facing) = JobOptions.ParseLooks(option);
        return new(Read(photoPath))
        {
            Back = option(JobFields.Back) is { } back ? Read(back) : null,
            Mask = option(JobFields.Mask) is { } mask ? Read(mask) : null,
            Person = person,
            Garment = garment,
            Hair = hair,
            Facing = facing,
        };
    }

    private static async Task RunAsync(Portrait portrait, string folder, CancellationToken cancel)
    {
        using var output = new OutputFolder(folder);
        var (landmarks, smpl) = (output.Check("landmarks.json"), output.Check("smpl.json"));
        var pictures = Array.ConvertAll(["mask.png", "labels.png", "fit.png", "texture.png", "turntable.png"], (string name) =>
            output.Check(name));

        Inspection seen;
        using (new ProgressBar("Building the avatar"))
        {
            seen = new AvatarBuilder().Inspect(portrait, cancel);
            var sides = Turntable.Draw(seen.Avatar);
            cancel.ThrowIfCancellationRequested();
            await SaveAsync(seen.LandmarksJson, landmarks);
            await SaveAsync(SmplParameters.Json(seen.Avatar, BodyModel.Installed), smpl);
            await Task.WhenAll(
                ((Picture[])[seen.Mask, seen.Labels, seen.Fit, seen.Avatar.Surface.Texture, sides]).Zip(pictures, SaveAsync));
        }

        CommandLine.PrintWarnings(seen.Avatar.Warnings);
        var options = $"--garment {seen.Garment} --hair {seen.Hair} --facing {seen.Facing}";
        Console.Error.WriteLine($"Read as {options.ToLowerInvariant()}.");
        Console.Error.WriteLine($"Wrote {Written} in {folder.OnOneLine()}.");
    }

    private static Task SaveAsync(string text, OutputFile output) =>
        output.WriteAsync(file => file.WriteAsync(System.Text.Encoding.UTF8.GetBytes(text)).AsTask());

    // Without alpha, which in a texture says what was seen, and would show as holes.
    private static Task SaveAsync(Picture picture, OutputFile output) => Task.Run(() => output.WriteAsync(async file =>
    {
        using var image = picture.AsImage();
        await image.SaveAsPngAsync(file, new PngEncoder { ColorType = PngColorType.Rgb });
    }));
}
