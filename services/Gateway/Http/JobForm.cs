using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>
/// A submission's multipart body. Files go to disk as they arrive, and reading stops at the first limit passed.
/// </summary>
internal sealed class JobForm(IReadOnlyList<JobField> textFields, IReadOnlyList<JobField> fileFields) : IDisposable
{
    public const string Image = "image", Avatar = "avatar", Webhook = "webhook", Metadata = "metadata";
    public const int MostTextBytes = 4096;

    private const int CopyBufferBytes = 1 << 16;
    private const int LongestFileName = 255;

    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, InputFile> _files = [];
    private readonly HashSet<string> _names = [];
    private readonly SortedDictionary<string, string> _hashes = new(StringComparer.Ordinal);

    public static IReadOnlyList<JobField> TextFields { get; } =
    [
        new(Avatar, "ID", "A saved avatar, in place of the image"),
        .. JobFields.Texts,
        new(Webhook, "URL", "Gets a signed POST when the job ends"),
        new(Metadata, "TEXT", $"Your own text or JSON, of up to {MostTextBytes} bytes, which comes back with the job"),
    ];

    public static IReadOnlyList<JobField> FileFields { get; } =
        [new(Image, "PHOTO", "A photo of the person, or a file from `reenact avatar`"), .. JobFields.Files];

    // Every file at its limit, and a megabyte for the text and the parts' headers.
    private static long MostBodyBytes { get; } = FileFields.Sum(file => JobFields.MostBytesOf(file.Name)) + (1 << 20);

    /// <summary>The same for the same fields and contents, whatever their order, the boundary or the files' names.</summary>
    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(_hashes)));

    /// <summary>Every field that was sent, even if it was empty.</summary>
    public IEnumerable<string> Names => _names;

    /// <summary>The text of each option, without what is only for the sender.</summary>
    public IReadOnlyDictionary<string, string> Options =>
        _texts.Where(text => text.Key is not (Avatar or Webhook or Metadata)).ToDictionary();

    public static async Task<JobForm> ReadAsync(
        HttpRequest request, IReadOnlyList<JobField> texts, IReadOnlyList<JobField> files, CancellationToken cancel)
    {
        if (!MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
            || !type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase) || type.Boundary.Length == 0)
        {
            throw ApiError.InvalidRequest(
                "Send the job as multipart/form-data, as curl -F image=@photo.jpg -F action=wave does.",
                StatusCodes.Status415UnsupportedMediaType);
        }

        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBodyBytes;
        var form = new JobForm(texts, files);
        try
        {
            var reader = new MultipartReader(type.Boundary.ToString(), request.Body, CopyBufferBytes);
            while (await FromClientAsync(() => new ValueTask<MultipartSection?>(reader.ReadNextSectionAsync(cancel))) is { } part)
                await form.AddAsync(part, cancel);
            return form;
        }
        catch
        {
            form.Dispose();
            throw;
        }
    }

    public string? Text(string name) => _texts.GetValueOrDefault(name);

    /// <summary>Whether a field was sent, and not empty.</summary>
    public bool Has(string name) => _files.ContainsKey(name) || !string.IsNullOrWhiteSpace(Text(name));

    public void MarkAsRemakeOf(JobId earlier) => _hashes["remake of"] = $"{earlier}";

    public void Inherit(string name, string text) => _texts[name] = text;

    /// <summary>The form disposes of the file's content.</summary>
    public void Inherit(string name, InputFile file) => _files[name] = file;

    public async Task<JobRequest> ToRequestAsync(string owner, CancellationToken cancel)
    {
        var image = _files.GetValueOrDefault(Image)
            ?? throw new BadInputException(ErrorCodes.InvalidImage, "No photo was sent; send it as the file field image.");
        var photo = new byte[image.Content.Length - image.Content.Position];
        await image.Content.ReadExactlyAsync(photo, cancel);
        return new(owner, image.Name, photo, Text) { Files = _files.Where(file => file.Key != Image).ToDictionary() };
    }

    public void Dispose()
    {
        foreach (var file in _files.Values)
            file.Content.Dispose();
    }

    private async Task AddAsync(MultipartSection part, CancellationToken cancel)
    {
        var header = part.GetContentDispositionHeader();
        var field = HeaderUtilities.RemoveQuotes(header?.Name ?? "").ToString();
        var (takesText, takesFile) = (textFields.Any(text => text.Name == field), fileFields.Any(file => file.Name == field));
        if (header is null || !(takesText || takesFile))
        {
            var known = string.Join(", ", fileFields.Concat(textFields).Select(each => each.Name).Distinct());
            throw ApiError.InvalidField($"There is no field {field.Quoted()}; the fields are {known}.");
        }

        _names.Add(field);
        var fileName = (header.FileNameStar.HasValue ? header.FileNameStar : header.FileName).ToString().Split('/', '\\')[^1];
        var isFile = takesFile && (!takesText || fileName.Length > 0);
        var name = fileName.Length is > 0 and <= LongestFileName ? fileName : $"The field {field}";
        Stream content = isFile ? SpoolFile.Create() : new MemoryStream();
        try
        {
            var hash = await CopyAsync(part.Body, content, isFile ? JobFields.MostBytesOf(field) : MostTextBytes, cancel)
                ?? throw TooLarge(field, name.OnOneLine(), isFile);
            // A browser sends a field that was left blank.
            if (content.Length == 0 && fileName.Length == 0)
                return;
            if (!_hashes.TryAdd(isFile ? $"file {field}" : field, hash))
                throw ApiError.InvalidField($"The field {field} was sent twice; send it once.");
            content.Position = 0;
            if (isFile)
                (_files[field], content) = (new(name, content), Stream.Null);
            else
                _texts[field] = await new StreamReader(content).ReadToEndAsync(cancel);
        }
        finally
        {
            await content.DisposeAsync();
        }
    }

    /// <returns>The content's hash, or null as soon as it is past the limit.</returns>
    private static async Task<string?> CopyAsync(Stream part, Stream target, long mostBytes, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var rented = MemoryPool<byte>.Shared.Rent(CopyBufferBytes);
        var buffer = rented.Memory;
        while (await FromClientAsync(() => part.ReadAsync(buffer, cancel)) is > 0 and var count)
        {
            if (target.Position + count > mostBytes)
                return null;
            hash.AppendData(buffer.Span[..count]);
            target.Write(buffer.Span[..count]);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Tells a broken body from a fault of our own disk, which has the same type.</summary>
    private static async ValueTask<T> FromClientAsync<T>(Func<ValueTask<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception fault) when (fault is (IOException or InvalidDataException) and not BadHttpRequestException)
        {
            throw ApiError.InvalidRequest("The body is cut off, or is not multipart/form-data with the boundary that it names.");
        }
    }

    public static ApiError TooLarge(string field, string name, bool isFile)
    {
        if (!isFile)
            return ApiError.InvalidField($"{name} is longer than {MostTextBytes} bytes; shorten it.");
        return new(
            StatusCodes.Status413PayloadTooLarge, JobFields.ErrorCodeOf(field),
            $"{name} is larger than the limit of {JobFields.MostBytesOf(field) >> 20} MB; save a smaller copy.");
    }
}
