using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;
using static TorchSharp.torch.nn;

namespace Reenact.Perception;

/// <summary>Runs a TFLite graph on TorchSharp. Tensors keep TFLite's NHWC layout. Thread-safe.</summary>
internal sealed class TfLiteNetwork
{
    private readonly Device _device = TorchRuntime.Start();

    private readonly int _input;
    private readonly long[] _inputShape;
    private readonly int[] _outputs;
    private readonly Step[] _steps;

    /// <param name="taps">Inner tensors to give after the graph's own outputs.</param>
    public TfLiteNetwork(TfLiteModel model, params int[] taps)
    {
        using var scope = NewDisposeScope();
        (_input, _inputShape, _outputs) = (model.Input, model.Shape(model.Input), [.. model.Outputs, .. taps]);
        var lastUse = model.Operators.SelectMany(op => op.Inputs.Select(tensor => (tensor, op))).GroupBy(use => use.tensor)
            .ToDictionary(uses => uses.Key, uses => uses.Last().op);
        _steps = Array.ConvertAll(model.Operators, op => new Step(
            op.Inputs,
            op.Output,
            Compile(model, op),
            [.. op.Inputs.Where(tensor => ReferenceEquals(lastUse[tensor], op)).Except(_outputs)]));
    }

    public int InputSide => (int)_inputShape[1];

    /// <returns>Each of the graph's outputs, flattened.</returns>
    public float[][] Run(float[] pixels)
    {
        TorchRuntime.Start();
        using var scope = NewDisposeScope();
        using var inference = no_grad();
        var live = new Dictionary<int, Tensor> { [_input] = tensor(pixels, _inputShape, device: _device) };
        foreach (var step in _steps)
        {
            using var temporaries = NewDisposeScope();
            live[step.Output] = step.Run([.. step.Inputs.Where(live.ContainsKey).Select(id => live[id])])
                .MoveToOuterDisposeScope();
            foreach (var id in step.LastUses)
                live.GetValueOrDefault(id)?.Dispose();
        }

        return Array.ConvertAll(_outputs, id => live[id].contiguous().cpu().data<float>().ToArray());
    }

    /// <summary>The first operators' outputs, for a batch of any even size. They belong to the caller's dispose scope.</summary>
    public IEnumerable<Tensor> FirstLayers(Tensor pixels, int count)
    {
        var live = new Dictionary<int, Tensor> { [_input] = pixels };
        return
        [
            .. _steps.Take(count)
                .Select(step => live[step.Output] = step.Run([.. step.Inputs.Where(live.ContainsKey).Select(id => live[id])])),
        ];
    }

    private Func<Tensor[], Tensor> Compile(TfLiteModel model, TfLiteOperator op)
    {
        var (options, shape) = (op.Options, model.Shape(op.Output));
        switch (op.Kind)
        {
            case OperatorKind.Conv or OperatorKind.DepthwiseConv:
                return Convolution(model, op);
            case OperatorKind.MaxPool:
                long[] window = [options.Int(4), options.Int(3)], stride = [options.Int(2), options.Int(1)];
                var padding = SamePadding(model, op, window, stride);
                return x => AsNchw(x[0], planes =>
                    functional.max_pool2d(functional.pad(planes, padding, value: float.MinValue), window, stride));
            case OperatorKind.Add:
                var activation = options.Byte(0);
                return x => Activate(x[0] + x[1], activation);
            case OperatorKind.Pad:
                var pads = model.Ints(op.Inputs[1]).Chunk(2).Reverse().SelectMany(pair => pair)
                    .Select(pad => (long)pad).ToArray();
                return x => functional.pad(x[0], pads);
            case OperatorKind.ResizeBilinear:
                var alignCorners = options.Byte(2) != 0;
                return x => AsNchw(x[0], planes =>
                    functional.interpolate(planes, shape[1..3], mode: InterpolationMode.Bilinear, align_corners: alignCorners));
            case OperatorKind.DepthToSpace:
                var block = options.Int(0);
                return x => x[0].reshape(shape[1] / block, shape[2] / block, block, block, shape[3])
                    .permute(0, 2, 1, 3, 4).reshape(shape);
            case OperatorKind.Concatenation:
                var axis = options.Int(0);
                return x => cat(x, axis);
            case OperatorKind.Reshape:
                return x => x[0].reshape(shape);
            case OperatorKind.Prelu:
                var slopes = tensor(model.Floats(op.Inputs[1]), device: _device).clone().DetachFromDisposeScope();
                return x => AsNchw(x[0], planes => functional.prelu(planes, slopes));
            case OperatorKind.Logistic:
                return x => x[0].sigmoid();
            default:
                throw new InvalidDataException($"This TFLite model uses operator {op.Kind}, which is not supported.");
        }
    }

    private Func<Tensor[], Tensor> Convolution(TfLiteModel model, TfLiteOperator op)
    {
        var depthwise = op.Kind == OperatorKind.DepthwiseConv;
        // Cloned into libtorch's aligned memory: on a managed array, a sum's last bits depend on where the array lies.
        Tensor Constant(int id) => tensor(model.Floats(id), model.Shape(id), device: _device).clone();
        // TFLite keeps [out, height, width, in], or [1, height, width, channels] when depthwise.
        var stored = Constant(op.Inputs[1]);
        var kernel = (depthwise ? stored.permute(3, 0, 1, 2).contiguous() : stored.permute(0, 3, 1, 2)).DetachFromDisposeScope();
        var bias = Constant(op.Inputs[2]).DetachFromDisposeScope();
        long[] stride = [op.Options.Int(2), op.Options.Int(1)];
        var activation = op.Options.Byte(depthwise ? 4 : 3);
        var padding = SamePadding(model, op, kernel.shape[2..], stride);
        var symmetric = padding[0] == padding[1] && padding[2] == padding[3];
        var groups = depthwise ? kernel.shape[0] : 1;
        return x => Activate(
            AsNchw(x[0], planes => functional.conv2d(
                symmetric ? planes : functional.pad(planes, padding), kernel, bias, stride,
                symmetric ? [padding[2], padding[0]] : [0, 0], groups: groups)),
            activation);
    }

    /// <summary>Left, right, top and bottom. TensorFlow's SAME padding puts the odd pixel at the end.</summary>
    private static long[] SamePadding(TfLiteModel model, TfLiteOperator op, long[] window, long[] stride)
    {
        var (from, to) = (model.Shape(op.Inputs[0]), model.Shape(op.Output));
        long Total(int axis) => Math.Max((to[axis + 1] - 1) * stride[axis] + window[axis] - from[axis + 1], 0);
        return [Total(1) / 2, Total(1) - Total(1) / 2, Total(0) / 2, Total(0) - Total(0) / 2];
    }

    /// <summary>
    /// Runs an operator on Torch's NCHW layout, [1, channels, height, width], as a view of the same NHWC memory. That selects
    /// Torch's channels-last kernels.
    /// </summary>
    private static Tensor AsNchw(Tensor pixels, Func<Tensor, Tensor> op) => op(pixels.permute(0, 3, 1, 2)).permute(0, 2, 3, 1);

    private static Tensor Activate(Tensor values, byte activation) => activation switch
    {
        0 => values,
        1 => values.relu_(),
        3 => values.clamp_(0, 6),
        _ => throw new InvalidDataException($"This TFLite model uses activation {activation}, which is not supported."),
    };

    /// <param name="LastUses">Tensors that no later step reads.</param>
    private sealed record Step(int[] Inputs, int Output, Func<Tensor[], Tensor> Run, int[] LastUses);
}
