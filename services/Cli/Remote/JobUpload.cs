using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>
/// A request as a multipart form that can be sent more than once. Its files are streamed, never held in memory.
/// </summary>
internal sealed class JobUpload(JobRequest request) : IDisposable
{
    private readonly Dictionary<string, InputFile> _files = new(request.Files);
    private readonly List<Stream> _copies = [];

    /// <summary>Copies any pipe to disk, since it can be read only once.</summary>
    public static async Task<JobUpload> CreateAsync(JobRequest request, CancellationToken cancel)
    {
        var upload = new JobUpload(request);
        upload._files[JobForm.Image] = new(request.PhotoName, new MemoryStream(request.Photo));
        foreach (var (field, file) in request.Files.Where(file => !file.Value.Content.CanSeek))
        {
            var copy = SpoolFile.Create();
            upload._copies.Add(copy);
            upload._files[field] = file with { Content = copy };
            var buffer = new byte[1 << 16];
            while (copy.Position <= Limits.VideoBytes && await file.Content.ReadAsync(buffer, cancel) is > 0 and var count)
                copy.Write(buffer, 0, count);
        }

        if (upload._files.FirstOrDefault(file => file.Value.Content.Length > JobForm.MostBytesOf(file.Key)).Key is not { } large)
            return upload;
        upload.Dispose();
        var refusal = JobForm.TooLarge(large, upload._files[large].Name, isFile: true);
        throw new BadInputException(refusal.Code, refusal.Message);
    }

    /// <summary>Don't dispose it: that would close the files.</summary>
    public MultipartFormDataContent Form()
    {
        var form = new MultipartFormDataContent();
        foreach (var field in JobFields.Texts)
        {
            if (request.Option(field.Name) is { } text)
                form.Add(new StringContent(text), field.Name);
        }

        foreach (var (field, file) in _files)
        {
            file.Content.Position = 0;
            var part = new StreamContent(file.Content);
            form.Add(part, field, field);
            // Unlike the plain name, the starred one can hold any letter.
            part.Headers.ContentDisposition!.FileNameStar = Path.GetFileName(file.Name);
        }

        return form;
    }

    public void Dispose() => _copies.ForEach(copy => copy.Dispose());
}
