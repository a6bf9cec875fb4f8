namespace Reenact.Graphics.Tests;

public sealed class CoresTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(500)]
    public void Items_come_in_order_and_each_is_made_once_and_not_far_ahead(int count)
    {
        var made = 0;
        int Make(int index)
        {
            Interlocked.Increment(ref made);
            return index;
        }

        var items = Cores.InOrder(count, Make, default).Select(index => (index, ahead: made - index)).ToList();

        Assert.Equal(Enumerable.Range(0, count), items.Select(item => item.index));
        Assert.All(items, item => Assert.InRange(item.ahead, 1, 2 * Environment.ProcessorCount + 1));
        Assert.Equal(count, made);
    }

    [Fact]
    public void A_fault_reaches_whoever_uses_the_items() => Assert.Throws<InvalidDataException>(
        () => Cores.InOrder(100, index => index == 7 ? throw new InvalidDataException() : index, default).ToList());

    [Fact]
    public void Cancelling_stops_the_items()
    {
        using var cancel = new CancellationTokenSource();

        Assert.Throws<OperationCanceledException>(() =>
        {
            foreach (var _ in Cores.InOrder(100, index => index, cancel.Token))
                cancel.Cancel();
        });
    }
}
