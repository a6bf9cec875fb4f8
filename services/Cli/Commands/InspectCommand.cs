using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.Rendering;
using SixLabors.ImageSharp;

namespace Reenact.Cli;

internal static class InspectCommand
{
    public static Command Create()
    {
        var photo = CommandLine.Photo();
        var output = CommandLine.Output(
            "DIR", "The folder for landmarks.json, smpl.json, mask.png, fit.png, texture.png and turntable.png");
        var command = new Command("inspect", "Show what was found in a photo, and the avatar that it gives") { photo, output };
        command.SetAction((parsed, cancel) => RunAsync(parsed.GetRequiredValue(photo), parsed.GetRequiredValue(output), cancel));
        return command;
    }

    private static async Task RunAsync(string photoPath, string folder, CancellationToken cancel)
    {
        var photo = PhotoReader.Read(PhotoFile.Read(photoPath), photoPath.OnOneLine(), AvatarBuilder.LongestPhotoSide);
        using var output = new OutputFolder(folder);
        var (landmarks, smpl) = (output.Check("landmarks.json"), output.Check("smpl.json"));
        var (mask, fit, texture, turntable) =
            (output.Check("mask.png"), output.Check("fit.png"), output.Check("texture.png"), output.Check("turntable.png"));

        Inspection inspection;
        using (new ProgressBar("Building the avatar"))
        {
            inspection = new AvatarBuilder().Inspect(photo, cancel);
            var sides = Turntable.Draw(inspection.Avatar);
            cancel.ThrowIfCancellationRequested();
            await landmarks.WriteAsync(
                file => file.WriteAsync(System.Text.Encoding.UTF8.GetBytes(inspection.LandmarksJson)).AsTask());
            var parameters = SmplParameters.Json(inspection.Avatar, BodyModel.Installed);
            await smpl.WriteAsync(file => file.WriteAsync(System.Text.Encoding.UTF8.GetBytes(parameters)).AsTask());
            await Task.WhenAll(
                SaveAsync(inspection.Mask, mask), SaveAsync(inspection.Fit, fit),
                SaveAsync(inspection.Avatar.Surface.Texture, texture), SaveAsync(sides, turntable));
        }

        CommandLine.PrintWarnings(inspection.Avatar.Warnings);
        Console.Error.WriteLine(
            $"Wrote landmarks.json, smpl.json, mask.png, fit.png, texture.png and turntable.png in {folder.OnOneLine()}.");
    }

    private static Task SaveAsync(Picture picture, OutputFile output) => Task.Run(() => output.WriteAsync(async file =>
    {
        using var image = picture.AsImage();
        await image.SaveAsPngAsync(file);
    }));
}
