using System.IO.Hashing;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The header before every stored object: the format's name and version, then the content's length and hash.</summary>
internal static class Envelope
{
    private const string FormatName = "artifact";
    private const int FormatVersion = 1;

    public static int HeaderBytes { get; } = Header(0, 0).Length;

    /// <param name="file">Empty, seekable and readable.</param>
    public static async Task WriteAsync(Stream file, Func<Stream, Task> writeContent)
    {
        file.Write(Header(0, 0));
        await writeContent(file);
        var header = HeaderOfContent(file);
        file.Position = 0;
        file.Write(header);
    }

    /// <summary>Checks the whole object, and leaves the stream at the start of its content.</summary>
    /// <exception cref="ArtifactLostException">It is damaged; the stream is then closed.</exception>
    public static async Task<Stream> CheckedAsync(Stream file, string key)
    {
        if (IsIntact(file))
            return file;
        await file.DisposeAsync();
        throw new ArtifactLostException(key, damaged: true);
    }

    private static bool IsIntact(Stream file)
    {
        if (file.Length < HeaderBytes)
            return false;
        var stored = new byte[HeaderBytes];
        file.ReadExactly(stored);
        var intact = HeaderOfContent(file).AsSpan().SequenceEqual(stored);
        file.Position = HeaderBytes;
        return intact;
    }

    private static byte[] HeaderOfContent(Stream file)
    {
        var hash = new XxHash3();
        file.Position = HeaderBytes;
        hash.Append(file);
        return Header(file.Length - HeaderBytes, hash.GetCurrentHashAsUInt64());
    }

    private static byte[] Header(long length, ulong hash)
    {
        var header = new MemoryStream();
        using var writer = new BinaryWriter(header);
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(length);
        writer.Write(hash);
        return header.ToArray();
    }
}
