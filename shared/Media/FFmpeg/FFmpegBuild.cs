using System.Text.RegularExpressions;

namespace Reenact.Media;

/// <summary>What the FFmpeg on the PATH can do. It is asked once.</summary>
/// <param name="FormatVersion">libavformat's major version, which even a build without a release number has.</param>
internal sealed partial record FFmpegBuild(string Release, int FormatVersion, IReadOnlyList<string> Encoders)
{
    // That of FFmpeg 5.
    private const int FirstWithMovieTimescale = 59;

    // A failure is not remembered, so installing FFmpeg needs no restart.
    private static readonly Lazy<FFmpegBuild> Asked = new(Ask, LazyThreadSafetyMode.PublicationOnly);

    /// <exception cref="IOException">FFmpeg cannot be started.</exception>
    public static FFmpegBuild Installed => Asked.Value;

    /// <summary>
    /// The options for an MP4 or a MOV to have a whole number of ticks a frame. Otherwise, joined segments would have gaps
    /// between their timestamps.
    /// </summary>
    public string Timescale(int fps) => $"-video_track_timescale {fps * 1000}"
        + (FormatVersion >= FirstWithMovieTimescale ? $" -movie_timescale {fps * 1000}" : "");

    private static FFmpegBuild Ask()
    {
        using var ffmpeg = new FFmpegProcess("ffmpeg", ["-nostdin", "-encoders"], CancellationToken.None);
        var list = ffmpeg.ReadText();
        return ffmpeg.Succeeds() && Banner().Match(string.Join('\n', ffmpeg.Messages)) is { Success: true, Groups: var found }
            ? new(found[1].Value, int.Parse(found[2].ValueSpan, provider: null),
                [.. Encoder().Matches(list).Select(line => line.Groups[1].Value)])
            : throw new IOException($"FFmpeg does not say which encoders it has: {ffmpeg.Messages.LastOrDefault()}");
    }

    [GeneratedRegex(@"version (\S+).*libavformat +(\d{1,4})\.", RegexOptions.Singleline)]
    private static partial Regex Banner();

    [GeneratedRegex(@"^ [VAS][A-Z.]{5} (\w[\w-]*)", RegexOptions.Multiline)]
    private static partial Regex Encoder();
}
