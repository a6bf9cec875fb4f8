using TorchSharp;

namespace Reenact.Learning.Tests;

public class TorchRuntimeTests
{
    [Fact]
    public void Libtorch_loads_from_the_single_copy_and_gives_each_op_one_thread()
    {
        var device = TorchRuntime.Start();

        using var scope = torch.NewDisposeScope();
        Assert.Equal(12f, torch.ones(3, 4, device: device).sum().item<float>());
        Assert.Equal(1, torch.get_num_threads());
        Assert.Empty(Directory.GetFiles(AppContext.BaseDirectory, "libtorch*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_collection_on_another_thread_does_not_free_a_scalar_in_the_middle_of_a_call()
    {
        using var done = new CancellationTokenSource();
        var collector = Task.Run(() =>
        {
            while (!done.IsCancellationRequested)
            {
                GC.Collect(0);
                GC.WaitForPendingFinalizers();
            }
        });

        var wrong = await Task.Run(() => Enumerable.Range(1, 300).Count(round =>
        {
            TorchRuntime.Start();
            using var scope = torch.NewDisposeScope();
            // The cast to floats comes first, which gives the finaliser time before the scalar is read.
            var ones = torch.ones(200_000, torch.ScalarType.Int32);
            return (ones.add(torch.ones(200_000), round * 0.5f)).max().item<float>() != 1 + round * 0.5f;
        })).ContinueWith(counting => { done.Cancel(); return counting; }, TaskScheduler.Default).Unwrap();
        await collector;

        Assert.Equal(0, wrong);
    }
}
