using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Cli;

/// <summary>What FFmpeg alone takes to encode a video's frames from a raw file. No pipeline can be faster.</summary>
internal static class EncodingFloor
{
    public static async Task<double> SecondsAsync(
        string video, JobOptions options, int runs, ScratchFolder folder, CancellationToken cancel)
    {
        var raw = folder.PathOf("frames.yuv");
        string[] ffmpeg = ["ffmpeg", "-nostdin", "-v", "error", "-y"], asRaw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"];
        string[] encode =
        [
            .. ffmpeg, .. asRaw, "-video_size", $"{options.Width}x{options.Height}", "-framerate", $"{options.Fps}", "-i", raw,
            "-c:v", "libx264", "-preset", "veryfast", "-crf", "20", folder.PathOf("floor.mp4"),
        ];
        await Programs.RunAsync([.. ffmpeg, "-i", video, .. asRaw, raw], cancel);
        var seconds = new List<double>();
        for (var run = 0; run < runs; run++)
            seconds.Add((await Programs.RunAsync(encode, cancel)).Seconds);
        File.Delete(raw);
        return Median.Of(seconds);
    }
}
