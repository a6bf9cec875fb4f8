namespace Reenact.Graphics.Tests;

public sealed class FrameArrayPoolTests
{
    [Fact]
    public void An_array_outlives_the_thread_that_returned_it_and_is_never_too_short()
    {
        var first = FrameArrayPool<DateOnly>.Rent(1000);
        var thread = new Thread(() => FrameArrayPool<DateOnly>.Return(first));
        thread.Start();
        thread.Join();

        Assert.Same(first, FrameArrayPool<DateOnly>.Rent(300));
        Assert.NotSame(first, FrameArrayPool<DateOnly>.Rent(300));
        FrameArrayPool<DateOnly>.Return(first);
        Assert.InRange(FrameArrayPool<DateOnly>.Rent(3000).Length, 3000, 6000);
    }
}
