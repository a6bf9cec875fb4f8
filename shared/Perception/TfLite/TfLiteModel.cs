using System.Runtime.InteropServices;

namespace Reenact.Perception;

/// <summary>TFLite's numbers for the operators that MediaPipe's models use.</summary>
internal enum OperatorKind
{
    Add = 0,
    Concatenation = 2,
    Conv = 3,
    DepthwiseConv = 4,
    DepthToSpace = 5,
    Dequantize = 6,
    Logistic = 14,
    MaxPool = 17,
    Reshape = 22,
    ResizeBilinear = 23,
    Pad = 34,
    Prelu = 54,
    Densify = 124,
}

/// <param name="Options">The kind's own options table.</param>
internal sealed record TfLiteOperator(OperatorKind Kind, int[] Inputs, int Output, FlatTable Options);

/// <summary>The first graph of a TFLite file. Field numbers are those of TensorFlow Lite's schema.fbs.</summary>
internal sealed class TfLiteModel
{
    private const byte Float16 = 1;

    // Several times BlazePose's largest tensor.
    private const int MostValues = 1 << 23, MostAxes = 5;

    private readonly FlatTable[] _tensors;
    private readonly FlatTable[] _buffers;

    // Half-precision and sparse weights reach their operators through conversions, which Floats does instead.
    private readonly Dictionary<int, int> _convertedFrom = [];

    public TfLiteModel(byte[] file)
    {
        if (file.Length < 8 || !file.AsSpan(4, 4).SequenceEqual("TFL3"u8))
            throw new InvalidDataException("This is not a TFLite model.");
        var model = FlatTable.Root(file);
        var graph = At(model.Children(2), 0);
        var kinds = Array.ConvertAll(model.Children(1), code => (OperatorKind)Math.Max(code.Byte(0), code.Int(3)));
        (_tensors, _buffers) = (graph.Children(0), model.Children(4));
        (Input, Outputs) = (At(graph.Vector<int>(1), 0), graph.Vector<int>(2));
        var all = graph.Children(3)
            .Select(op => new TfLiteOperator(
                At(kinds, op.Int(0)), op.Vector<int>(1), At(op.Vector<int>(2), 0), op.Child(4) ?? default))
            .ToLookup(op => op.Kind is OperatorKind.Dequantize or OperatorKind.Densify);
        foreach (var conversion in all[true])
            _convertedFrom[conversion.Output] = At(conversion.Inputs, 0);
        Operators = [.. all[false]];
        if (!Operators.All(IsWellFormed))
            throw FlatTable.Damaged();
    }

    public int Input { get; }

    public int[] Outputs { get; }

    public TfLiteOperator[] Operators { get; }

    public long[] Shape(int tensor) =>
        At(_tensors, tensor).Vector<int>(0) is { Length: <= MostAxes } shape && shape.All(size => size > 0)
        && shape.Aggregate(1.0, (product, size) => product * size) <= MostValues
            ? Array.ConvertAll(shape, size => (long)size)
            : throw FlatTable.Damaged();

    public int[] Ints(int tensor) => MemoryMarshal.Cast<byte, int>(Bytes(tensor).AsSpan()).ToArray();

    public float[] Floats(int tensor)
    {
        var count = Count(Shape(tensor));
        // At most one Dequantize and one Densify; a longer chain is a cycle.
        const int MostConversions = 2;
        for (var step = 0; _convertedFrom.TryGetValue(tensor, out var source); step++)
            tensor = step < MostConversions ? source : throw FlatTable.Damaged();
        var bytes = Bytes(tensor).AsSpan();
        var values = _tensors[tensor].Byte(1) == Float16
            ? Widen(MemoryMarshal.Cast<byte, Half>(bytes))
            : MemoryMarshal.Cast<byte, float>(bytes).ToArray();
        if (_tensors[tensor].Child(6) is { } sparsity)
            values = Densify(values, sparsity, Shape(tensor));
        return values.Length == count ? values : throw FlatTable.Damaged();
    }

    private static T At<T>(T[] items, int index) => (uint)index < items.Length ? items[index] : throw FlatTable.Damaged();

    private static long Count(long[] shape) => shape.Aggregate(1L, (product, size) => product * size);

    /// <summary>Whether it has the inputs that its kind takes, with as many axes as pictures and kernels have.</summary>
    private bool IsWellFormed(TfLiteOperator op) => op.Kind switch
    {
        OperatorKind.Conv or OperatorKind.DepthwiseConv =>
            op.Inputs is [var input, var kernel, _] && ((int[])[input, kernel, op.Output]).All(each => Shape(each).Length == 4),
        OperatorKind.MaxPool => op.Inputs is [var input] && Shape(input).Length == 4 && Shape(op.Output).Length == 4,
        OperatorKind.Add or OperatorKind.Pad or OperatorKind.Prelu => op.Inputs.Length == 2,
        _ => op.Inputs.Length > 0,
    };

    private byte[] Bytes(int tensor) => At(_buffers, At(_tensors, tensor).Int(2)).Vector<byte>(0);

    private static float[] Widen(ReadOnlySpan<Half> halves)
    {
        var values = new float[halves.Length];
        System.Numerics.Tensors.TensorPrimitives.ConvertToSingle(halves, values);
        return values;
    }

    /// <summary>Expands weights whose last dimension alone is stored as compressed sparse rows (CSR).</summary>
    private static float[] Densify(float[] values, FlatTable sparsity, long[] shape)
    {
        var dimensions = sparsity.Children(2);
        if (shape.Length == 0 || dimensions.Length != shape.Length || dimensions[..^1].Any(dimension => dimension.Byte(0) != 0))
            throw new InvalidDataException("This TFLite model has a sparse layout that is not supported.");
        var (starts, columns) = (Indices(dimensions[^1], 2), Indices(dimensions[^1], 4));
        var dense = new float[Count(shape)];
        if (starts.Length != dense.Length / shape[^1] + 1 || !starts.SequenceEqual(starts.Order()))
            throw FlatTable.Damaged();
        for (var row = 0; row + 1 < starts.Length; row++)
        {
            for (var entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                var column = At(columns, entry);
                dense[row * shape[^1] + ((uint)column < shape[^1] ? column : throw FlatTable.Damaged())] = At(values, entry);
            }
        }

        return dense;
    }

    /// <summary>A union: one field gives the width of the numbers, and the next holds them.</summary>
    private static int[] Indices(FlatTable dimension, int field) => (dimension.Byte(field), dimension.Child(field + 1)) switch
    {
        (1, { } vector) => vector.Vector<int>(0),
        (2, { } vector) => Array.ConvertAll(vector.Vector<ushort>(0), index => (int)index),
        (3, { } vector) => Array.ConvertAll(vector.Vector<byte>(0), index => (int)index),
        _ => throw new InvalidDataException("This TFLite model has sparse weights without indices."),
    };
}
