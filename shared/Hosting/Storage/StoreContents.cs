using System.Text.Json;

namespace Reenact.Hosting;

/// <summary>Reads and writes objects as values: JSON documents, binary formats and plain bytes.</summary>
internal static class StoreContents
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web);

    /// <inheritdoc cref="IArtifactStore.CreateAsync"/>
    public static Task<bool> CreateAsync(this IArtifactStore store, string key, byte[] content, CancellationToken cancel) =>
        store.CreateAsync(key, stream => stream.WriteAsync(content, cancel).AsTask(), cancel);

    /// <inheritdoc cref="IArtifactStore.CreateAsync"/>
    public static Task<bool> CreateAsync<T>(
        this IArtifactStore store, Document<T> document, T content, CancellationToken cancel) =>
        store.CreateAsync(document.Key, document.ToBytes(content), cancel);

    /// <summary>For a document that changes with the release. While it changes, a reader may find it missing.</summary>
    public static async Task ReplaceAsync<T>(this IArtifactStore store, Document<T> document, T content, CancellationToken cancel)
    {
        var bytes = document.ToBytes(content);
        try
        {
            if ((await store.ReadBytesAsync(document.Key, cancel)).AsSpan().SequenceEqual(bytes))
                return;
        }
        catch (ArtifactLostException)
        {
            // Then it is written below.
        }

        await store.DeleteAsync(document.Key, cancel);
        await store.CreateAsync(document.Key, bytes, cancel);
    }

    public static byte[] ToBytes<T>(this Document<T> document, T content) =>
        JsonSerializer.SerializeToUtf8Bytes(new Versioned<T>($"reenact/{document.Format}", document.Version, content), Json);

    public static async Task<T> ReadAsync<T>(this IArtifactStore store, Document<T> document, CancellationToken cancel)
    {
        var stored = JsonSerializer.Deserialize<Versioned<T>>(await store.ReadBytesAsync(document.Key, cancel), Json);
        return stored is { Version: > 0 } && stored.Version <= document.Version && stored.Format == $"reenact/{document.Format}"
            ? stored.Content
            : throw new InvalidDataException(
                $"{document.Key} is not a {document.Format} document of version {document.Version} or earlier.");
    }

    /// <returns>Null if the document is missing. A damaged one still throws.</returns>
    public static async Task<T?> FindAsync<T>(this IArtifactStore store, Document<T> document, CancellationToken cancel)
        where T : class
    {
        try
        {
            return await store.ReadAsync(document, cancel);
        }
        catch (ArtifactLostException lost) when (!lost.Damaged)
        {
            return null;
        }
    }

    public static async Task<T> ReadAsync<T>(
        this IArtifactStore store, string key, Func<BinaryReader, T> read, CancellationToken cancel)
    {
        using var reader = new BinaryReader(await store.OpenAsync(key, cancel));
        return read(reader);
    }

    public static Task<byte[]> ReadBytesAsync(this IArtifactStore store, string key, CancellationToken cancel) =>
        store.ReadAsync(key, reader => reader.ReadBytes((int)(reader.BaseStream.Length - reader.BaseStream.Position)), cancel);

    public static async Task CopyToAsync(this IArtifactStore store, string key, Stream target, CancellationToken cancel)
    {
        await using var content = await store.OpenAsync(key, cancel);
        await content.CopyToAsync(target, cancel);
    }

    /// <summary>Runs a binary format's writer, and leaves the stream open.</summary>
    public static void WriteBinary(this Stream stream, Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        write(writer);
    }

    private sealed record Versioned<T>(string Format, int Version, T Content);
}
