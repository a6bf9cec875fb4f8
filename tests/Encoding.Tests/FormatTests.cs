using System.IO.Compression;
using System.Runtime.InteropServices;
using ImageMagick;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding.Tests;

/// <summary>Every format, from two chunks of a pale, soft-edged disc that moves a pixel a frame.</summary>
public sealed class FormatTests(FormatTests.Made made) : IClassFixture<FormatTests.Made>
{
    private const int Width = 80, Height = 48, Frames = 30, Fps = 12, Radius = 14;

    private static readonly Vector3 Pale = new(240, 200, 60);

    [Theory]
    [InlineData("webm", 14, 24)]
    [InlineData("mov", 6, 2)]
    [InlineData("webp", 25, 1)]
    [InlineData("png", 8, 0)]
    [InlineData("gif", 8, 128)]
    public async Task Alpha_is_kept_in_every_frame_and_its_edge_has_the_persons_own_colour(
        string name, int levels, int alphaLevels)
    {
        var frames = await DecodeAsync(made.Transparent, OutputFormat.Named(name)!);

        Assert.Equal(Frames, frames.Length);
        Assert.All(frames, (frame, index) =>
        {
            var pixels = frame.Zip(Disc(index).Picture.Pixels).ToList();
            Assert.InRange(pixels.Max(pixel => Math.Abs(pixel.First.A - pixel.Second.A)), 0, alphaLevels);
            float Error((Rgba32 First, Rgba32) pixel) => Vector3.Distance(pixel.First.Rgb(), Pale);
            Assert.InRange(pixels.Where(pixel => pixel.First.A > 16).Max(Error), 0, levels);
            // Against black, the edge would be off by 150 levels on average.
            Assert.InRange(pixels.Where(pixel => pixel.First.A > 16 && pixel.Second.A < 255).Average(Error), 0, 7);
        });
    }

    [Theory]
    [InlineData("mp4")]
    [InlineData("webm")]
    [InlineData("mov")]
    [InlineData("gif")]
    [InlineData("webp")]
    [InlineData("png")]
    [InlineData("hls")]
    [InlineData("jpg")]
    public async Task Each_format_shows_the_same_colours_and_is_marked_as_synthetic(string name)
    {
        var format = OutputFormat.Named(name)!;

        var frames = await DecodeAsync(made.Green, format);

        Assert.Equal(format == OutputFormat.Jpeg ? 1 : Frames, frames.Length);
        Assert.InRange(Vector3.Distance(frames[^1][0].Rgb(), new(0, 0xb1, 0x40)), 0, 7);
        Assert.InRange(Vector3.Distance(frames[^1][Height / 2 * Width + Radius + frames.Length + 4].Rgb(), Pale), 0, 7);
        var file = made.Green.PathOf((format == OutputFormat.Hls ? OutputFormat.HlsMedia : format).FileName);
        Assert.Contains(SyntheticMedia.Notice, File.ReadAllText(file));
    }

    [Theory]
    [InlineData("video.gif")]
    [InlineData("video.webp")]
    public void An_animation_loops_for_ever_and_keeps_time(string name)
    {
        using var frames = new MagickImageCollection(made.Green.PathOf(name));

        Assert.Equal(0u, frames[0].AnimationIterations);
        // The decoder rounds each frame's delay down to a hundredth of a second.
        Assert.InRange(frames.Sum(frame => (double)frame.AnimationDelay / frame.AnimationTicksPerSecond), 2.39, 2.52);
    }

    [Theory]
    [InlineData("video.mp4")]
    [InlineData("video.webm")]
    [InlineData("video.mov")]
    [InlineData("video.m3u8")]
    public async Task A_short_sound_plays_from_the_start_and_silence_fills_the_rest(string name)
    {
        var decoded = await FFmpegAsync("-i", made.Green.PathOf(name), "-ac", "1", "-ar", "1000", "-f", "u8", "-");

        var loudness = Array.ConvertAll(decoded.OutputBytes, sample => Math.Abs(sample - 128));
        Assert.InRange(loudness.Length, 2490, 2560);
        Assert.InRange(loudness[50..900].Average(), 5, 128);
        Assert.InRange(loudness[1200..].Max(), 0, 1);
    }

    [Fact]
    public async Task An_animation_that_browsers_would_slow_down_keeps_every_second_frame()
    {
        using var folder = new TestFolder();

        await Made.MakeAsync(new("wave", 0.25, 60, Width, Height) { Formats = "gif,webp" }, folder, audio: null);

        Assert.Equal(8, (await DecodeAsync(folder, OutputFormat.Gif)).Length);
        Assert.Equal(8, (await DecodeAsync(folder, OutputFormat.WebP)).Length);
    }

