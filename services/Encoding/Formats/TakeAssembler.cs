using System.IO.Compression;
using Reenact.Contracts;
using Reenact.Media;
using static Reenact.Media.FFmpegProcess;

namespace Reenact.Encoding;

/// <summary>Makes a take's outputs from its segments. Whatever the length, only a frame or so is in memory at a time.</summary>
/// <param name="openSegment">Opens what <see cref="ChunkEncoder"/> wrote for a chunk.</param>
/// <param name="copyAudio">Null for a job without sound.</param>
internal sealed class TakeAssembler(
    JobOptions options, int take, Func<int, Task<Stream>> openSegment, Func<Stream, Task>? copyAudio, CancellationToken cancel)
    : IDisposable
{
    private readonly OutputPlan _plan = OutputPlan.For(options);
    private readonly int _frameCount = ChunkPlan.For(options).FrameCount;
    private ScratchFolder? _hls;

    /// <param name="output">Seekable.</param>
    public Task WriteAsync(OutputFormat format, Stream output) => format.Name switch
    {
        "gif" => WriteGifAsync(output),
        "webp" => WriteWebPAsync(output),
        "png" => WriteZipAsync(output),
        "hls" => WriteHlsAsync(format, output),
        "jpg" => CopyPartAsync(format, chunk: 0, output),
        _ => JoinAsync(format, output),
    };

    public void Dispose() => _hls?.Dispose();

    private Task JoinAsync(OutputFormat format, Stream output) => SegmentJoiner.JoinAsync(
        (chunk, file) => CopyPartAsync(format, chunk, file), options, output, cancel, format, copyAudio);

    private async Task CopyPartAsync(OutputFormat format, int chunk, Stream target)
    {
        await using var segment = await openSegment(chunk);
        if (!_plan.IsH264Only)
            SegmentBundle.PartsOf(segment, format).First()(target);
        else
            await segment.CopyToAsync(target, cancel);
    }

    private async Task EachStillAsync(OutputFormat format, Action<int, byte[]> use)
    {
        var frame = 0;
        for (var chunk = 0; chunk < _plan.ChunkCount; chunk++)
        {
            await using var segment = await openSegment(chunk);
            foreach (var copy in SegmentBundle.PartsOf(segment, format))
            {
                cancel.ThrowIfCancellationRequested();
                using var still = new MemoryStream();
                copy(still);
                use(frame++, still.ToArray());
            }
        }

        if (frame != _frameCount)
            throw new InvalidDataException($"The {format.Name} segments have {frame} frames instead of {_frameCount}.");
    }

    private async Task WriteWebPAsync(Stream output)
    {
        var step = OutputPlan.AnimationStep(options.Fps);
        // Rounding the starts, not the lengths, keeps the errors from adding up.
        int StartMilliseconds(int frame) => (int)Math.Round(1000.0 * frame / options.Fps);
        var animation = new AnimatedWebP(output, options.Width, options.Height, options.Background == Backgrounds.Transparent);
        await EachStillAsync(OutputFormat.WebP, (frame, still) =>
        {
            if (frame % step == 0)
                animation.Add(still, StartMilliseconds(frame + step) - StartMilliseconds(frame));
        });
        animation.Finish();
    }

    private async Task WriteZipAsync(Stream output)
    {
        // A ZIP's offsets count from the start of its file, and the output has the store's header before it.
        using var folder = new ScratchFolder();
        using (var zip = ZipFile.Open(folder.PathOf(OutputFormat.Png.FileName), ZipArchiveMode.Create))
        {
            await EachStillAsync(OutputFormat.Png, (frame, still) =>
            {
                using var entry = zip.CreateEntry($"frame-{frame + 1:D5}.png", CompressionLevel.NoCompression).Open();
                entry.Write(SyntheticMedia.InPng(still));
            });
        }

        await folder.CopyToAsync(OutputFormat.Png.FileName, output, cancel);
    }

    private async Task WriteGifAsync(Stream output)
    {
        const string Palette = "palette.png";
        var (name, step) = (OutputFormat.Gif.FileName, OutputPlan.AnimationStep(options.Fps));
        using var folder = new ScratchFolder();
        var frames = await SegmentJoiner.GatherAsync(
            (chunk, file) => CopyPartAsync(OutputFormat.Gif, chunk, file), options, ".mov", folder, cancel);
        // In one run, FFmpeg would hold every frame until it had the palette.
        await RunAsync(Options($"{frames} -vf palettegen -frames:v 1 -update 1 {Palette}"), folder, cancel);
        // An ordered dither stays still from frame to frame, so the background neither crawls nor is stored again.
        var dither = $"framestep={step}[kept];[kept][1:v]paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle";
        await RunAsync(Options($"{frames} -i {Palette} -lavfi {dither} -loop 0 {name}"), folder, cancel);
        await SegmentJoiner.CheckFramesAsync(folder.PathOf(name), (_frameCount + step - 1) / step, cancel);
        await using (var gif = File.OpenWrite(folder.PathOf(name)))
            SyntheticMedia.AddToGif(gif);
        await folder.CopyToAsync(name, output, cancel);
    }

    /// <summary>The playlist and its media come from one run of FFmpeg.</summary>
    private async Task WriteHlsAsync(OutputFormat file, Stream output)
    {
        if (_hls is null)
        {
            _hls = new();
            await using (var video = File.Create(_hls.PathOf(OutputFormat.Mp4.FileName)))
                await JoinAsync(OutputFormat.Mp4, video);
            await RunAsync(
                [
                    "-i", OutputFormat.Mp4.FileName, "-c", "copy", "-metadata", $"service_name={SyntheticMedia.Notice}",
                    .. Options("-f hls -hls_time 1 -hls_playlist_type vod -hls_flags single_file+independent_segments"),
                    OutputFormat.Hls.NameFor(take),
                ],
                _hls, cancel);
        }

        await _hls.CopyToAsync(file.NameFor(take), output, cancel);
    }
}
