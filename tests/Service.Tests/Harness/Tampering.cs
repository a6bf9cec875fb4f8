using Reenact.Hosting;

namespace Reenact.Service.Tests;

internal static class Tampering
{
    public static byte[] FlipLastBit(byte[] bytes) => [.. bytes[..^1], (byte)(bytes[^1] ^ 1)];

    /// <summary>Changes an object's stored bytes behind the store's back.</summary>
    public static async Task RewriteAsync(this S3Settings bucket, string key, Func<byte[], byte[]> change)
    {
        using var server = new S3Connection(bucket);
        using var stored = await server.GetAsync(key, range: null, default);
        var bytes = change(await stored!.Content.ReadAsByteArrayAsync());
        await server.DeleteAsync(key, default);
        await server.PutIfAbsentAsync(key, new MemoryStream(bytes), default);
    }
}