    [Fact]
    public async Task A_mutated_bundle_of_segments_is_read_or_refused_in_little_memory()
    {
        using var folder = new ScratchFolder();
        Array.ForEach(["1.png", "2.png", "segment.webm"], name => File.WriteAllText(folder.PathOf(name), "Some frames"));
        using var bundle = new MemoryStream();
        await SegmentBundle.WriteAsync(folder, bundle, default);

        await Mutations.AreReadOrRefusedAsync(
            bundle.ToArray(),
            file => Assert.All(SegmentBundle.PartsOf(new MemoryStream(file), OutputFormat.Png).Select(Copied).ToList(),
                length => Assert.InRange(length, 0, file.Length)),
            trials: 1000, mostBytes: 1 << 20);

        static long Copied(Action<Stream> copy)
        {
            using var part = new MemoryStream();
            copy(part);
            return part.Length;
        }
    }

    private static Layer Disc(int frame)
    {
        var pixels = new Grid<Rgba32>(Width, Height, (x, y) => Colours.Pack(new Vector4(Pale, 255)
            * Math.Clamp((Radius - Vector2.Distance(new(x, y), new(Radius + 4 + frame, Height / 2))) / 3, 0, 1)));
        return new(0, 0, new(Width, Height, pixels.Cells));
    }

    private static async Task<Rgba32[][]> DecodeAsync(TestFolder folder, OutputFormat format)
    {
        static Rgba32[] Pixels(byte[] rgba) => MemoryMarshal.Cast<byte, Rgba32>(rgba).ToArray();
        var path = folder.PathOf(format.FileName);
        if (format == OutputFormat.WebP || format == OutputFormat.Gif)
        {
            using var frames = new MagickImageCollection(path);
            frames.Coalesce();
            return [.. frames.Select(frame => Pixels(frame.GetPixelsUnsafe().ToByteArray(PixelMapping.RGBA)!))];
        }

        if (format == OutputFormat.Png)
        {
            await ZipFile.ExtractToDirectoryAsync(path, folder.Root);
            path = folder.PathOf("frame-%05d.png");
        }

        // FFmpeg's own VP9 decoder leaves out alpha.
        string[] decoder = format == OutputFormat.WebM ? ["-c:v", "libvpx-vp9"] : [];
        var decoded = await FFmpegAsync(
            [.. decoder, "-i", path, "-fps_mode", "passthrough", "-sws_flags", "accurate_rnd+full_chroma_int", "-pix_fmt", "rgba",
                "-f", "rawvideo", "-"]);
        return [.. decoded.OutputBytes.Chunk(Width * Height * 4).Select(Pixels)];
    }

    private static Task<Finished> FFmpegAsync(params string[] arguments) =>
        Finished.ToolAsync("ffmpeg", ["-nostdin", "-v", "error", "-xerror", .. arguments]);

    public sealed class Made : IAsyncLifetime
    {
        internal TestFolder Transparent { get; } = new();

        internal TestFolder Green { get; } = new();

        public async Task InitializeAsync()
        {
            var options = new JobOptions("wave", (double)Frames / Fps, Fps, Width, Height);
            var tone = (await FFmpegAsync("-f", "lavfi", "-i", "sine=200:d=1", "-f", "mp3", "-")).OutputBytes;
            await MakeAsync(
                options with { Background = Backgrounds.Transparent, Formats = "webm,mov,gif,webp,png" }, Transparent, null);
            await MakeAsync(options with { Background = "#00b140", Formats = "mp4,webm,mov,gif,webp,png,hls,jpg" }, Green, tone);
        }

        public Task DisposeAsync()
        {
            Transparent.Dispose();
            Green.Dispose();
            return Task.CompletedTask;
        }

        internal static async Task MakeAsync(JobOptions options, TestFolder folder, byte[]? audio)
        {
            var (plan, encoder, segments) = (ChunkPlan.For(options), new ChunkEncoder(options, null), new List<byte[]>());
            for (var chunk = 0; chunk < plan.ChunkCount; chunk++)
            {
                using var segment = new MemoryStream();
                using var stored = new MemoryStream();
                var count = plan.FramesIn(chunk);
                LayerChunk.Write(new(stored), count, Enumerable.Range(plan.FirstFrame(chunk), count).Select(Disc));
                stored.Position = 0;
                await encoder.EncodeAsync(new(stored), chunk, segment, default);
                segments.Add(segment.ToArray());
            }

            using var assembler = new TakeAssembler(
                options, take: 0, chunk => Task.FromResult<Stream>(new MemoryStream(segments[chunk])),
                audio is null ? null : file => file.WriteAsync(audio).AsTask(), default);
            foreach (var format in OutputPlan.For(options).Formats)
            {
                await using var file = File.Create(folder.PathOf(format.FileName));
                await assembler.WriteAsync(format, file);
            }
        }
    }
}
