using System.Net;

namespace Reenact.Client;

/// <summary>A file to send. It is streamed, and read again if the request has to be repeated.</summary>
public sealed class Upload
{
    private readonly string _name;
    private readonly long _length;
    private readonly Func<Stream, CancellationToken, Task> _copyTo;

    private Upload(string name, long length, Func<Stream, CancellationToken, Task> copyTo) =>
        (_name, _length, _copyTo) = (Path.GetFileName(name), length, copyTo);

    /// <exception cref="FileNotFoundException">There is no such file.</exception>
    public static Upload FromFile(string path)
    {
        // Opening it gives the length of what a link points to, and fails here if it cannot be read.
        using var handle = File.OpenHandle(path);
        return new(path, RandomAccess.GetLength(handle), async (target, cancel) =>
        {
            using var file = File.OpenRead(path);
            await file.CopyToAsync(target, cancel).ConfigureAwait(false);
        });
    }

    /// <param name="name">What the server's messages call the file.</param>
    public static Upload FromBytes(string name, ReadOnlyMemory<byte> content) =>
        new(name, content.Length, (target, cancel) => target.WriteAsync(content, cancel).AsTask());

    /// <param name="name">What the server's messages call the file.</param>
    /// <param name="content">Seekable. It is sent from where it stands now, and left open.</param>
    public static Upload FromStream(string name, Stream content)
    {
        if (!content.CanSeek)
            throw new ArgumentException("The stream may be sent twice, so it must be seekable; copy it first.", nameof(content));
        var start = content.Position;
        return new(name, content.Length - start, (target, cancel) =>
        {
            content.Position = start;
            return content.CopyToAsync(target, cancel);
        });
    }

    internal void AddTo(MultipartFormDataContent form, string field)
    {
        var part = new Part(this);
        form.Add(part, field, field);
        // Unlike the plain name, the starred one can hold any letter.
        if (_name.Length > 0)
            part.Headers.ContentDisposition!.FileNameStar = _name;
    }

    private sealed class Part(Upload file) : HttpContent
    {
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) => file._copyTo(stream, default);

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context, CancellationToken cancel) =>
            file._copyTo(stream, cancel);

        protected override bool TryComputeLength(out long length)
        {
            length = file._length;
            return true;
        }
    }
}
