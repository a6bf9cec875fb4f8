using static Reenact.Media.FFmpegProcess;

namespace Reenact.Media.Tests;

public sealed class FFmpegProcessTests : IDisposable
{
    private const string FromPipe = "-f rawvideo -pix_fmt gray -video_size 1024x1024 -i pipe:0";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Frames_that_share_one_buffer_arrive_whole_and_in_order()
    {
        await RunAsync(Options($"{FromPipe} -f rawvideo copy.raw"), _folder, default, Frames().Take(5));

        Assert.Equal(
            [0, 1, 2, 3, 4],
            File.ReadAllBytes(_folder.PathOf("copy.raw")).Chunk(1 << 20).Select(frame => (int)frame.Distinct().Single()));
    }

    [Fact]
    public async Task An_FFmpeg_that_gives_up_ends_the_sending_with_its_own_reason()
    {
        var fault = await Assert.ThrowsAsync<IOException>(() =>
            RunAsync(Options($"{FromPipe} -c:v nonesuch a.mp4"), _folder, default, Frames()));

        Assert.Contains("nonesuch", fault.Message);
    }

    [Fact]
    public async Task A_fault_in_making_a_frame_is_not_taken_for_FFmpegs()
    {
        var frames = Frames().Select((frame, index) => index < 2 ? frame : throw new IOException("The store is away."));

        var fault = await Assert.ThrowsAsync<IOException>(() => RunAsync(Options($"{FromPipe} a.mp4"), _folder, default, frames));

        Assert.Equal("The store is away.", fault.Message);
    }

    [Fact]
    public async Task Cancelling_ends_a_run_that_would_never_end()
    {
        using var stop = new CancellationTokenSource();
        var run = RunAsync(Options("-re -f lavfi -i color -f null -"), _folder, stop.Token);

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run.WaitAsync(Patience.Limit));
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Frames()
    {
        var buffer = new byte[1 << 20];
        for (var frame = 0; ; frame++)
        {
            Array.Fill(buffer, (byte)frame);
            yield return buffer;
        }
    }
}
