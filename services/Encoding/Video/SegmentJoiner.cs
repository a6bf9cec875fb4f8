using System.Globalization;
using Reenact.Contracts;
using Reenact.Media;
using static Reenact.Media.FFmpegProcess;

namespace Reenact.Encoding;

/// <summary>Concatenates a take's segments by stream copy, muxes in its sound and tags, and counts its frames.</summary>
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
        var inputs = await GatherAsync(copySegment, options, format.Extension, folder, cancel);
        var streams = "-c copy";
        if (copyAudio is not null)
        {
            await using (var audio = File.Create(folder.PathOf(AudioName)))
                await copyAudio(audio);
            inputs += $" {AudioFile.Guard} -i {AudioName}";
            streams = $"-map 0:v -map 1:a:0 -map_chapters -1 -c:v copy {Sound(format, (double)frameCount / options.Fps)}";
        }

        var container = format != OutputFormat.WebM
            ? $"-movflags +faststart {FFmpegBuild.Installed.Timescale(options.Fps)}"
            : options.Background == Backgrounds.Transparent ? "-metadata:s:v alpha_mode=1" : "";
        await RunAsync(
            [
                .. Options($"{inputs} -map_metadata -1 {streams} {container}"),
                "-metadata", $"comment={SyntheticMedia.Notice}",
                "-metadata", $"description=Digital source type: {SyntheticMedia.SourceType}",
                format.FileName,
            ],
            folder, cancel);
        await CheckFramesAsync(folder.PathOf(format.FileName), frameCount, cancel);
        await folder.CopyToAsync(format.FileName, output, cancel);
    }

    /// <summary>Copies the segments into the folder.</summary>
    /// <returns>FFmpeg's options for reading them as one video.</returns>
    public static async Task<string> GatherAsync(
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
        return $"-f concat -auto_convert 0 -i {ListName}";
    }

    public static async Task CheckFramesAsync(string path, int expected, CancellationToken cancel)
    {
        await using var file = File.OpenRead(path);
        var frames = Path.GetExtension(path) is ".mp4" or ".mov" ? Mp4Index.FrameCount(file) : ProbeFrames(path, cancel);
        if (frames != expected)
            throw new InvalidDataException($"The joined video has {frames} frames instead of {expected}.");
    }

    private static int ProbeFrames(string path, CancellationToken cancel)
    {
        var question = Options("-v error -select_streams v:0 -count_packets -show_entries stream=nb_read_packets -of csv=p=0");
        using var probe = new FFmpegProcess("ffprobe", [.. question, $"file:{path}"], cancel);
        var answer = probe.ReadText();
        return probe.Succeeds()
            ? int.Parse(answer.Split(',')[0], CultureInfo.InvariantCulture)
            : throw new IOException($"FFprobe cannot count the joined video's frames: {probe.Messages.LastOrDefault()}");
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
