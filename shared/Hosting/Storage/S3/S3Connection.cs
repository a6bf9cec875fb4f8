using System.Net;
using System.Net.Http.Headers;
using System.Xml.Linq;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The S3 operations that the store needs, on one bucket.</summary>
internal sealed class S3Connection : IDisposable
{
    /// <summary>
    /// A larger object is a multipart upload, in parts of this size. S3 takes 5 GiB in one request, but proxies take far less.
    /// </summary>
    public const long UsualPartBytes = 128 << 20;

    private const int MostParts = 10_000;

    private static readonly TimeSpan SignatureLifetime = TimeSpan.FromHours(1);
    private static readonly XNamespace S3 = "http://s3.amazonaws.com/doc/2006-03-01/";

    private readonly S3Transport _transport = new();
    private readonly S3Credentials _credentials;
    private readonly S3Settings _settings;
    private readonly Uri _bucket;

    public S3Connection(S3Settings settings) =>
        (_settings, _bucket, _credentials) = (settings, settings.BucketUrl, new(settings, _transport));

    public long PartBytes { get; init; } = UsualPartBytes;

    public async Task EnsureBucketAsync(CancellationToken cancel)
    {
        try
        {
            await ListAsync(Artifacts.StoreProbes, after: null, continuation: null, most: 1, cancel);
        }
        catch (StoreRefusedException refusal) when (refusal.Code == "NoSuchBucket")
        {
            using var request = await SignAsync(HttpMethod.Put, "", [], cancel);
            if (_settings.Region != S3Settings.FirstRegion)
                request.Content =
                    Xml(new(S3 + "CreateBucketConfiguration", new XElement(S3 + "LocationConstraint", _settings.Region)));
            // Another service may be creating it too.
            (await _transport.SendAsync("create", request, HttpStatusCode.Conflict, cancel)).Dispose();
        }
    }

    /// <returns>The response, with its body still to be read; null if there is no such key.</returns>
    public async Task<HttpResponseMessage?> GetAsync(string key, RangeHeaderValue? range, CancellationToken cancel)
    {
        using var request = await SignAsync(HttpMethod.Get, key, [], cancel);
        request.Headers.Range = range;
        try
        {
            return await SendAsync("get", request, HttpStatusCode.RequestedRangeNotSatisfiable, cancel);
        }
        catch (StoreRefusedException refusal) when (refusal.Code == "NoSuchKey")
        {
            return null;
        }
    }

    public async Task<bool> PutIfAbsentAsync(string key, Stream content, CancellationToken cancel)
    {
        if (content.Length > PartBytes)
            return await MultipartUploadAsync(key, content, cancel);
        using var request = await SignAsync(HttpMethod.Put, key, [], cancel);
        request.Headers.IfNoneMatch.Add(EntityTagHeaderValue.Any);
        using var response = await UploadAsync(request, content, 0, content.Length, cancel);
        return response.IsSuccessStatusCode;
    }

    /// <param name="continuation">The token that the page before ended with.</param>
    public Task<XElement> ListAsync(string prefix, string? after, string? continuation, int most, CancellationToken cancel) =>
        AskAsync(
            "list", HttpMethod.Get, "",
            [
                ("list-type", "2"), ("max-keys", $"{most}"), ("prefix", prefix),
                .. continuation is not null ? [("continuation-token", continuation)]
                    : after is not null ? [("start-after", after)] : Array.Empty<(string, string)>(),
            ],
            cancel);

    public Task DeleteAsync(string key, CancellationToken cancel) => DeleteAsync(key, [], cancel);

    /// <summary>Aborts the multipart uploads that killed writers left of an object.</summary>
    public async Task AbortUploadsAsync(string key, CancellationToken cancel)
    {
        var uploads = await AskAsync("list", HttpMethod.Get, "", [("uploads", ""), ("prefix", key)], cancel);
        foreach (var upload in uploads.Elements().Where(entry => entry.Name.LocalName == "Upload" && Text(entry, "Key") == key))
            await DeleteAsync(key, [("uploadId", Text(upload, "UploadId"))], cancel);
    }

    public void Dispose()
    {
        _credentials.Dispose();
        _transport.Dispose();
    }

