using Google.FlatBuffers;

namespace Reenact.Perception;

/// <summary>A FlatBuffers table whose fields are read by number, so that TFLite's schema need not be compiled.</summary>
internal readonly struct FlatTable(int position, ByteBuffer buffer)
{
    private readonly Table table = new(position, buffer);

    public static FlatTable Root(byte[] file)
    {
        var buffer = new ByteBuffer(file);
        return new(buffer.GetInt(0), buffer);
    }

    public int Int(int field, int absent = 0) => Offset(field) is > 0 and var offset ? buffer.GetInt(position + offset) : absent;

    public byte Byte(int field) => Offset(field) is > 0 and var offset ? buffer.Get(position + offset) : (byte)0;

    public T[] Vector<T>(int field) where T : struct =>
        Offset(field) is > 0 and var offset ? buffer.ToArray<T>(table.__vector(offset), table.__vector_len(offset)) : [];

    public FlatTable? Child(int field) =>
        Offset(field) is > 0 and var offset ? new(table.__indirect(position + offset), buffer) : null;

    public FlatTable[] Children(int field)
    {
        var offset = Offset(field);
        var children = new FlatTable[offset == 0 ? 0 : table.__vector_len(offset)];
        for (var index = 0; index < children.Length; index++)
            children[index] = new(table.__indirect(table.__vector(offset) + sizeof(int) * index), buffer);
        return children;
    }

    private int Offset(int field) => table.__offset(4 + 2 * field);
}
