namespace Reenact.Contracts;

/// <summary>Which of FFmpeg's encoders each format needs. Builds of FFmpeg differ in which they have.</summary>
internal static class Encoders
{
    public static IEnumerable<string> Of(OutputFormat format, bool withSound) => format.Name switch
    {
        "mp4" or "hls" => withSound ? ["libx264", "aac"] : ["libx264"],
        "webm" => withSound ? ["libvpx-vp9", "libopus"] : ["libvpx-vp9"],
        "mov" => withSound ? ["prores_ks", "pcm_s16le"] : ["prores_ks"],
        "gif" => ["qtrle", "png", "gif"],
        "webp" => ["libwebp"],
        "png" => ["png"],
        _ => (string[])[],
    };

    /// <returns>Such as "libwebp, which WEBP needs"; null if nothing is missing.</returns>
    public static string? Missing(IEnumerable<OutputFormat> formats, bool withSound, IReadOnlyCollection<string> present) =>
        string.Join(", and ", formats.DistinctBy(format => format.Name).SelectMany(format => Of(format, withSound).Except(present)
            .Select(encoder => $"{encoder}, which {format.Name.ToUpperInvariant()} needs" +
                (Of(format, withSound: false).Contains(encoder) ? "" : " for sound")))) is { Length: > 0 } missing
                    ? missing : null;
}
