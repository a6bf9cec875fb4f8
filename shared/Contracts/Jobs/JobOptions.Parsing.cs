using System.Globalization;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Contracts;

internal sealed partial record JobOptions
{
    /// <summary>Reads options as a user typed them, and holds them to the <see cref="Limits"/>.</summary>
    /// <param name="field">The text of the option with this name, or null where it was left out.</param>
    /// <param name="warnings">Gains a sentence for each value that was adjusted.</param>
    /// <param name="hasFile">Whether the request brings the file of this name in <see cref="JobFields.Files"/>.</param>
    public static JobOptions Parse(Func<string, string?> field, ICollection<string> warnings, Func<string, bool>? hasFile = null)
    {
        hasFile ??= _ => false;
        var options = MotionOptions.Parse(field, hasFile);
        if (field("seconds") is { } seconds)
            options = options with { Seconds = ParseSeconds(seconds) };
        if (field("fps") is { } fps)
            options = options with { Fps = ParseWhole("fps", fps, 1, Limits.FramesPerSecond) };
        if (field("seed") is { } seed)
            options = options with { Seed = ParseWhole("seed", seed, int.MinValue, int.MaxValue) };
        if (field("takes") is { } takes)
            options = options with { Takes = ParseWhole("takes", takes, 1, Limits.Takes) };
        if (field(JobFields.Formats) is { } formats)
            options = options with { Formats = OutputFormat.ListOf(OutputFormat.Parse(formats)) };
        if (field("size") is { } size)
        {
            var (width, height) = ParseSize(size);
            options = options with { Width = width + width % 2, Height = height + height % 2 };
            if ((options.Width, options.Height) != (width, height))
                warnings.Add($"H.264 needs even sides, so {width}x{height} was rounded to {options.Width}x{options.Height}.");
        }

        var background = ParseBackground(field(JobFields.Background), hasFile(JobFields.Background));
        var camera = ParseChoice<CameraMove>("camera", field);
        var (person, garment, hair, facing) = ParseLooks(field);
        options = options with
        {
            Background = background,
            Camera = camera,
            Person = person,
            Garment = garment,
            Hair = hair,
            Facing = facing,
            Renderer = ParseChoice<RendererKind>("renderer", field) ?? options.Renderer,
        };
        if (options is { Background: Backgrounds.Photo, Camera: CameraMove.Follow or CameraMove.Orbit })
        {
            throw InvalidOption(
                "--background photo keeps the photo's own camera; leave out --camera, or choose another background.");
        }

        OutputPlan.Check(options, hasFile(JobFields.Audio), warnings);

        return ChunkPlan.For(options).FrameCount > 0
            ? options
            : throw InvalidOption(
                $"--seconds {options.Seconds} is less than one frame at {options.Fps} fps; ask for a longer clip.");
    }

    /// <summary>The options that say who is meant and what they look like.</summary>
    public static (int? Person, Garment? Garment, HairLength? Hair, Facing? Facing) ParseLooks(Func<string, string?> field) => (
        field("person") is { } person ? ParseWhole("person", person, 1, Limits.People) : null,
        ParseChoice<Garment>("garment", field), ParseChoice<HairLength>("hair", field), ParseChoice<Facing>("facing", field));

    /// <summary>Reads the option of this name as one of an enum's names, in any case; null where it was left out.</summary>
    public static T? ParseChoice<T>(string name, Func<string, string?> field) where T : struct, Enum
    {
        if (field(name) is not { } text)
            return null;
        var words = Array.ConvertAll(Enum.GetNames<T>(), word => word.ToLowerInvariant());
        return Array.IndexOf(words, text.Trim().ToLowerInvariant()) is >= 0 and var index
            ? Enum.GetValues<T>()[index]
            : throw InvalidOption($"--{name} must be {string.Join(", ", words[..^1])} or {words[^1]}, not {text.Quoted()}.");
    }

    /// <summary>Reads a flag as forms and spreadsheets write it; false where it was left out.</summary>
    public static bool ParseFlag(string name, Func<string, string?> field) => field(name)?.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "y" or "1" or "x" or "on" => true,
        null or "" or "false" or "no" or "n" or "0" or "off" => false,
        var text => throw InvalidOption($"--{name} must be true or false, not {text.Quoted()}."),
    };

    private static string ParseBackground(string? text, bool hasFile) => (text, hasFile) switch
    {
        (null, true) => Backgrounds.File,
        (null, false) => Backgrounds.Studio,
        (_, true) => throw InvalidOption("The background was given both as a picture and as text; leave one of them out."),
        _ => Backgrounds.Parse(text),
    };

    private static double ParseSeconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
        && seconds is > 0 and <= Limits.OutputSeconds
            ? seconds
            : throw InvalidOption(
                $"--seconds must be a number above 0 and at most {Limits.OutputSeconds}, such as 2.5, not {text.Quoted()}.");

    private static int ParseWhole(string name, string text, int least, int most) =>
        Whole(text, least, most)
            ?? throw InvalidOption($"--{name} must be a whole number from {least} to {most}, not {text.Quoted()}.");

    private static (int Width, int Height) ParseSize(string text)
    {
        static int? Side(string side) => Whole(side, Limits.LeastOutputSidePixels, Limits.OutputSidePixels);

        return text.Split('x', 'X', '×') is [var across, var down] && Side(across) is { } width && Side(down) is { } height
            ? (width, height)
            : throw InvalidOption(
                $"--size must be WIDTHxHEIGHT with sides from {Limits.LeastOutputSidePixels} to {Limits.OutputSidePixels} " +
                $"pixels, such as 720x1280, not {text.Quoted()}.");
    }

    private static int? Whole(string text, int least, int most) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : null;
}
