using System.Buffers;
using System.Net;

namespace Reenact.Hosting;

/// <summary>A stretch of a seekable stream, as a request's body. The stream stays open.</summary>
internal sealed class StreamPart(Stream whole, long start, long bytes) : HttpContent
{
    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context, CancellationToken cancel)
    {
        using var rented = MemoryPool<byte>.Shared.Rent(S3Transport.CopyBufferBytes);
        whole.Position = start;
        for (var left = bytes; left > 0; left -= rented.Memory.Length)
        {
            var block = rented.Memory[..(int)Math.Min(left, rented.Memory.Length)];
            whole.ReadExactly(block.Span);
            await stream.WriteAsync(block, cancel);
        }
    }

    protected override bool TryComputeLength(out long length)
    {
        length = bytes;
        return true;
    }
}
