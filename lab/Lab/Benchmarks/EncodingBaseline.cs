using System.Diagnostics;
using Reenact.Contracts;
using Reenact.Media;
using static Reenact.Media.FFmpegProcess;

namespace Reenact.Lab;

/// <summary>
/// The baseline: what FFmpeg alone takes to encode a video's frames from a raw file. No pipeline can be faster.
/// </summary>
internal sealed class EncodingBaseline(string video, JobOptions options, ScratchFolder folder, CancellationToken cancel)
{
    private readonly List<double> _seconds = [];

    public double MedianOfAll => Median.Of(_seconds);

    public async Task<double> MeasureAsync()
    {
        const string Raw = "frames.yuv", AsRaw = "-f rawvideo -pix_fmt yuv420p";
        var encode = Options($"{AsRaw} -video_size {options.Width}x{options.Height} -framerate {options.Fps} -i {Raw} " +
            "-c:v libx264 -preset veryfast -crf 20 baseline.mp4");
        if (!File.Exists(folder.PathOf(Raw)))
            await RunAsync(["-i", Path.GetFullPath(video), .. Options(AsRaw), Raw], folder, cancel);
        var clock = Stopwatch.StartNew();
        await RunAsync(encode, folder, cancel);
        _seconds.Add(clock.Elapsed.TotalSeconds);
        return _seconds[^1];
    }
}
