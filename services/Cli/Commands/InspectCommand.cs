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

    public static Command Create()
    {
        var photo = CommandLine.Photo();
        var output = CommandLine.Output("DIR", $"The folder for {Written}");
        var command = new Command("inspect", "Show what was found in a photo, and the avatar that it gives") { photo, output };
        PhotoOptions.AddTo(command);
        command.SetAction((parsed, cancel) =>
        {
            var (path, option) = (parsed.GetRequiredValue(photo), PhotoOptions.In(parsed));
            var file = PhotoFile.Read(path);
            if (!SavedAvatar.IsOne(file))
                return RunAsync(PhotoOptions.Read(file, path, option), null, parsed.GetRequiredValue(output), cancel);
            SavedAvatar.RefuseCorrections(name => option(name) is not null, path);
            var saved = SavedAvatar.Read(file, path);
            // A file's own corrections name no other file.
            string? Correction(string name) =>
                name is JobFields.Back or JobFields.Mask ? null : saved.Corrections.GetValueOrDefault(name);
            var input = PhotoOptions.Read(saved.Photo, path, Correction);
            return RunAsync(input, saved.Avatar, parsed.GetRequiredValue(output), cancel);
        });
        return command;
    }

    /// <param name="saved">Is shown in place of the avatar that the photo gives now.</param>
    private static async Task RunAsync(PhotoInput input, Avatar? saved, string folder, CancellationToken cancel)
    {
        using var output = new OutputFolder(folder);
        var (landmarks, smpl) = (output.Check("landmarks.json"), output.Check("smpl.json"));
        var pictures = Array.ConvertAll(
            ["mask.png", "labels.png", "fit.png", "texture.png", "turntable.png"], (string name) => output.Check(name));

        Inspection inspection;
        using (new ProgressBar("Building the avatar"))
        {
            inspection = new AvatarBuilder().Inspect(input, cancel);
            inspection = inspection with { Avatar = saved ?? inspection.Avatar };
            var sides = Turntable.Draw(inspection.Avatar);
            cancel.ThrowIfCancellationRequested();
            await SaveAsync(inspection.LandmarksJson, landmarks);
            await SaveAsync(SmplParameters.Json(inspection.Avatar, BodyModel.Installed), smpl);
            Picture[] drawn = [inspection.Mask, inspection.Labels, inspection.Fit, inspection.Avatar.Surface.Texture, sides];
            await Task.WhenAll(drawn.Zip(pictures, SaveAsync));
        }

        CommandLine.PrintWarnings(inspection.Avatar.Warnings);
        var options = $"--garment {inspection.Garment} --hair {inspection.Hair} --facing {inspection.Facing}";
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
