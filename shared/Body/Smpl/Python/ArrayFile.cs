using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text.RegularExpressions;

namespace Reenact.Body;

/// <summary>Arrays by name, in an .npz archive or a pickled dictionary. The contents tell which, not the file's name.</summary>
internal static partial class ArrayFile
{
    // Twice SMPL's largest array, even in the longest way of pickling it.
    private const int MostArrayBytes = 200 << 20;

    // Deflate cannot shrink anything further than this.
    private const int BestCompression = 1040;

    private static readonly byte[] NpyMagic = [0x93, .. "NUMPY"u8];

    /// <returns>Reads an array when asked for it, so other entries may hold anything. Null if it is absent.</returns>
    /// <exception cref="InvalidDataException">Its message ends a sentence that begins "The file".</exception>
    public static Func<string, NumberArray?> Open(byte[] file)
    {
        if (file is [(byte)'P', (byte)'K', ..])
            return name => Unzip(file, name + ".npy") is { } entry ? ReadNpy(entry) : null;
        // A pickle starts with its protocol or, in the oldest two, with a dictionary or a class.
        if (file is not [0x80 or (byte)'(' or (byte)'}' or (byte)'c', ..])
            throw new InvalidDataException("is neither an .npz archive nor a Python pickle");
        var root = PickleParser.Parse(file);
        var fields = (root is PickledObject model ? model.State : root) as Dictionary<string, object?>;
        return name => fields?.GetValueOrDefault(name) is { } value ? PickledArrays.Read(value) : null;
    }

    private static byte[]? Unzip(byte[] file, string name)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(file));
            if (archive.GetEntry(name) is not { } entry)
                return null;
            if (entry.Length is >= 0 and <= MostArrayBytes
                && entry.Length / BestCompression <= Math.Min(entry.CompressedLength, file.Length))
            {
                var bytes = new byte[entry.Length];
                using var stream = entry.Open();
                stream.ReadExactly(bytes);
                if (Crc32.HashToUInt32(bytes) == entry.Crc32)
                    return bytes;
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new InvalidDataException("is cut off or damaged", fault);
        }

        throw new InvalidDataException($"has a damaged or oversized {name}");
    }

    private static NumberArray ReadNpy(byte[] npy)
    {
        const int VersionAt = 6, LengthAt = 8, LongestHeader = 10_000;
        if (npy.Length < LengthAt + sizeof(int) || !npy.AsSpan().StartsWith(NpyMagic))
            throw PickleParser.Damaged();
        var (start, length) = npy[VersionAt] == 1
            ? (LengthAt + sizeof(ushort), BinaryPrimitives.ReadUInt16LittleEndian(npy.AsSpan(LengthAt)))
            : (LengthAt + sizeof(uint), BinaryPrimitives.ReadUInt32LittleEndian(npy.AsSpan(LengthAt)));
        if (length > Math.Min(npy.Length - start, LongestHeader))
            throw PickleParser.Damaged();
        var header = Header().Match(System.Text.Encoding.Latin1.GetString(npy, start, (int)length));
        if (!header.Success)
            throw PickleParser.Damaged();

        var (type, data) = (header.Groups["type"].Value, npy.AsMemory(start + (int)length));
        int[] shape = [.. header.Groups["side"].Captures.Select(side => int.Parse(side.Value, CultureInfo.InvariantCulture))];
        return type.StartsWith("|O", StringComparison.Ordinal)
            ? PickledArrays.Read(PickleParser.Parse(data))
            : NumberArray.Over(data, type, shape, header.Groups["fortran"].Value == "True");
    }

    /// <summary>A Python dictionary with three keys, in any order.</summary>
    [GeneratedRegex("""
        ^(?=.*?'descr':\s*'(?<type>[^']+)')
        (?=.*?'fortran_order':\s*(?<fortran>True|False))
        (?=.*?'shape':\s*\((?>(?<side>[0-9]{1,9})(?![0-9])L?[,\s]*)*\))
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Header();
}
