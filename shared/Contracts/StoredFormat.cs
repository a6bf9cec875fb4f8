using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Reenact.Contracts;

/// <summary>The parts of every binary format: a header with its name and version, then little-endian values.</summary>
internal static class StoredFormat
{
    public static void WriteHeader(this BinaryWriter writer, string name, int version)
    {
        writer.Write(Magic(name));
        writer.Write(version);
    }

    /// <returns>The stored version, from 1 to <paramref name="newestVersion"/>.</returns>
    public static int ReadHeader(this BinaryReader reader, string name, int newestVersion)
    {
        var magic = Magic(name);
        if (!reader.ReadBytes(magic.Length).AsSpan().SequenceEqual(magic))
            throw new InvalidDataException($"This is not a Reenact {name} file.");
        var version = reader.ReadInt32();
        return version >= 1 && version <= newestVersion
            ? version
            : throw new InvalidDataException(
                $"This {name} file has version {version}; this release reads up to {newestVersion}.");
    }

    /// <summary>Looks ahead, and leaves the reader where it was.</summary>
    public static bool HasHeader(this BinaryReader reader, string name)
    {
        var found = reader.ReadBytes(Magic(name).Length);
        reader.BaseStream.Position -= found.Length;
        return found.AsSpan().SequenceEqual(Magic(name));
    }

    public static void WriteValue<T>(this BinaryWriter writer, T value) where T : unmanaged =>
        writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public static T ReadValue<T>(this BinaryReader reader) where T : unmanaged
    {
        T value = default;
        reader.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values) where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadArray<T>(this BinaryReader reader) where T : unmanaged
    {
        var values = new T[reader.ReadCount(Unsafe.SizeOf<T>())];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteSentences(this BinaryWriter writer, IReadOnlyList<string> sentences)
    {
        writer.Write(sentences.Count);
        foreach (var sentence in sentences)
            writer.Write(sentence);
    }

    public static string[] ReadSentences(this BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => reader.ReadSentence())];

    /// <summary>Reads what <see cref="BinaryWriter.Write(string)"/> wrote, with its length checked.</summary>
    public static string ReadSentence(this BinaryReader reader)
    {
        try
        {
            return reader.ReadString();
        }
        catch (Exception fault) when (fault is FormatException or IOException)
        {
            throw new InvalidDataException("The file is cut off or damaged.", fault);
        }
    }

    /// <summary>Reads a count and checks it against the bytes left, so a damaged file cannot ask for a huge array.</summary>
    public static int ReadCount(this BinaryReader reader, int leastBytesEach)
    {
        var count = reader.ReadInt32();
        return count >= 0 && (long)count * leastBytesEach <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new InvalidDataException("The file is cut off or damaged.");
    }

    private static byte[] Magic(string name) => System.Text.Encoding.ASCII.GetBytes($"reenact/{name}\n");
}
