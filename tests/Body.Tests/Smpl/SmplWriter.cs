using System.IO.Compression;

namespace Reenact.Body.Tests;

/// <summary>Writes arrays as the official SMPL files hold them, and as NumPy's savez does.</summary>
internal sealed class SmplWriter(Stream stream) : BinaryWriter(stream)
{
    /// <summary>As Python 2 wrote protocol 2: byte strings, chumpy values, and a sparse joint regressor.</summary>
    public static byte[] Pickle(Dictionary<string, Stored> arrays) => Written(writer =>
    {
        writer.Code("\u0080\u0002}(U\u0008bs_styleU\u0003lbs");
        foreach (var (name, array) in arrays)
        {
            writer.Text(name);
            if (name == "J_regressor")
                writer.Sparse(array);
            else if (name is "shapedirs" or "v_template")
                writer.Chumpy(array);
            else
                writer.Numpy(array, fortran: name is "weights" or "posedirs");
        }

        writer.Code("u.");
    });

    public static byte[] Npz(Dictionary<string, Stored> arrays, CompressionLevel compression)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, array) in arrays)
            {
                using var writer = new SmplWriter(archive.CreateEntry(name + ".npy", compression).Open());
                writer.Npy(name, array);
            }
        }

        return file.ToArray();
    }

    private static byte[] Written(Action<SmplWriter> write)
    {
        using var file = new MemoryStream();
        using (var writer = new SmplWriter(file))
            write(writer);
        return file.ToArray();
    }

    private static byte[] Data(Stored array, bool fortran) => Written(writer =>
    {
        for (var index = 0; index < array.Values.Length; index++)
        {
            var (at, left) = (fortran ? 0 : index, index);
            for (var axis = 0; fortran && axis < array.Shape.Length; left /= array.Shape[axis++])
                at = at * array.Shape[axis] + left % array.Shape[axis];
            if (array.Type == "f8")
                writer.Write(array.Values[at]);
            else
                writer.Write(
                    array.Type == "f4" ? BitConverter.SingleToUInt32Bits((float)array.Values[at]) : (uint)array.Values[at]);
        }
    });

    private void Npy(string name, Stored array)
    {
        var (boxed, fortran) = (name == "J_regressor", name == "shapedirs");
        var (type, shape) = boxed ? ("|O", "") : ("<" + array.Type, string.Join(", ", array.Shape));
        var header = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}".PadRight(117) + "\n";
        Code($"\u0093NUMPY\u0001\0{(char)header.Length}\0{header}");
        if (!boxed)
        {
            Write(Data(array, fortran));
            return;
        }

        Code("\u0080\u0002");
        ArrayStart([], "O8", '|');
        Code("\u0089]");
        Sparse(array);
        Code("atb.");
    }

    private void Chumpy(Stored array)
    {
        Code("cchumpy.ch\nCh\n)\u0081}(U\u000b_dirty_varsc__builtin__\nset\n]U\u0001xa\u0085RU\u0004_itrNU\u0001x");
        Numpy(array);
        Code("U\u0010_depends_on_deps}ub");
    }

    private void Sparse(Stored matrix)
    {
        var (rows, columns) = (matrix.Shape[0], matrix.Shape[1]);
        var filled = Enumerable.Range(0, columns)
            .Select(column => Enumerable.Range(0, rows).Where(row => matrix.Values[row * columns + column] != 0).ToArray())
            .ToArray();
        var starts = new List<double> { 0 };
        Array.ForEach(filled, column => starts.Add(starts[^1] + column.Length));
        Code("cscipy.sparse.csc\ncsc_matrix\n)\u0081}(U\u0006formatU\u0003cscU\u0006_shape");
        Tuple(matrix.Shape);
        (string, IEnumerable<double>, string)[] parts =
        [
            ("indptr", starts, "i4"),
            ("indices", filled.SelectMany(column => column.Select(row => (double)row)), "i4"),
            ("data", filled.SelectMany((column, index) => column.Select(row => matrix.Values[row * columns + index])), "f8"),
        ];
        foreach (var (name, values, type) in parts)
        {
            Text(name);
            Numpy(new([values.Count()], [.. values], type));
        }

        Code("ub");
    }

    private void Numpy(Stored array, bool fortran = false)
    {
        var data = Data(array, fortran);
        ArrayStart(array.Shape, array.Type, '<');
        Code(fortran ? "\u0088T" : "\u0089T");
        Write(data.Length);
        Write(data);
        Code("tb");
    }

    private void ArrayStart(int[] shape, string type, char byteOrder)
    {
        Code("cnumpy.core.multiarray\n_reconstruct\ncnumpy\nndarray\nK\0\u0085U\u0001b\u0087R(K\u0001");
        Tuple(shape);
        Code($"cnumpy\ndtype\nU\u0002{type}K\0K\u0001\u0087R");
        Code($"(K\u0003U\u0001{byteOrder}NNNJÿÿÿÿJÿÿÿÿK{(type == "O8" ? '?' : '\0')}tb");
    }

    private void Tuple(int[] numbers)
    {
        Code("(");
        foreach (var number in numbers)
        {
            Code("J");
            Write(number);
        }

        Code("t");
    }

    private void Text(string text) => Code($"U{(char)text.Length}{text}");

    private void Code(string bytes) => Write(System.Text.Encoding.Latin1.GetBytes(bytes));
}
