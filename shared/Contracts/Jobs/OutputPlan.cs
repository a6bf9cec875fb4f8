namespace Reenact.Contracts;

/// <summary>What each of a job's takes gives, and how much of it must be rendered for that.</summary>
/// <param name="Formats">One for each file, in the order in which they are listed.</param>
/// <param name="ChunkCount">A poster needs only the first chunk, and a model needs none.</param>
internal sealed record OutputPlan(IReadOnlyList<OutputFormat> Formats, int ChunkCount)
{
    /// <summary>Whether all its pictures are made from the MP4's segments, and so need no RGB.</summary>
    public bool IsH264Only => !Formats.Any(format => format.HoldsAlpha || format == OutputFormat.Jpeg);

    public static OutputPlan For(JobOptions options)
    {
        var names = options.Formats.Split(',');
        OutputFormat[] formats = [.. OutputFormat.All.Where(format => names.Contains(format.Name))];
        return new(
            formats,
            formats.Any(format => !format.IsModel && format != OutputFormat.Jpeg) ? ChunkPlan.For(options).ChunkCount
            : formats.Contains(OutputFormat.Jpeg) ? 1
            : 0);
    }

    /// <summary>GIF and WebP keep one frame in this many.</summary>
    public static int AnimationStep(int fps) => (fps - 1) / OutputFormat.MostAnimationFramesPerSecond + 1;

    /// <summary>Refuses options that none of the formats can honour, and warns of those that only some can.</summary>
    public static void Check(JobOptions options, bool hasAudio, ICollection<string> warnings)
    {
        var pictures = For(options).Formats.Where(format => !format.IsModel).ToList();
        var opaque = pictures.FindAll(format => !format.HoldsAlpha);
        if (options.Background == Backgrounds.Transparent && opaque.Count > 0)
        {
            var names = OutputFormat.ListOf(opaque).ToUpperInvariant().Split(',');
            var listed = names is [var one] ? one : $"{string.Join(", ", names[..^1])} and {names[^1]}";
            var cause = $"{listed} cannot hold a transparent background";
            if (opaque.Count == pictures.Count)
                throw new BadInputException(
                    ErrorCodes.InvalidOption, $"{cause}; ask for WebM, MOV, GIF, WebP or PNG, or for a colour such as #00b140.");
            warnings.Add($"{cause}, so the studio is behind the person there.");
        }

        if (hasAudio && !pictures.Exists(format => format.HoldsSound))
            warnings.Add("Only MP4, WebM, MOV and HLS hold sound, so the audio was not used.");
        if (AnimationStep(options.Fps) is > 1 and var step && pictures.Intersect([OutputFormat.Gif, OutputFormat.WebP]).Any())
            warnings.Add($"Browsers slow down a faster GIF or WebP, so those have {(double)options.Fps / step:0.#} fps.");
    }
}
