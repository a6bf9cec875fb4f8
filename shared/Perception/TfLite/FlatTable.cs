using System.Runtime.CompilerServices;
using Google.FlatBuffers;

namespace Reenact.Perception;

/// <summary>
/// A FlatBuffers table whose fields are read by number, so that TFLite's schema need not be compiled. Every offset and length
/// is checked against the file. The default is a table with no fields.
/// </summary>
internal readonly struct FlatTable(int position, ByteBuffer? buffer)
{
    public static FlatTable Root(byte[] file) => new FlatTable(0, new(file)).PointedTo(0);

    public static InvalidDataException Damaged() => new("This TFLite model is cut off or damaged.");

    public int Int(int field, int absent = 0) => FieldPosition(field) is { } at ? IntAt(at) : absent;

    public byte Byte(int field) => FieldPosition(field) is { } at ? buffer!.Get(Checked(at, 1)) : (byte)0;

    public T[] Vector<T>(int field) where T : struct =>
        Extent(field, Unsafe.SizeOf<T>()) is (var start, > 0 and var count) ? buffer!.ToArray<T>(start, count) : [];

    public FlatTable? Child(int field) => FieldPosition(field) is { } at ? PointedTo(at) : null;

    public FlatTable[] Children(int field)
    {
        var (start, count) = Extent(field, sizeof(int));
        var children = new FlatTable[count];
        for (var index = 0; index < count; index++)
            children[index] = PointedTo(start + sizeof(int) * index);
        return children;
    }

    private FlatTable PointedTo(long at) => new(Checked(at + IntAt(at), sizeof(int)), buffer);

    private (int Start, int Count) Extent(int field, int bytesEach)
    {
        if (FieldPosition(field) is not { } at)
            return default;
        var vector = at + IntAt(at);
        var count = IntAt(vector);
        return (Checked(vector + sizeof(int), (long)count * bytesEach), count);
    }

    /// <summary>
    /// A table starts with the offset back to its vtable, which holds its own length and then the fields' offsets.
    /// </summary>
    private long? FieldPosition(int field)
    {
        if (buffer is null)
            return null;
        var (vtable, entry) = ((long)position - IntAt(position), 4 + 2 * field);
        return entry < ShortAt(vtable) && ShortAt(vtable + entry) is > 0 and var offset ? (long)position + offset : null;
    }

    private int IntAt(long at) => buffer!.GetInt(Checked(at, sizeof(int)));

    private int ShortAt(long at) => buffer!.GetUshort(Checked(at, sizeof(ushort)));

    private int Checked(long at, long bytes) => at >= 0 && bytes >= 0 && at + bytes <= buffer!.Length ? (int)at : throw Damaged();
}
