using System.CommandLine;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;

namespace Reenact.Cli;

/// <summary>The options of a job that shape its avatar, for the commands that build one directly.</summary>
internal static class PhotoOptions
{
    public static void AddTo(Command command)
    {
        foreach (var field in JobFields.All.Where(field => SavedAvatar.Fields.Contains(field.Name)))
            command.Add(CommandLine.OptionFor(field));
    }

    public static Func<string, string?> In(ParseResult parsed) => name => parsed.GetValue<string>($"--{name}");

    public static PhotoInput Read(byte[] photo, string photoPath, Func<string, string?> option)
    {
        static Photo Decode(byte[] file, string path) => AvatarBuilder.Decode(file, path.OnOneLine());
        var (person, garment, hair, facing) = JobOptions.ParseLooks(option);
        return new(Decode(photo, photoPath))
        {
            Back = option(JobFields.Back) is { } back ? Decode(PhotoFile.Read(back), back) : null,
            Mask = option(JobFields.Mask) is { } mask ? Decode(PhotoFile.Read(mask), mask) : null,
            Person = person,
            Garment = garment,
            Hair = hair,
            Facing = facing,
        };
    }
}
