using System.Globalization;

namespace Reenact.Contracts;

/// <summary>What a job asks for. An option added later has a default that leaves older stored jobs as they were.</summary>
internal sealed record JobOptions(
    string Action, double Seconds = 5, int Fps = 30, int Width = 720, int Height = 1280, int Seed = 0)
{
    /// <summary>Reads options as a user typed them, and holds them to the <see cref="Limits"/>.</summary>
    /// <param name="field">The text of the option with this name, or null where it was left out.</param>
    /// <param name="warnings">Gains a sentence for each value that was adjusted.</param>
    public static JobOptions Parse(Func<string, string?> field, ICollection<string> warnings)
    {
        var options = new JobOptions(field("action")?.Trim() ?? "");
        if (options.Action.Length == 0)
            throw Invalid("No action was given; name one, as in --action wave.");
        if (field("seconds") is { } seconds)
            options = options with { Seconds = ParseSeconds(seconds) };
        if (field("fps") is { } fps)
            options = options with { Fps = ParseWhole("fps", fps, 1, Limits.FramesPerSecond) };
        if (field("seed") is { } seed)
            options = options with { Seed = ParseWhole("seed", seed, int.MinValue, int.MaxValue) };
        if (field("size") is { } size)
        {
            var (width, height) = ParseSize(size);
            options = options with { Width = width + width % 2, Height = height + height % 2 };
            if ((options.Width, options.Height) != (width, height))
                warnings.Add($"H.264 needs even sides, so {width}x{height} was rounded to {options.Width}x{options.Height}.");
        }

        return ChunkPlan.For(options).FrameCount > 0
            ? options
            : throw Invalid($"--seconds {options.Seconds} is less than one frame at {options.Fps} fps; ask for a longer clip.");
    }

    private static double ParseSeconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
        && seconds is > 0 and <= Limits.OutputSeconds
            ? seconds
            : throw Invalid(
                $"--seconds must be a number above 0 and at most {Limits.OutputSeconds}, such as 2.5, not {text.Quoted()}.");

    private static int ParseWhole(string name, string text, int least, int most) =>
        Whole(text, least, most)
            ?? throw Invalid($"--{name} must be a whole number from {least} to {most}, not {text.Quoted()}.");

    private static (int Width, int Height) ParseSize(string text)
    {
        static int? Side(string side) => Whole(side, Limits.LeastOutputSidePixels, Limits.OutputSidePixels);

        return text.Split('x', 'X', '×') is [var across, var down] && Side(across) is { } width && Side(down) is { } height
            ? (width, height)
            : throw Invalid(
                $"--size must be WIDTHxHEIGHT with sides from {Limits.LeastOutputSidePixels} to {Limits.OutputSidePixels} " +
                $"pixels, such as 720x1280, not {text.Quoted()}.");
    }

    private static int? Whole(string text, int least, int most) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : null;

    private static BadInputException Invalid(string message) => new(ErrorCodes.InvalidOption, message);
}
