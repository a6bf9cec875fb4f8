using System.Runtime.InteropServices;
using Google.FlatBuffers;

namespace Reenact.Perception.Tests;

/// <summary>On a model small enough that most mutations meet its structure: sparse weights and a convolution.</summary>
public class TfLiteTests
{
    private static readonly byte[] File = Write();

    [Fact]
    public void Sparse_half_precision_weights_are_expanded() =>
        Assert.Equal([0, 2, 3, 0], new TfLiteModel(File).Floats(tensor: 3));

    [Fact]
    public Task A_mutated_model_is_read_or_refused_in_little_memory() => Mutations.AreReadOrRefusedAsync(
        File,
        file =>
        {
            var model = new TfLiteModel(file);
            model.Shape(model.Input);
            foreach (var op in model.Operators)
            {
                _ = (model.Shape(op.Output), op.Options.Int(1), op.Options.Byte(3));
                foreach (var constant in op.Inputs.Skip(1))
                    _ = (model.Floats(constant), model.Ints(constant));
            }
        },
        trials: 5000, mostBytes: 40 << 20);

    private static byte[] Write()
    {
        var builder = new FlatBufferBuilder(1024);
        int Vector<T>(params T[] values) where T : struct
        {
            builder.StartVector(Marshal.SizeOf<T>(), values.Length, sizeof(int));
            if (values.Length > 0)
                builder.Add(values);
            return builder.EndVector().Value;
        }

        int List(params int[] tables) => builder.CreateVectorOfTables([.. tables.Select(at => new Offset<Table>(at))]).Value;

        // A field is a number, or else the place of something that was written before.
        int Table(params (int Field, int Value, bool IsPlace)[] fields)
        {
            builder.StartTable(8);
            foreach (var (field, value, isPlace) in fields)
            {
                if (isPlace)
                    builder.AddOffset(field, value, 0);
                else
                    builder.AddInt(field, value, 0);
            }

            return builder.EndTable();
        }

        int Numbers<T>(params T[] values) where T : struct => Table((0, Vector(values), true));
        int Buffer<T>(params T[] values) where T : struct => Numbers(MemoryMarshal.AsBytes(values.AsSpan()).ToArray());
        int Tensor(int[] shape, int buffer = 0) => Table((0, Vector(shape), true), (2, buffer, false));
        int Operator(int kind, int[] inputs, int output, int options = 0) =>
            Table((0, kind, false), (1, Vector(inputs), true), (2, Vector(output), true), (4, options, true));

        int[] picture = [1, 1, 1, 2], kernel = [2, 1, 1, 2];
        var rows = Table((0, 1, false), (2, 1, false), (3, Numbers(0, 1, 2), true), (4, 1, false), (5, Numbers(1, 0), true));
        var sparsity = Table((2, List(Table(), Table(), Table(), rows), true));
        var tensors = List(
            Tensor(picture), Table((0, Vector(kernel), true), (1, 1, false), (2, 1, false), (6, sparsity, true)), Tensor(kernel),
            Tensor(kernel), Tensor([2], buffer: 2), Tensor(picture));
        var operators = List(
            Operator(0, [1], 2), Operator(1, [2], 3), Operator(2, [0, 3, 4], 5, Table((1, 1, false), (2, 1, false))));
        var graph = Table((0, tensors, true), (1, Vector(0), true), (2, Vector(5), true), (3, operators, true));
        OperatorKind[] kinds = [OperatorKind.Densify, OperatorKind.Dequantize, OperatorKind.Conv];
        var codes = List([.. kinds.Select(kind => Table((3, (int)kind, false)))]);
        var buffers = List(Table(), Buffer((Half)2, (Half)3), Buffer(0.5f, 0.25f));
        builder.Finish(Table((1, codes, true), (2, List(graph), true), (4, buffers, true)), "TFL3");
        return builder.SizedByteArray();
    }
}
