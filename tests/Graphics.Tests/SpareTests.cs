namespace Reenact.Graphics.Tests;

public sealed class SpareTests
{
    [Fact]
    public void An_array_outlives_the_thread_that_returned_it_and_is_never_too_short()
    {
        var first = Spare<DateOnly>.Rent(1000);
        var thread = new Thread(() => Spare<DateOnly>.Return(first));
        thread.Start();
        thread.Join();

        Assert.Same(first, Spare<DateOnly>.Rent(300));
        Assert.NotSame(first, Spare<DateOnly>.Rent(300));
        Spare<DateOnly>.Return(first);
        Assert.InRange(Spare<DateOnly>.Rent(3000).Length, 3000, 6000);
    }
}
