using System.Globalization;
using System.Text.Json;
using FFMpegCore;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>Joins a take's segments without encoding them again, tags the video, and checks that no frame is missing.</summary>
internal static class SegmentJoiner
{
    /// <summary>IPTC's term for media that mixes a real picture with what a trained model made.</summary>
    public const string SourceType = "http://cv.iptc.org/newscodes/digitalsourcetype/compositeWithTrainedAlgorithmicMedia";

    private const string ListName = "segments.ffconcat";
    private const string VideoName = "video.mp4";

    /// <param name="copySegment">Writes a chunk's segment to a stream.</param>
    public static async Task JoinAsync(
        Func<int, Stream, Task> copySegment, JobOptions options, Stream output, CancellationToken cancel)
    {
        var plan = ChunkPlan.For(options);
        // The list counts in microseconds; rounding the starts, not the lengths, keeps the errors from adding up.
        long StartMicroseconds(int chunk) => plan.FirstFrame(chunk) * 1_000_000L / options.Fps;

        using var folder = new ScratchFolder();
        List<string> list = ["ffconcat version 1.0"];
        for (var chunk = 0; chunk < plan.ChunkCount; chunk++)
        {
            await using var segment = File.Create(folder.PathOf($"{chunk}.mp4"));
            await copySegment(chunk, segment);
            list.AddRange($"file {chunk}.mp4", $"duration {StartMicroseconds(chunk + 1) - StartMicroseconds(chunk)}us");
        }

        await File.WriteAllLinesAsync(folder.PathOf(ListName), list, cancel);
        await FFMpegArguments
            .FromFileInput(ListName, verifyExists: false, input => input.WithCustomArgument("-f concat -auto_convert 0"))
            .OutputToFile(VideoName, muxer => muxer
                .CopyStreams()
                .WithoutMetadata()
                .WithMetadata("comment", "Synthetic media, made by Reenact from a photo")
                .WithMetadata("description", $"Digital source type: {SourceType}")
                .WithFastStart()
                .WithCustomArgument(FFmpegRun.Timescale(options.Fps)))
            .RunInAsync(folder, cancel);

        var frames = await CountFramesAsync(folder.PathOf(VideoName), cancel);
        if (frames != plan.FrameCount)
            throw new InvalidDataException($"The joined video has {frames} frames instead of {plan.FrameCount}.");
        await folder.CopyToAsync(VideoName, output, cancel);
    }

    private static async Task<int> CountFramesAsync(string path, CancellationToken cancel)
    {
        var analysis = await FFProbe.AnalyseAsync(path, new FFOptions(), "-count_packets", cancel);
        using var json = JsonDocument.Parse(analysis.Json);
        var packets = json.RootElement.GetProperty("streams")[0].GetProperty("nb_read_packets");
        return int.Parse(packets.ToString(), CultureInfo.InvariantCulture);
    }
}
