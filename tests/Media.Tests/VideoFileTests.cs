using Reenact.Graphics;

namespace Reenact.Media.Tests;

public sealed class VideoFileTests : IDisposable
{
    // Red at the top left; the rest is green for a second, and then blue.
    private const string Scene =
        "color=0x30a040:s=96x64:r=20:d=2,drawbox=c=0x3040c0:t=fill:enable='gte(t,1)',drawbox=w=48:h=32:c=0xc03030:t=fill";

    private readonly TestFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("transpose=1", "libx264", 90, 96, 64)]
    [InlineData("hflip,vflip", "libx264", 180, 96, 64)]
    [InlineData("transpose=2,format=yuv420p10le", "libx265", 270, 96, 64)]
    [InlineData("select='gte(t,1)+not(mod(n,5))'", "libx264", 0, 96, 64)]
    [InlineData("format=yuv444p,scale=95:63,setsar=1", "libx264", 0, 95, 63)]
    public async Task A_clip_is_read_upright_and_in_time_however_a_phone_saved_it(
        string filters, string codec, int rotation, int width, int height)
    {
        var (saved, tagged) = (_folder.PathOf("saved.mp4"), _folder.PathOf("IMG 0001.MOV"));
        await Finished.ToolAsync(
            "ffmpeg", "-nostdin", "-f", "lavfi", "-i", $"{Scene},{filters}", "-fps_mode", "vfr", "-c:v", codec, saved);
        await Finished.ToolAsync("ffmpeg", "-nostdin", "-i", saved, "-c", "copy", "-metadata:s:v", $"rotate={rotation}", tagged);

        var video = VideoFile.Open(tagged, "a clip", default);
        var frames = video.Frames(10, 200, default).ToList();

        Assert.Equal((width, height), (video.Width, video.Height));
        Assert.InRange(frames.Count, 19, 21);
        Assert.All(frames, (frame, index) =>
        {
            Assert.InRange(Vector3.Distance(frame[20, 15].Rgb(), new(0xc0, 0x30, 0x30)), 0, 12);
            Vector3 rest = index < 10 ? new(0x30, 0xa0, 0x40) : new(0x30, 0x40, 0xc0);
            Assert.InRange(Vector3.Distance(frame[70, 45].Rgb(), rest), 0, 12);
        });
    }
}
