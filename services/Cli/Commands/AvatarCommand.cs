using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Reconstruction;

namespace Reenact.Cli;

internal static class AvatarCommand
{
    public static Command Create()
    {
        var photo = new Argument<string>("photo") { Description = "A photo with one whole person in it" };
        var output = CommandLine.Output("FILE", $"Ends in {SavedAvatar.Extension}");
        var command =
            new Command("avatar", "Save the person in a photo, as a file that stands in for the photo") { photo, output };
        PhotoOptions.AddTo(command);
        command.SetAction(async (parsed, cancel) =>
        {
            var (photoPath, path) = (parsed.GetRequiredValue(photo), parsed.GetRequiredValue(output));
            if (!path.EndsWith(SavedAvatar.Extension, StringComparison.OrdinalIgnoreCase))
                throw BadInputException.InvalidOption(
                    $"A saved avatar's name ends in {SavedAvatar.Extension}, and {path.Quoted()} does not.");
            var (file, target) = (PhotoFile.Read(photoPath), OutputFile.Check(path));
            if (SavedAvatar.IsOne(file))
                throw BadInputException.InvalidOption($"{photoPath} is a saved avatar already; name a photo.");
            var corrections = PhotoOptions.In(parsed);
            var input = PhotoOptions.Read(file, photoPath, corrections);
            SavedAvatar saved;
            using (new ProgressBar("Building the avatar"))
                saved = SavedAvatar.Of(new AvatarBuilder().Build(input, cancel), file, corrections);
            await target.WriteAsync(stream => stream.WriteAsync(saved.ToBytes(), cancel).AsTask());
            CommandLine.PrintWarnings(saved.Avatar.Warnings);
            Console.Error.WriteLine(
                $"Wrote {path.OnOneLine()}. It holds the photo too, so share it only as you would the photo.");
        });
        return command;
    }
}
