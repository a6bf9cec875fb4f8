using CsCheck;
using Reenact.Contracts;

namespace Reenact.Gateway.Tests;

public class JobOptionsTests
{
    [Fact]
    public void The_reference_names_a_flags_values() =>
        Assert.StartsWith("`true|false` Make", ApiReference.Describe(JobFields.Texts.Single(field => field.Name == "loop")));

    [Fact]
    public void Options_left_out_take_their_defaults() =>
        Assert.Equal(new("wave", 5, 30, 720, 1280, 0), Parse("action", " wave ", []));

    [Theory]
    [InlineData("seconds", "600", 600, 30, 720, 1280)]
    [InlineData("seconds", " 0.5", 0.5, 30, 720, 1280)]
    [InlineData("fps", "120", 5, 120, 720, 1280)]
    [InlineData("size", "3840X16", 5, 30, 3840, 16)]
    [InlineData("size", "1920 × 1080", 5, 30, 1920, 1080)]
    public void Values_up_to_the_limits_are_taken(string name, string text, double seconds, int fps, int width, int height) =>
        Assert.Equal(new("wave", seconds, fps, width, height), Parse(name, text, []));

    [Theory]
    [InlineData("seconds", "600.1")]
    [InlineData("seconds", "0")]
    [InlineData("seconds", "-1")]
    [InlineData("seconds", "0.001")]
    [InlineData("seconds", "NaN")]
    [InlineData("seconds", "2,5")]
    [InlineData("fps", "121")]
    [InlineData("fps", "0")]
    [InlineData("fps", "29.97")]
    [InlineData("size", "3841x100")]
    [InlineData("size", "100x15")]
    [InlineData("size", "720")]
    [InlineData("size", "99999999999x100")]
    [InlineData("seed", "abc")]
    [InlineData("takes", "0")]
    [InlineData("takes", "9")]
    [InlineData("formats", "mp4,avi")]
    [InlineData("formats", ",")]
    [InlineData("action", " ")]
    public void A_value_past_a_limit_is_refused_by_name(string name, string text)
    {
        var refusal = Assert.Throws<BadInputException>(() => Parse(name, text, []));

        Assert.Equal(ErrorCodes.InvalidOption, refusal.Code);
        Assert.Contains($"--{name}", refusal.Message);
    }

    [Theory]
    [InlineData("GIF; .m3u8,mp4 gif", "mp4,gif,hls", 3)]
    [InlineData("glb,jpeg", "jpg,glb", 1)]
    [InlineData("bvh", "bvh", 0)]
    public void Formats_are_put_in_order_and_only_what_they_show_is_rendered(string text, string formats, int chunkCount)
    {
        var options = Parse("formats", text, []);

        Assert.Equal((formats, chunkCount), (options.Formats, OutputPlan.For(options).ChunkCount));
    }

    [Theory]
    [InlineData("TRUE", true)]
    [InlineData("yes", true)]
    [InlineData("1", true)]
    [InlineData("X", true)]
    [InlineData("False", false)]
    [InlineData(null, false)]
    public void A_flag_is_read_as_spreadsheets_write_it(string? text, bool isSet) =>
        Assert.Equal(isSet, JobOptions.ParseFlag("loop", _ => text));

    [Fact]
    public void An_odd_size_is_rounded_with_a_warning()
    {
        List<string> warnings = [];

        var options = Parse("size", "3839x101", warnings);

        Assert.Equal((3840, 102), (options.Width, options.Height));
        Assert.Contains("3840x102", Assert.Single(warnings));
    }

    [Fact]
    public void Chunks_cover_every_frame_once_and_none_is_a_stub() =>
        Gen.Select(Gen.Double[1, Limits.OutputSeconds], Gen.Int[1, Limits.FramesPerSecond]).Seeded().Sample((seconds, fps) =>
        {
            var plan = ChunkPlan.For(new("wave", seconds, fps));
            var sizes = Enumerable.Range(0, plan.ChunkCount).Select(plan.FramesIn).ToList();

            Assert.InRange(plan.FrameCount - seconds * fps, -0.5, 0.5);
            Assert.Equal((0, plan.FrameCount), (plan.FirstFrame(0), sizes.Sum()));
            Assert.All(sizes, size => Assert.InRange(size, Math.Min(12, plan.FrameCount), 120));
        });

    private static JobOptions Parse(string name, string text, List<string> warnings) =>
        JobOptions.Parse(field => field == name ? text : field == "action" ? "wave" : null, warnings);
}
