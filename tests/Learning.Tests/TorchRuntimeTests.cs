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
}
