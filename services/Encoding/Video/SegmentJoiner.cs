using System.Globalization;
using System.Text.Json;
using FFMpegCore;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>Joins a take's segments without encoding them again, adds its sound and tags, and counts its frames.</summary>
internal static class SegmentJoiner
{
    private const string ListName = "segments.ffconcat";
    private const string AudioName = "audio";

    /// <param name="copySegment">Writes a chunk's segment to a stream.</param>
    /// <param name="format">MP4, which is the default, WebM or MOV.</param>
    /// <param name="copyAudio">Writes the sound to lay under the video, if it has any.</param>
    public static async Task JoinAsync(
        Func<int, Stream, Task> copySegment, JobOptions options, Stream output, CancellationToken cancel,
        OutputFormat? format = null, Func<Stream, Task>? copyAudio = null)
    {
        format ??= OutputFormat.Mp4;
        var frameCount = ChunkPlan.For(options).FrameCount;
        using var folder = new ScratchFolder();
        var inputs = (await GatherAsync(copySegment, options, format.Extension, folder, cancel))();
        var streams = "-c copy";
        if (copyAudio is not null)
        {
            await using (var audio = File.Create(folder.PathOf(AudioName)))
                await copyAudio(audio);
            inputs = inputs.AddFileInput(AudioName, verifyExists: false, input => input.WithCustomArgument(AudioFile.Guard));
            streams = $"-map 0:v -map 1:a:0 -map_chapters -1 -c:v copy {Sound(format, (double)frameCount / options.Fps)}";
        }

        var container = format != OutputFormat.WebM ? $"-movflags +faststart {FFmpegRun.Timescale(options.Fps)}"
            : options.Background == Backgrounds.Transparent ? "-metadata:s:v alpha_mode=1"
            : "";
        await inputs
            .OutputToFile(format.FileName, muxer => muxer
                .WithoutMetadata()
                .WithMetadata("comment", SyntheticMedia.Notice)
                .WithMetadata("description", $"Digital source type: {SyntheticMedia.SourceType}")
                .WithCustomArgument($"{streams} {container}"))
            .RunInAsync(folder, cancel);
        await CheckFramesAsync(folder.PathOf(format.FileName), frameCount, cancel);
        await folder.CopyToAsync(format.FileName, output, cancel);
    }

    /// <summary>Copies the segments into the folder.</summary>
    /// <returns>A way to start a command that reads them as one video.</returns>
    public static async Task<Func<FFMpegArguments>> GatherAsync(
        Func<int, Stream, Task> copySegment, JobOptions options, string extension, ScratchFolder folder, CancellationToken cancel)
    {
        var plan = ChunkPlan.For(options);
        // The list counts in microseconds; rounding the starts, not the lengths, keeps the errors from adding up.
        long StartMicroseconds(int chunk) => plan.FirstFrame(chunk) * 1_000_000L / options.Fps;

        List<string> list = ["ffconcat version 1.0"];
        for (var chunk = 0; chunk < plan.ChunkCount; chunk++)
        {
            await using var segment = File.Create(folder.PathOf($"{chunk}{extension}"));
            await copySegment(chunk, segment);
            list.AddRange($"file {chunk}{extension}", $"duration {StartMicroseconds(chunk + 1) - StartMicroseconds(chunk)}us");
        }

        await File.WriteAllLinesAsync(folder.PathOf(ListName), list, cancel);
        return () => FFMpegArguments.FromFileInput(
            ListName, verifyExists: false, input => input.WithCustomArgument("-f concat -auto_convert 0"));
    }

    public static async Task CheckFramesAsync(string path, int expected, CancellationToken cancel)
    {
        await using var file = File.OpenRead(path);
        var frames = Path.GetExtension(path) is ".mp4" or ".mov" ? Mp4Index.FrameCount(file)
            : await ProbeFramesAsync(path, cancel);
        if (frames != expected)
            throw new InvalidDataException($"The joined video has {frames} frames instead of {expected}.");
    }

    private static async Task<int> ProbeFramesAsync(string path, CancellationToken cancel)
    {
        var analysis = await FFProbe.AnalyseAsync(path, new FFOptions(), "-count_packets", cancel);
        using var json = JsonDocument.Parse(analysis.Json);
        var packets = json.RootElement.GetProperty("streams")[0].GetProperty("nb_read_packets");
        return int.Parse(packets.ToString(), CultureInfo.InvariantCulture);
    }

    /// <summary>Stereo at 48 kHz from the sound's own start, cut or padded with silence to the video's length.</summary>
    private static string Sound(OutputFormat format, double seconds) =>
        $"-af asetpts=N/SR/TB,apad,atrim=end={seconds:0.######} -ac 2 -ar 48000 -c:a " + format.Name switch
        {
            "webm" => "libopus -b:a 128k",
            "mov" => "pcm_s16le",
            _ => "aac -b:a 192k",
        };
}
