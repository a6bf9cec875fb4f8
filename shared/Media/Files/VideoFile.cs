using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Media;

/// <summary>A user's video on disk, checked against the <see cref="Limits"/> and read through FFmpeg.</summary>
internal sealed class VideoFile
{
    // A playlist in disguise would make FFmpeg open other files and URLs, so only plain containers are let in.
    private static readonly string[] Guard =
    [
        "-v", "error", "-protocol_whitelist", "file",
        "-format_whitelist", "mov,matroska,avi,mpegts,mpeg,flv,ogg,asf,gif,apng,mxf,dv,ivf,yuv4mpegpipe",
    ];

    // Without a tag, players take video of this height or more for BT.709, and anything smaller for BT.601.
    private const int LeastHighDefinitionPixels = 720;

    private readonly string? _taggedMatrix;

    private VideoFile(string path, string name, JsonElement stream, JsonElement format)
    {
        (FullPath, Name) = (path, name);
        _taggedMatrix = Text(stream, "color_space") switch
        {
            null or "unknown" or "reserved" => null,
            "bt2020nc" or "bt2020c" or "ictcp" => "bt2020nc",
            "bt709" or "fcc" or "smpte240m" or "gbr" => Text(stream, "color_space"),
            _ => "bt470bg",
        };
        var (width, height) = (Number(stream, "width") ?? 0, Number(stream, "height") ?? 0);
        if (width * height > Limits.VideoMegapixels * 1e6)
            throw Invalid($"{name} is {width}x{height}, past the limit of {Limits.VideoMegapixels} megapixels; scale it down.");
        width *= Number(stream, "sample_aspect_ratio") ?? 1;
        var rotationDegrees = stream.TryGetProperty("side_data_list", out var sides)
            ? sides.EnumerateArray().Sum(side => Math.Abs(Signed(side, "rotation") ?? 0))
            : 0;
        (Width, Height) = Math.Round(rotationDegrees / 90) % 2 == 1 ? ((int)height, (int)width) : ((int)width, (int)height);
        if (Width < 1 || Height < 1)
            throw Damaged();
        // Other containers give only the length of their longest stream, which may be the sound, or no length at all.
        var isIndexed = Text(format, "format_name")?.StartsWith("mov", StringComparison.Ordinal) == true;
        Seconds = (isIndexed ? Number(stream, "duration") : null) ?? 0;
        FramesPerSecond = Number(stream, "avg_frame_rate") ?? Number(stream, "r_frame_rate") ?? 0;
    }

    public string FullPath { get; }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    /// <summary>As it is shown: upright, with square pixels.</summary>
    public int Width { get; }

    /// <inheritdoc cref="Width"/>
    public int Height { get; }

    public double Seconds { get; private set; }

    /// <summary>The average, where the rate varies.</summary>
    public double FramesPerSecond { get; private set; }

    /// <summary>Copies a stream into the folder, since FFmpeg must seek in it, and opens the copy.</summary>
    /// <param name="name">What errors call the file.</param>
    public static async Task<VideoFile> CopyAsync(Stream content, string name, ScratchFolder folder, CancellationToken cancel) =>
        await folder.TryAddAsync("video", content, Limits.VideoBytes, cancel)
            ? Open(folder.PathOf("video"), name, cancel)
            : throw Invalid($"{name} is larger than the limit of {Limits.VideoMegabytes} MB; trim it or save a smaller copy.");

    /// <param name="name">What errors call the file.</param>
    public static VideoFile Open(string path, string name, CancellationToken cancel)
    {
        path = Path.GetFullPath(path);
        if (new FileInfo(path).Length == 0)
            throw Invalid($"{name} is empty; save or copy the video again.");
        using var probe = Probe(path, cancel, "-show_streams", "-show_format", "-of", "json");
        var description = new StreamReader(probe.Output).ReadToEnd();
        if (!probe.Succeeds())
            throw Invalid($"{name} is not a video, or is damaged; use an MP4, MOV, WebM, MKV, AVI or GIF file.");
        using var json = JsonDocument.Parse(description);
        if (json.RootElement.GetProperty("streams").GetArrayLength() == 0)
            throw Invalid($"{name} has no picture in it; use a video of a person.");

        var video = new VideoFile(path, name, json.RootElement.GetProperty("streams")[0], json.RootElement.GetProperty("format"));
        if (video.Seconds == 0 || video.FramesPerSecond == 0)
            video.MeasurePackets(cancel);
        return video.Seconds * video.FramesPerSecond >= 1.5
            ? video
            : throw Invalid($"{name} has only one frame; use a video of a person moving.");
    }

