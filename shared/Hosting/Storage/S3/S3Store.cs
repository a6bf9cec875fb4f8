using System.Globalization;
using System.Net;
using System.Xml.Linq;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The distributed store: a bucket in MinIO, or in any S3 server that has conditional writes.</summary>
internal sealed class S3Store(S3Settings settings, long partBytes = S3Connection.UsualPartBytes) : IArtifactStore, IDisposable
{
    private const int MostKeysAPage = 1000;
    private const int DeletesAtOnce = 8;

    // Documents and marks are read into memory; anything larger goes through a file.
    private const int MostBytesInMemory = 1 << 20;

    private const string UploadSuffix = ".upload" + StoreKeys.UnfinishedSuffix;

    private readonly S3Connection _server = new(settings) { PartBytes = partBytes };

    /// <summary>Creates the bucket if need be, and checks that the keys work and that only one writer of a key wins.</summary>
    public async Task PrepareAsync(CancellationToken cancel)
    {
        try
        {
            await _server.EnsureBucketAsync(cancel);
            var probe = $"{Artifacts.StoreProbes}{Guid.NewGuid():N}";
            await this.CreateAsync(probe, [], cancel);
            var overwrites = await this.CreateAsync(probe, [], cancel);
            await DeleteAsync(probe, cancel);
            if (overwrites)
                throw SettingValues.Invalid("The server at REENACT_S3_URL ignores If-None-Match on writes; use a newer release.");
        }
        catch (StoreRefusedException refusal)
        {
            throw SettingValues.Invalid(
                $"{refusal.Message} Check REENACT_S3_URL, REENACT_S3_REGION, and " + (settings.Role is null
                    ? "REENACT_S3_ACCESS_KEY and REENACT_S3_SECRET_KEY."
                    : "REENACT_S3_STS_URL, REENACT_S3_ROLE_ARN and REENACT_S3_WEB_IDENTITY_TOKEN_FILE."));
        }
        catch (UnavailableException away) when (Certificates.Refusal(away, "REENACT_S3_URL") is { } refusal)
        {
            throw refusal;
        }
    }

    public async Task<bool> CreateAsync(string key, Func<Stream, Task> write, CancellationToken cancel)
    {
        StoreKeys.Checked(key);
        await using var file = SpoolFile.Create();
        await Envelope.WriteAsync(file, write);
        file.Position = 0;
        if (file.Length <= partBytes)
            return await _server.PutIfAbsentAsync(key, file, cancel);
        // No listing of objects shows a killed writer's multipart upload, so a mark records it.
        var mark = $"{key}.{Guid.NewGuid():N}{UploadSuffix}";
        await _server.PutIfAbsentAsync(mark, new MemoryStream(), cancel);
        try
        {
            return await _server.PutIfAbsentAsync(key, file, cancel);
        }
        finally
        {
            await _server.DeleteAsync(mark, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task<Stream> OpenAsync(string key, CancellationToken cancel)
    {
        using var response = await _server.GetAsync(StoreKeys.Checked(key), range: null, cancel)
            ?? throw new ArtifactLostException(key, damaged: false);
        Stream copy = response.Content.Headers.ContentLength <= MostBytesInMemory ? new MemoryStream() : SpoolFile.Create();
        try
        {
            await S3Transport.ReceiveAsync(response, copy, cancel);
            copy.Position = 0;
            return await Envelope.CheckedAsync(copy, key);
        }
        catch
        {
            await copy.DisposeAsync();
            throw;
        }
    }

    public async Task<Stream> OpenFromAsync(string key, long offset, CancellationToken cancel)
    {
        var response = await _server.GetAsync(StoreKeys.Checked(key), new(Envelope.HeaderBytes + offset, null), cancel);
        if (response?.StatusCode == HttpStatusCode.PartialContent)
            return await response.Content.ReadAsStreamAsync(cancel);
        response?.Dispose();
        throw new ArtifactLostException(key, damaged: response is not null);
    }

    // A read of one byte, since the answer to HEAD doesn't tell a missing key from a missing bucket.
    public async Task<bool> ExistsAsync(string key, CancellationToken cancel)
    {
        using var response = await _server.GetAsync(StoreKeys.Checked(key), new(0, 0), cancel);
        return response is not null;
    }

    public Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, CancellationToken cancel) =>
        ListAsync(prefix, after: null, int.MaxValue, cancel);

    public async Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, string? after, int most, CancellationToken cancel) =>
        await ListAsync(prefix, after, most, withMarks: false, cancel);

    public Task DeleteAsync(string key, CancellationToken cancel) => _server.DeleteAsync(StoreKeys.Checked(key), cancel);

    public async Task DeleteAllAsync(string prefix, CancellationToken cancel) => await Parallel.ForEachAsync(
        await ListAsync(prefix, after: null, int.MaxValue, withMarks: true, cancel),
        new ParallelOptions { MaxDegreeOfParallelism = DeletesAtOnce, CancellationToken = cancel },
        async (stored, stop) =>
        {
            if (IsMark(stored.Key))
                await _server.AbortUploadsAsync(stored.Key[..stored.Key[..^UploadSuffix.Length].LastIndexOf('.')], stop);
            await _server.DeleteAsync(stored.Key, stop);
        });

    public void Dispose() => _server.Dispose();

    private static bool IsMark(string key) => key.EndsWith(UploadSuffix, StringComparison.Ordinal);

    /// <summary>A page may be short, or even empty, without being the last.</summary>
    private async Task<List<StoredObject>> ListAsync(
        string prefix, string? after, int most, bool withMarks, CancellationToken cancel)
    {
        StoreKeys.Checked(prefix.TrimEnd('/'));
        var objects = new List<StoredObject>();
        for (string? continuation = null; objects.Count < most;)
        {
            var page =
                await _server.ListAsync(prefix, after, continuation, Math.Min(most - objects.Count, MostKeysAPage), cancel);
            XNamespace s3 = page.Name.Namespace;
            objects.AddRange(page.Elements(s3 + "Contents").Select(entry => new StoredObject(
                (string)entry.Element(s3 + "Key")!,
                Math.Max(0, (long)entry.Element(s3 + "Size")! - Envelope.HeaderBytes),
                DateTimeOffset.Parse((string)entry.Element(s3 + "LastModified")!, CultureInfo.InvariantCulture)))
                .Where(stored => withMarks || !IsMark(stored.Key)));
            if (!((bool?)page.Element(s3 + "IsTruncated") ?? throw new UnavailableException("The store's answer is no listing.")))
                break;
            continuation = (string?)page.Element(s3 + "NextContinuationToken")
                ?? throw new UnavailableException("The store's listing is cut short, with no token to go on from.");
        }

        return objects;
    }
}
