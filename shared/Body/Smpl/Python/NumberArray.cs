using System.Buffers.Binary;

namespace Reenact.Body;

/// <summary>A NumPy array of any number type, read in place.</summary>
/// <param name="At">The value at a flat index, with the last axis running fastest.</param>
internal sealed record NumberArray(int[] Shape, Func<int, double> At)
{
    private const int MostAxes = 8;

    public int Count { get; } = CountOf(Shape);

    /// <param name="type">NumPy's code for it, such as "&lt;f8".</param>
    public static NumberArray Over(ReadOnlyMemory<byte> data, string type, int[] shape, bool fortranOrder)
    {
        var size = type is [.., >= '1' and <= '8' and var digit] ? digit - '0' : 0;
        ulong Bits(int index)
        {
            var bytes = data.Span[(index * size)..];
            var bits = size switch
            {
                8 => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
                4 => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
                2 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
                _ => bytes[0],
            };
            return type[0] == '>' ? BinaryPrimitives.ReverseEndianness(bits) >> (64 - 8 * size) : bits;
        }

        Func<int, double> at = type.TrimStart('<', '>', '|', '=') switch
        {
            "f8" => index => BitConverter.UInt64BitsToDouble(Bits(index)),
            "f4" => index => BitConverter.UInt32BitsToSingle((uint)Bits(index)),
            "f2" => index => (double)BitConverter.UInt16BitsToHalf((ushort)Bits(index)),
            "u1" or "u2" or "u4" or "u8" => index => Bits(index),
            "i1" or "i2" or "i4" or "i8" => index => (long)Bits(index) << (64 - 8 * size) >> (64 - 8 * size),
            _ => throw new InvalidDataException("holds something else where an array of numbers belongs"),
        };
        if ((long)CountOf(shape) * size > data.Length)
            throw PickleParser.CutOff();
        return fortranOrder ? new NumberArray([.. Enumerable.Reverse(shape)], at).Transposed() : new(shape, at);
    }

    /// <param name="axes">The old axis for each new one. Without it, they are reversed.</param>
    public NumberArray Transposed(int[]? axes = null)
    {
        axes ??= [.. Enumerable.Range(0, Shape.Length).Reverse()];
        if (!axes.Order().SequenceEqual(Enumerable.Range(0, Shape.Length)))
            throw PickleParser.Damaged();
        var shape = Array.ConvertAll(axes, axis => Shape[axis]);
        var strides = Array.ConvertAll(axes, axis => CountOf(Shape[(axis + 1)..]));
        return new(shape, index =>
        {
            var old = 0;
            for (var axis = shape.Length - 1; axis >= 0; axis--)
            {
                (index, var coordinate) = Math.DivRem(index, shape[axis]);
                old += coordinate * strides[axis];
            }

            return At(old);
        });
    }

    /// <summary>A value that must be an index into <paramref name="count"/> things.</summary>
    public int IndexAt(int index, int count) =>
        index < Count && At(index) is >= 0 and var value && value < count ? (int)value : throw PickleParser.Damaged();

    private static int CountOf(int[] shape) =>
        shape.Length <= MostAxes && shape.All(side => side >= 0)
        && shape.Aggregate(1.0, (count, side) => count * side) is <= int.MaxValue and var total
            ? (int)total
            : throw PickleParser.Damaged();
}
