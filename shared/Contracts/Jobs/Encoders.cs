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
    public static string? Missing(IEnumerable<OutputFormat> formats, bool withSound, IReadOnlyCollection<string> present)
    {
        var missing = string.Join(
            ", and ",
            from format in formats.DistinctBy(format => format.Name)
            from encoder in Of(format, withSound).Except(present)
            let purpose = Of(format, withSound: false).Contains(encoder) ? "" : " for sound"
            select $"{encoder}, which {format.Name.ToUpperInvariant()} needs{purpose}");
        return missing.Length > 0 ? missing : null;
    }
}
