using System.Runtime.Intrinsics.X86;
using TorchSharp;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>A convolution whose weights stay in float32, and whose arithmetic is done in its input's type.</summary>
internal sealed class MixedPrecisionConv2d : nn.Module<Tensor, Tensor>
{
    [ComponentName(Name = "convolution")] private readonly Conv2d _convolution;

    public MixedPrecisionConv2d(Conv2d convolution) : base(nameof(MixedPrecisionConv2d))
    {
        _convolution = convolution;
        RegisterComponents();
    }

    /// <summary>Bfloat16 on a CPU that has instructions for it (AVX512_BF16). On any other it would be slower.</summary>
    public static ScalarType FastestOn(Device device) =>
        device.type == TorchSharp.DeviceType.CPU && Avx512F.IsSupported && (X86Base.CpuId(7, 1).Eax & 1 << 5) != 0
            ? ScalarType.BFloat16
            : ScalarType.Float32;

    public override Tensor forward(Tensor input) => nn.functional.conv2d(
        input, _convolution.weight!.to(input.dtype), _convolution.bias?.to(input.dtype),
        _convolution.stride, _convolution.padding);
}
