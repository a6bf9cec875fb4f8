using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Cli;

/// <summary>What FFmpeg alone takes to encode a video's frames from a raw file. No pipeline can be faster.</summary>
internal sealed class EncodingFloor(string video, JobOptions options, ScratchFolder folder, CancellationToken cancel)
{
    private readonly List<double> _seconds = [];

    public double MedianOfAll => Median.Of(_seconds);

    public async Task<double> MeasureAsync()
    {
        var raw = folder.PathOf("frames.yuv");
        string[] ffmpeg = ["ffmpeg", "-nostdin", "-v", "error", "-y"], asRaw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"];
        string[] encode =
        [
            .. ffmpeg, .. asRaw, "-video_size", $"{options.Width}x{options.Height}", "-framerate", $"{options.Fps}", "-i", raw,
            "-c:v", "libx264", "-preset", "veryfast", "-crf", "20", folder.PathOf("floor.mp4"),
        ];
        if (!File.Exists(raw))
            await Programs.RunAsync([.. ffmpeg, "-i", video, .. asRaw, raw], cancel);
        _seconds.Add((await Programs.RunAsync(encode, cancel)).Seconds);
        return _seconds[^1];
    }
}
