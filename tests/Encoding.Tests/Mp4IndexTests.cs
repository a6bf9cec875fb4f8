namespace Reenact.Encoding.Tests;

public class Mp4IndexTests
{
    [Theory]
    [InlineData("a.mp4", 7)]
    [InlineData("a.mov", 31)]
    public async Task The_index_gives_the_frames_that_FFmpeg_wrote_and_none_for_a_file_that_is_cut_off(string name, int frames)
    {
        using var folder = new TestFolder();
        await Finished.ToolAsync(
            "ffmpeg", "-nostdin", "-f", "lavfi", "-i", $"testsrc=s=32x32:r=1:d={frames}", "-f", "lavfi", "-i", "sine=d=1",
            "-movflags", "+faststart", folder.PathOf(name));

        var file = File.ReadAllBytes(folder.PathOf(name));

        Assert.Equal(frames, Mp4Index.FrameCount(new MemoryStream(file)));
        Assert.Equal(0, Mp4Index.FrameCount(new MemoryStream(file[..^10])));
    }
}
