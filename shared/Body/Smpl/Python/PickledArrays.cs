using Fields = System.Collections.Generic.Dictionary<string, object?>;
using Items = System.Collections.Generic.List<object?>;

namespace Reenact.Body;

/// <summary>Finds the numbers in pickled NumPy arrays, chumpy values and SciPy sparse matrices.</summary>
internal static class PickledArrays
{
    // Values wrap each other two or three deep, but a pickle can also hold a cycle.
    private const int DeepestNesting = 8;

    // A joint regressor for the finest mesh that is accepted has half as many.
    private const int MostSparseCells = 2_000_000;

    public static NumberArray Read(object? value) => Read(value, 0);

    private static NumberArray Read(object? value, int depth) => (depth < DeepestNesting ? value as PickledObject : null) switch
    {
        // An array of objects, which is how an .npz holds a sparse matrix or a chumpy value.
        { Name: "_reconstruct", State: Items and [.., Items and [var only]] } => Read(only, depth + 1),
        { Name: "_reconstruct", State: Items and [.., var shape, var type, long fortran, PickledBytes data] } =>
            NumberArray.Over(data.Bytes, TypeCode(type), Integers(shape), fortran != 0),
        { Name: "_frombuffer", Arguments: [PickledBytes data, var type, var shape, _, Items axes] } =>
            NumberArray.Over(data.Bytes, TypeCode(type), Integers(shape), fortranOrder: false).Transposed(Integers(axes)),
        { Name: "_frombuffer", Arguments: [PickledBytes data, var type, var shape, PickledBytes order, ..] } =>
            NumberArray.Over(data.Bytes, TypeCode(type), Integers(shape), order.Name == "F"),
        { Name: "Ch", State: Fields fields } => Read(fields.GetValueOrDefault("x"), depth + 1),
        { Name: "Select", State: Fields fields } => Selection(fields, depth + 1),
        { Name: "transpose", State: Fields fields } => Read(fields.GetValueOrDefault("a"), depth + 1)
            .Transposed(fields.GetValueOrDefault("axes") is Items axes ? Integers(axes) : null),
        { Name: ['c', _, _, '_', ..] name, State: Fields fields } when depth < 2 => Sparse(name[..3], fields),
        _ => throw new InvalidDataException("holds something else where an array of numbers belongs"),
    };

    private static NumberArray Selection(Fields fields, int depth)
    {
        var (source, picks) = (Read(fields.GetValueOrDefault("a"), depth), Plain(fields.GetValueOrDefault("idxs")));
        var shape = fields.GetValueOrDefault("preferred_shape") is Items preferred ? Integers(preferred) : [picks.Count];
        return new(shape, index => source.At(picks.IndexAt(index, source.Count)));
    }

    private static NumberArray Sparse(string layout, Fields fields)
    {
        var shape = Integers(fields.GetValueOrDefault("_shape") ?? fields.GetValueOrDefault("shape"));
        if (shape is not [> 0 and var rows, > 0 and var columns] || (long)rows * columns > MostSparseCells)
            throw PickleParser.Damaged();
        NumberArray Part(string name) => Plain(fields.GetValueOrDefault(name));
        var (cells, data) = (new double[rows * columns], Part("data"));
        if (layout == "coo")
        {
            var (row, column) = fields.GetValueOrDefault("coords") is Items and [var first, var second]
                ? (Plain(first), Plain(second))
                : (Part("row"), Part("col"));
            for (var entry = 0; entry < data.Count; entry++)
                cells[row.IndexAt(entry, rows) * columns + column.IndexAt(entry, columns)] += data.At(entry);
            return new([rows, columns], index => cells[index]);
        }

        // Compressed sparse rows (CSR), or columns (CSC), which are the rows of the transpose.
        var (starts, indices) = (Part("indptr"), Part("indices"));
        var (lines, length) = layout == "csc" ? (columns, rows) : (rows, columns);
        for (var (line, entry) = (0, 0); line < lines; line++)
            for (; entry < starts.IndexAt(line + 1, data.Count + 1); entry++)
                cells[line * length + indices.IndexAt(entry, length)] += data.At(entry);
        var matrix = new NumberArray([lines, length], index => cells[index]);
        return layout == "csc" ? matrix.Transposed() : matrix;
    }

    /// <summary>An array that wraps nothing.</summary>
    private static NumberArray Plain(object? value) => Read(value, DeepestNesting - 1);

    private static string TypeCode(object? type) =>
        type is PickledObject { Name: "dtype", Arguments: [PickledBytes code, ..], State: Items and [_, PickledBytes order, ..] }
            ? order.Name + code.Name
            : throw PickleParser.Damaged();

    private static int[] Integers(object? tuple) =>
    [
        .. (tuple as Items ?? throw PickleParser.Damaged()).Select(item => item switch
        {
            long number and >= 0 and <= int.MaxValue => (int)number,
            PickledObject { Name: "scalar", Arguments: [var type, PickledBytes data] } =>
                NumberArray.Over(data.Bytes, TypeCode(type), [], fortranOrder: false).IndexAt(0, int.MaxValue),
            _ => throw PickleParser.Damaged(),
        }),
    ];
}
