using System.Runtime.InteropServices;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;
using static Reenact.Media.FFmpegProcess;

namespace Reenact.Encoding;

/// <summary>Encodes a chunk for every format that a job asks for. One serves all the job's chunks, from any thread.</summary>
internal sealed class ChunkEncoder(JobOptions options, Scenery? scenery)
{
    private const int PosterQuality = 92;

    private const string ToBt709 =
        "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp," +
        "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709 " +
        "-color_range tv -colorspace bt709 -color_primaries bt709 -color_trc bt709";

    private readonly IReadOnlyList<OutputFormat> _formats = OutputPlan.For(options).Formats;
    private readonly Lazy<YuvBackdrop> _yuv = new(() => YuvBackdrop.For(options, scenery));
    private readonly Lazy<RgbaBackdrop> _rgba = new(() => RgbaBackdrop.For(options, scenery));

    /// <param name="stored">The chunk's layers, in a seekable stream.</param>
    /// <param name="output">Gets an MP4 where that is all the job needs, and otherwise a <see cref="SegmentBundle"/>.</param>
    public async Task EncodeAsync(BinaryReader stored, int chunk, Stream output, CancellationToken cancel)
    {
        var start = stored.BaseStream.Position;
        IEnumerable<T> FromStart<T>(Func<BinaryReader, IEnumerable<T>> read)
        {
            stored.BaseStream.Position = start;
            foreach (var layer in read(stored))
                yield return layer;
        }

        Task EncodeH264Async(Stream target) => SegmentEncoder.EncodeAsync(
            _yuv.Value.Compose(FromStart(YuvLayerChunk.Read), new(options, chunk)), options, target, cancel,
            opensOnPhoto: chunk == 0 && options.Background == Backgrounds.Photo);

        if (OutputPlan.For(options).IsH264Only)
        {
            await EncodeH264Async(output);
            return;
        }

        using var folder = new ScratchFolder();
        if (_formats.Contains(OutputFormat.Mp4) || _formats.Contains(OutputFormat.Hls))
        {
            await using var segment = File.Create(folder.PathOf(PartOf(OutputFormat.Mp4)));
            await EncodeH264Async(segment);
        }

        var layers = FromStart(LayerChunk.Read);
        var frames = _rgba.Value.Compose(layers, new(options, chunk));
        foreach (var format in _formats.Where(format => format.HoldsAlpha))
        {
            var sent = format == OutputFormat.WebP ? frames.Select(StraightAlpha.KeepBledColours) : frames;
            var arguments = Options(
                $"-f rawvideo -pix_fmt rgba -video_size {options.Width}x{options.Height} -framerate {options.Fps} -i pipe:0 " +
                $"{ArgumentsFor(format)} {PartOf(format)}");
            await RunAsync(arguments, folder, cancel, AsBytes(sent));
        }

        if (chunk == 0 && _formats.Contains(OutputFormat.Jpeg))
            SavePoster(layers, folder.PathOf(PartOf(OutputFormat.Jpeg)));
        await SegmentBundle.WriteAsync(folder, output, cancel);
    }

    private static string PartOf(OutputFormat format) =>
        format == OutputFormat.Png || format == OutputFormat.WebP ? $"%03d.{format.Name}" : $"segment.{format.Name}";

    private string ArgumentsFor(OutputFormat format)
    {
        var alpha = options.Background == Backgrounds.Transparent ? "a" : "";
        var timescale = FFmpegBuild.Installed.Timescale(options.Fps);
        return format.Name switch
        {
            // A fixed count of threads, so that the frames don't depend on the machine.
            "webm" => $"{ToBt709} -pix_fmt yuv{alpha}420p -c:v libvpx-vp9 -crf 20 -b:v 0 -deadline realtime -cpu-used 6 " +
                "-auto-alt-ref 0 -threads 3",
            "mov" => $"{ToBt709} -pix_fmt yuv{alpha}444p10le -c:v prores_ks -profile:v 4444 -qscale:v 4 -vendor apl0 {timescale}",
            // A GIF's one palette needs the whole clip, so its frames wait in a quick codec that loses nothing.
            "gif" => $"-pix_fmt argb -c:v qtrle -g 1000 -f mov {timescale}",
            // Given RGB, libwebp converts it with the matrix that its decoders use.
            "webp" => "-pix_fmt bgra -c:v libwebp -quality 85 -compression_level 2 -f image2",
            _ => $"-pix_fmt {(alpha.Length > 0 ? "rgba" : "rgb24")} -c:v png -pred up -compression_level 3 -f image2",
        };
    }

    private void SavePoster(IEnumerable<Layer> layers, string path)
    {
        var backdrop = options.Background == Backgrounds.Transparent
            ? RgbaBackdrop.For(options with { Background = Backgrounds.Studio }, null)
            : _rgba.Value;
        using var image = backdrop.Compose(layers, new(options, chunk: 0)).First().AsImage();
        image.Metadata.XmpProfile = new(SyntheticMedia.Xmp);
        image.SaveAsJpeg(path, new() { Quality = PosterQuality, ColorType = JpegColorType.YCbCrRatio444 });
    }

    private IEnumerable<ReadOnlyMemory<byte>> AsBytes(IEnumerable<Picture> frames)
    {
        var bytes = new byte[options.Width * options.Height * 4];
        foreach (var frame in frames)
        {
            MemoryMarshal.AsBytes<Rgba32>(frame.Pixels).CopyTo(bytes);
            yield return bytes;
        }
    }
}
