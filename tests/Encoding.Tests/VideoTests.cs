using System.Globalization;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding.Tests;

public sealed class VideoTests : IDisposable
{
    private const int Side = 32;

    private readonly TestFolder _folder = new();

    private string Video => _folder.PathOf("video.mp4");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(5, 30)]
    [InlineData(7.3, 7)]
    [InlineData(1.1, 120)]
    [InlineData(1, 1)]
    public async Task Joined_segments_keep_every_frame_in_order_and_evenly_spaced(double seconds, int fps)
    {
        var options = new JobOptions("wave", seconds, fps, Side, Side);
        var frames = Enumerable.Range(0, ChunkPlan.For(options).FrameCount).ToList();
        static byte Grey(int frame) => (byte)(frame * 37 % 256);

        await MakeAsync(options, frame => new(Grey(frame), Grey(frame), Grey(frame)));

        var ticks = (await ProbeAsync("packet=pts"))
            .Select(line => long.Parse(line["pts=".Length..], CultureInfo.InvariantCulture));
        Assert.Equal(frames.Select(frame => frame * 1000L), ticks.Order());
        Assert.Equal([$"avg_frame_rate={fps}/1"], await ProbeAsync("stream=avg_frame_rate"));
        var pixels = await DecodeAsync();
        Assert.All(frames, frame => Assert.InRange(pixels[frame * Side * Side * 3 + 1] - Grey(frame), -6, 6));
    }

    [Fact]
    public async Task The_video_is_tagged_starts_fast_and_decodes_to_the_colours_that_went_in()
    {
        await MakeAsync(new("wave", 0.2, 30, Side, Side), _ => new(200, 40, 90));

        Assert.Equal(
            ["codec_name=h264", "profile=High", "pix_fmt=yuv420p", "color_range=tv", "color_space=bt709", "color_transfer=bt709",
                "color_primaries=bt709"],
            await ProbeAsync("stream=codec_name,profile,pix_fmt,color_range,color_space,color_transfer,color_primaries"));
        Assert.Contains("Synthetic media", Assert.Single(await ProbeAsync("format_tags=comment")));
        var file = File.ReadAllBytes(Video);
        Assert.InRange(file.AsSpan().IndexOf("moov"u8), 0, file.AsSpan().IndexOf("mdat"u8));
        Assert.All((await DecodeAsync()).Zip([200, 40, 90]), channel => Assert.InRange(channel.First - channel.Second, -3, 3));
    }

    [Fact]
    public async Task A_segment_that_lacks_a_frame_fails_the_join()
    {
        var options = new JobOptions("wave", 0.2, 30, Side, Side);
        var tooFew = Enumerable.Repeat(new YuvFrame(Side, Side), 5);
        var output = new MemoryStream();

        var fault = await Assert.ThrowsAsync<InvalidDataException>(() =>
            SegmentJoiner.JoinAsync(
                (_, segment) => SegmentEncoder.EncodeAsync(tooFew, options, segment, default), options, output, default));

        Assert.Contains("5 frames instead of 6", fault.Message);
        Assert.Equal(0, output.Length);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public async Task A_fault_among_the_frames_gives_no_short_segment(int faultyFrame)
    {
        var frames = Enumerable.Range(0, 6)
            .Select(frame => frame == faultyFrame ? throw new InvalidDataException() : new YuvFrame(Side, Side));
        var output = new MemoryStream();

        await Assert.ThrowsAnyAsync<Exception>(() =>
            SegmentEncoder.EncodeAsync(frames, new("wave", 0.2, 30, Side, Side), output, default).WaitAsync(Patience.Limit));

        Assert.Equal(0, output.Length);
    }

    [Fact]
    public async Task Cancelling_ends_an_encode_that_would_never_end()
    {
        using var cancel = new CancellationTokenSource();
        IEnumerable<YuvFrame> Endless()
        {
            for (var frame = 0; ; frame++)
            {
                if (frame == 100)
                    _ = cancel.CancelAsync();
                yield return new(Side, Side);
            }
        }

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            SegmentEncoder.EncodeAsync(Endless(), new("wave", 1, 30, Side, Side), Stream.Null, cancel.Token)
                .WaitAsync(Patience.Limit));
    }

    private async Task MakeAsync(JobOptions options, Func<int, Rgba32> colourOfFrame)
    {
        var plan = ChunkPlan.For(options);
        var compositor = new Compositor(StudioBackdrop.Draw(Side, Side));
        IEnumerable<YuvFrame> Frames(int chunk) => Enumerable.Range(plan.FirstFrame(chunk), plan.FramesIn(chunk))
            .Select(frame => compositor.Compose(
                new Layer(0, 0, new(Side, Side, [.. Enumerable.Repeat(colourOfFrame(frame), Side * Side)]))));

        await using var video = File.Create(Video);
        await SegmentJoiner.JoinAsync(
            (chunk, segment) => SegmentEncoder.EncodeAsync(Frames(chunk), options, segment, default), options, video, default);
    }

    private async Task<string[]> ProbeAsync(string entries) =>
        (await Finished.ToolAsync("ffprobe", "-v", "error", "-show_entries", entries, "-of", "default=nw=1", Video))
        .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private async Task<byte[]> DecodeAsync() =>
        (await Finished.ToolAsync("ffmpeg", "-nostdin", "-v", "error", "-i", Video, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"))
            .OutputBytes;
}
