using System.Text.RegularExpressions;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>What the FFmpeg on the PATH can do. It is asked once.</summary>
/// <param name="FormatVersion">libavformat's major version, which a build from source has even where it has no release
/// number.</param>
internal sealed partial record FFmpegBuild(string Release, int FormatVersion, IReadOnlyList<string> Encoders)
{
    // That of FFmpeg 5.
    private const int FirstWithMovieTimescale = 59;

    // A failure is not remembered, so installing FFmpeg needs no restart.
    private static readonly Lazy<FFmpegBuild> Asked = new(Ask, LazyThreadSafetyMode.PublicationOnly);

    /// <exception cref="IOException">FFmpeg cannot be started.</exception>
    public static FFmpegBuild Installed => Asked.Value;

    public bool HasMovieTimescale => FormatVersion >= FirstWithMovieTimescale;

    private static FFmpegBuild Ask()
    {
        using var ffmpeg = FFmpegProcess.Start("ffmpeg", ["-nostdin", "-encoders"]);
        var (banner, list) = (ffmpeg.StandardError.ReadToEndAsync(), ffmpeg.StandardOutput.ReadToEnd());
        ffmpeg.WaitForExit();
        return ffmpeg.ExitCode == 0 && Banner().Match(banner.Result) is { Success: true, Groups: var found }
            ? new(found[1].Value, int.Parse(found[2].ValueSpan, provider: null),
                [.. Encoder().Matches(list).Select(line => line.Groups[1].Value)])
            : throw new IOException($"FFmpeg does not say which encoders it has: {banner.Result.Trim().Split('\n')[^1]}");
    }

    [GeneratedRegex(@"version (\S+).*libavformat +(\d{1,4})\.", RegexOptions.Singleline)]
    private static partial Regex Banner();

    [GeneratedRegex(@"^ [VAS][A-Z.]{5} (\w[\w-]*)", RegexOptions.Multiline)]
    private static partial Regex Encoder();
}
