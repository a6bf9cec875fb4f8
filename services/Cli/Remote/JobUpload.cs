using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using Upload = Reenact.Client.Upload;

namespace Reenact.Cli;

/// <summary>A request as the client sends it, with a copy on disk of any pipe, which can be read only once.</summary>
internal sealed class JobUpload : IDisposable
{
    private readonly List<Stream> _copies = [];

    public async Task<Client.JobRequest> PrepareAsync(JobRequest request, CancellationToken cancel)
    {
        var upload = new Client.JobRequest();
        foreach (var field in JobFields.Texts)
        {
            if (request.Option(field.Name) is { } text)
                upload.Fields[field.Name] = text;
        }

        var photo = KeyValuePair.Create(JobForm.Image, new InputFile(request.PhotoName, new MemoryStream(request.Photo)));
        foreach (var (field, (name, given)) in request.Files.Prepend(photo))
        {
            var content = given.CanSeek ? given : await CopyAsync(given, JobFields.MostBytesOf(field), cancel);
            if (content.Length > JobFields.MostBytesOf(field) && JobForm.TooLarge(field, name, isFile: true) is var refusal)
                throw new BadInputException(refusal.Code, refusal.Message);
            content.Position = 0;
            upload.Files[field] = Upload.FromStream(name, content);
        }

        return upload;
    }

    public void Dispose() => _copies.ForEach(copy => copy.Dispose());

    /// <summary>Stops once the copy is past the limit.</summary>
    private async Task<Stream> CopyAsync(Stream pipe, long mostBytes, CancellationToken cancel)
    {
        var copy = SpoolFile.Create();
        _copies.Add(copy);
        var buffer = new byte[1 << 16];
        while (copy.Position <= mostBytes && await pipe.ReadAsync(buffer, cancel) is > 0 and var count)
            copy.Write(buffer, 0, count);
        return copy;
    }
}
