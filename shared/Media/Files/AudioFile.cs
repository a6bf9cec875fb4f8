using Reenact.Contracts;

namespace Reenact.Media;

/// <summary>A user's sound: the first audio track of a sound file or of a video.</summary>
internal static class AudioFile
{
    /// <summary>FFmpeg's options for it. A playlist in disguise would open other files, so only plain containers pass.</summary>
    public const string Guard =
        "-protocol_whitelist file -format_whitelist " +
        "mp3,wav,w64,flac,ogg,aac,ac3,eac3,aiff,caf,amr,au,mov,matroska,avi,asf,mpegts";

    // Only the count of samples matters, so few are asked for.
    private const int ProbedSamplesPerSecond = 1000;

    /// <summary>Decodes as much as will be used, since a header may promise sound that cannot be played.</summary>
    /// <param name="name">What errors call the file.</param>
    /// <returns>The seconds that it lasts, up to <paramref name="mostSeconds"/>.</returns>
    public static double Measure(string path, string name, double mostSeconds, CancellationToken cancel)
    {
        string[] output =
            ["-map", "0:a:0", "-t", $"{mostSeconds:0.###}", "-ac", "1", "-ar", $"{ProbedSamplesPerSecond}", "-f", "u8"];
        using var decoder = new FFmpegProcess(
            "ffmpeg", ["-v", "error", "-nostdin", .. Guard.Split(' '), "-i", $"file:{path}", .. output, "-"], cancel);
        using var samples = new MemoryStream();
        decoder.Output.CopyTo(samples);
        return decoder.Succeeds() && samples.Length > 0
            ? (double)samples.Length / ProbedSamplesPerSecond
            : throw new BadInputException(
                ErrorCodes.InvalidAudio, $"{name} has no sound that can be read; use an MP3, WAV, M4A, FLAC or Ogg file.");
    }
}