    private static string Text(XElement parent, string name) =>
        (string?)parent.Element(parent.Name.Namespace + name)
        ?? throw new UnavailableException($"The store's answer has no {name}.");

    private static StringContent Xml(XElement body) =>
        new(body.ToString(SaveOptions.DisableFormatting), new MediaTypeHeaderValue("application/xml"));

    /// <summary>A multipart upload, whose last step is conditional. Nothing is visible before that step.</summary>
    private async Task<bool> MultipartUploadAsync(string key, Stream content, CancellationToken cancel)
    {
        (string, string) upload =
            ("uploadId", Text(await AskAsync("put", HttpMethod.Post, key, [("uploads", "")], cancel), "UploadId"));
        var (size, parts, isComplete) =
            (Math.Max(PartBytes, content.Length / MostParts + 1), new XElement(S3 + "CompleteMultipartUpload"), false);
        try
        {
            for (var (number, start) = (1, 0L); start < content.Length; number++, start += size)
            {
                using var part = await SignAsync(HttpMethod.Put, key, [("partNumber", $"{number}"), upload], cancel);
                using var stored = await UploadAsync(part, content, start, Math.Min(size, content.Length - start), cancel);
                parts.Add(new XElement(
                    S3 + "Part", new XElement(S3 + "PartNumber", number),
                    new XElement(S3 + "ETag", stored.Headers.NonValidated["ETag"].ToString())));
            }

            // Some servers ignore the condition on this step, so it is checked just before too.
            using (var taken = await GetAsync(key, new(0, 0), cancel))
            {
                if (taken is not null)
                    return false;
            }

            using var request = await SignAsync(HttpMethod.Post, key, [upload], cancel);
            request.Headers.IfNoneMatch.Add(EntityTagHeaderValue.Any);
            request.Content = Xml(parts);
            await _transport.AskAsync("put", request, cancel);
            return isComplete = true;
        }
        catch (StoreRefusedException refusal) when (refusal.Code == "PreconditionFailed")
        {
            return false;
        }
        finally
        {
            if (!isComplete)
                await DeleteAsync(key, [upload], CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<HttpResponseMessage> UploadAsync(
        HttpRequestMessage request, Stream content, long start, long bytes, CancellationToken cancel)
    {
        request.Content = new StreamPart(content, start, bytes);
        // MinIO drops the connection of a writer who lost the race, and answers with a status only to Expect: 100-continue.
        request.Headers.ExpectContinue = true;
        var response = await SendAsync("put", request, HttpStatusCode.PreconditionFailed, cancel);
        Telemetry.StoreBytes.Add(bytes, Telemetry.Tag("direction", "written"));
        return response;
    }

    private async Task DeleteAsync(string key, (string, string)[] query, CancellationToken cancel)
    {
        using var request = await SignAsync(HttpMethod.Delete, key, query, cancel);
        (await SendAsync("delete", request, query is [] ? null : HttpStatusCode.NotFound, cancel)).Dispose();
    }

    private async Task<XElement> AskAsync(
        string operation, HttpMethod method, string key, (string, string)[] query, CancellationToken cancel)
    {
        using var request = await SignAsync(method, key, query, cancel);
        return await RenewingAsync(_transport.AskAsync(operation, request, cancel));
    }

    private Task<HttpResponseMessage> SendAsync(
        string operation, HttpRequestMessage request, HttpStatusCode? alsoExpected, CancellationToken cancel) =>
        RenewingAsync(_transport.SendAsync(operation, request, alsoExpected, cancel));

    /// <summary>A role's keys that expired early count as an outage, since they can be renewed.</summary>
    private async Task<T> RenewingAsync<T>(Task<T> call)
    {
        try
        {
            return await call;
        }
        catch (StoreRefusedException refusal) when (_settings.Role is not null && refusal.Code == "ExpiredToken")
        {
            _credentials.Forget();
            throw new UnavailableException(refusal.Message);
        }
    }

    private async Task<HttpRequestMessage> SignAsync(
        HttpMethod method, string key, (string, string)[] query, CancellationToken cancel) =>
        new(method, SignatureV4.Presign(
            method, new(_bucket, key), query, await _credentials.GetAsync(cancel), _settings.Region, DateTimeOffset.UtcNow,
            SignatureLifetime));
}