    /// <summary>The stored file, from its start.</summary>
    public Stream OpenRead() => File.OpenRead(FullPath);

    /// <summary>Decodes upright frames at a steady rate, each as it is asked for.</summary>
    /// <param name="longestSide">Larger frames are scaled down to this many pixels.</param>
    public IEnumerable<Picture> Frames(double framesPerSecond, int longestSide, CancellationToken cancel)
    {
        var scale = Math.Min(1, (double)longestSide / Math.Max(Width, Height));
        var (width, height) = ((int)Math.Max(1, Math.Round(Width * scale)), (int)Math.Max(1, Math.Round(Height * scale)));
        var matrix = _taggedMatrix ?? (Math.Min(Width, Height) >= LeastHighDefinitionPixels ? "bt709" : "bt470bg");
        // FFmpeg 9 refuses a matrix or a transfer curve that its scaler lacks, where earlier ones took the nearest.
        // We convert neither primaries nor curves, so each frame is tagged with ones that every release knows.
        var filters =
            $"setpts=PTS-STARTPTS,fps={framesPerSecond:R},setparams=color_primaries=bt709:color_trc=bt709:colorspace={matrix},"
            + $"scale={width}:{height}:in_color_matrix=auto:flags=bicubic+accurate_rnd+full_chroma_int";
        string[] output = ["-map", "0:V:0", "-vf", filters, "-pix_fmt", "rgba", "-f", "rawvideo", "-"];
        using var decoder = new FFmpegProcess("ffmpeg", [.. Guard, "-nostdin", "-i", $"file:{FullPath}", .. output], cancel);
        var count = 0;
        for (; ReadFrame(decoder.Output, width, height) is { } frame; count++)
            yield return frame;
        // A file that was cut off still promises its whole length, and FFmpeg only warns at its end.
        const double LargestShortfallSeconds = 0.5;
        var isShort = (count + 1) / framesPerSecond < Seconds - LargestShortfallSeconds;
        if (!decoder.Succeeds() || count == 0 || (isShort && decoder.Messages.Count > 0))
            throw Damaged();
    }

    private BadInputException Damaged() => Invalid($"{Name} is cut off or damaged; save or copy the video again.");

    private static Picture? ReadFrame(Stream pipe, int width, int height)
    {
        var frame = new Picture(width, height);
        var bytes = MemoryMarshal.AsBytes(frame.Pixels.AsSpan());
        return pipe.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length ? frame : null;
    }

    private static FFmpegProcess Probe(string path, CancellationToken cancel, params string[] questions) =>
        new("ffprobe", [.. Guard, "-select_streams", "V:0", .. questions, $"file:{path}"], cancel);

    /// <summary>Reads the time of every frame, without decoding any.</summary>
    private void MeasurePackets(CancellationToken cancel)
    {
        using var probe = Probe(FullPath, cancel, "-show_entries", "packet=pts_time,dts_time", "-of", "csv=p=0");
        using var lines = new StreamReader(probe.Output);
        var (first, last, count) = (double.MaxValue, double.MinValue, 0);
        while (lines.ReadLine() is { } line)
        {
            if (line.Split(',').Select(Parsed).FirstOrDefault(time => time is not null) is { } seconds)
                (first, last, count) = (Math.Min(first, seconds), Math.Max(last, seconds), count + 1);
        }

        if (!probe.Succeeds() || count == 0)
            throw Damaged();
        if (last <= first)
            return;
        FramesPerSecond = (count - 1) / (last - first);
        Seconds = count / FramesPerSecond;
    }

    private static string? Text(JsonElement element, string property) =>
        element.TryGetProperty(property, out var value) ? value.ToString() : null;

    /// <summary>A number or a ratio above zero; FFmpeg writes 0, 0/0 or N/A for what it doesn't know.</summary>
    private static double? Number(JsonElement element, string property) =>
        Signed(element, property) is > 0 and var value ? value : null;

    private static double? Signed(JsonElement element, string property) => Text(element, property)?.Split('/', ':') switch
    {
        [var whole] => Parsed(whole),
        [var above, var below] when Parsed(below) > 0 => Parsed(above) / Parsed(below),
        _ => null,
    };

    private static double? Parsed(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private static BadInputException Invalid(string message) => new(ErrorCodes.InvalidMotion, message);
}
