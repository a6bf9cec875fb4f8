using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Xml;
using System.Xml.Linq;
using Minio;
using Minio.DataModel.Args;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// One S3 request a call, each with a time limit. The Minio client signs them all, but reads, writes and listings are sent
/// from here: its own take three requests for a download, drop the condition of a large write, and cannot start at a key.
/// </summary>
internal sealed class S3Connection : IDisposable
{
    private const int SignatureSeconds = 3600;
    private const int CopyBufferBytes = 1 << 18;

    // An upload slower than this has hung.
    private const double LeastBytesASecond = 1 << 20;

    // A frozen server would otherwise hold a call for ever.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(20);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ActivityHeadersPropagator = null,
            // After this the body is sent unasked, and the default of a second is short for a busy server.
            Expect100ContinueTimeout = LongestSilence / 2,
            // So that a server's new address is noticed.
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        })
    { Timeout = Timeout.InfiniteTimeSpan };

    private readonly IMinioClient _minio;
    private readonly string _bucket;
    private readonly string _region;

    public S3Connection(S3Settings settings)
    {
        (_bucket, _region) = (settings.Bucket, settings.Region);
        _minio = new MinioClient().WithEndpoint(settings.Url.Authority).WithSSL(settings.Url.Scheme == Uri.UriSchemeHttps)
            .WithCredentials(settings.AccessKey, settings.SecretKey).WithRegion(settings.Region).WithHttpClient(_http).Build();
    }

    public async Task EnsureBucketAsync(CancellationToken cancel)
    {
        try
        {
            await ListAsync("probes/", after: null, most: 1, cancel);
        }
        catch (UnavailableException away) when (away.InnerException is Refusal { Code: "NoSuchBucket" })
        {
            // If another service is creating it too, this one's next try finds it.
            await CallAsync(
                "create", LongestSilence,
                limit => _minio.MakeBucketAsync(new MakeBucketArgs().WithBucket(_bucket).WithLocation(_region), limit), cancel);
        }
        catch (UnavailableException away) when (away.InnerException is Refusal { Status: < HttpStatusCode.InternalServerError })
        {
            throw SettingValues.Invalid(
                $"{away.Message} Check REENACT_S3_URL, REENACT_S3_ACCESS_KEY, REENACT_S3_SECRET_KEY and REENACT_S3_REGION.");
        }
    }

    /// <returns>The response, with its body still to be read; null if there is no such key.</returns>
    public async Task<HttpResponseMessage?> GetAsync(string key, RangeHeaderValue? range, CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, await SignGetAsync(key, [])) { Headers = { Range = range } };
        try
        {
            return await SendAsync("get", request, LongestSilence, HttpStatusCode.RequestedRangeNotSatisfiable, cancel);
        }
        catch (UnavailableException away) when (away.InnerException is Refusal { Code: "NoSuchKey" })
        {
            return null;
        }
    }

    public async Task<bool> PutIfAbsentAsync(string key, Stream content, CancellationToken cancel)
    {
        var bytes = content.Length;
        var url = await _minio.PresignedPutObjectAsync(
            new PresignedPutObjectArgs().WithBucket(_bucket).WithObject(key).WithExpiry(SignatureSeconds));
        using var request = new HttpRequestMessage(HttpMethod.Put, url) { Content = new StreamContent(content, CopyBufferBytes) };
        request.Headers.IfNoneMatch.Add(EntityTagHeaderValue.Any);
        // MinIO drops the connection of a writer who lost, and says so only if it is asked before the body is sent.
        request.Headers.ExpectContinue = true;
        var limit = LongestSilence + TimeSpan.FromSeconds(bytes / LeastBytesASecond);
        using var response = await SendAsync("put", request, limit, HttpStatusCode.PreconditionFailed, cancel);
        Telemetry.StoreBytes.Add(bytes, Telemetry.Tag("direction", "written"));
        return response.IsSuccessStatusCode;
    }

    public async Task<XElement> ListAsync(string prefix, string? after, int most, CancellationToken cancel)
    {
        Dictionary<string, string> query = new() { ["list-type"] = "2", ["max-keys"] = $"{most}", ["prefix"] = prefix };
        if (after is not null)
            query["start-after"] = after;
        // The client signs only objects' URLs, and the object "." is the bucket itself.
        using var request = new HttpRequestMessage(HttpMethod.Get, await SignGetAsync(".", query));
        using var response = await SendAsync("list", request, LongestSilence, HttpStatusCode.OK, cancel);
        return await ReadXmlAsync(response, cancel) ?? throw new UnavailableException("The store's answer is not XML.");
    }

    public Task DeleteAsync(string key, CancellationToken cancel) => CallAsync(
        "delete", LongestSilence,
        limit => _minio.RemoveObjectAsync(new RemoveObjectArgs().WithBucket(_bucket).WithObject(key), limit), cancel);

    /// <summary>A fault in the response counts as an outage; one in the target, such as a full disk, stays what it is.</summary>
    public static async Task ReceiveAsync(HttpResponseMessage response, Stream target, CancellationToken cancel)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(CopyBufferBytes);
        try
        {
            await using var body = await response.Content.ReadAsStreamAsync(cancel);
            for (var count = 1; count > 0;)
            {
                await WithinAsync(LongestSilence, async limit => count = await body.ReadAsync(buffer, limit), cancel);
                target.Write(buffer, 0, count);
                Telemetry.StoreBytes.Add(count, Telemetry.Tag("direction", "read"));
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public void Dispose()
    {
        _minio.Dispose();
        _http.Dispose();
    }

    // What the client calls headers here, it puts in the query.
    private Task<string> SignGetAsync(string key, Dictionary<string, string> query) => _minio.PresignedGetObjectAsync(
        new PresignedGetObjectArgs().WithBucket(_bucket).WithObject(key).WithHeaders(query).WithExpiry(SignatureSeconds));

    private async Task<HttpResponseMessage> SendAsync(
        string operation, HttpRequestMessage request, TimeSpan limit, HttpStatusCode alsoExpected, CancellationToken cancel)
    {
        HttpResponseMessage response = null!;
        await CallAsync(
            operation, limit,
            async stop => response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop), cancel);
        if (response.IsSuccessStatusCode || response.StatusCode == alsoExpected)
            return response;
        using (response)
        {
            var code = (string?)(await ReadXmlAsync(response, cancel))?.Element("Code") ?? $"status {(int)response.StatusCode}";
            throw response.StatusCode == HttpStatusCode.InsufficientStorage || code.Contains("Quota", StringComparison.Ordinal)
                ? new JobFailedException(new(ErrorCodes.StorageFull, "The store is full; free some space and try again."))
                : new UnavailableException($"The store refused a request ({code}).", new Refusal(response.StatusCode, code));
        }
    }

    private static Task CallAsync(
        string operation, TimeSpan limit, Func<CancellationToken, Task> call, CancellationToken cancel)
    {
        Telemetry.StoreRequests.Add(1, Telemetry.Tag("operation", operation));
        return WithinAsync(limit, call, cancel);
    }

    private static async Task WithinAsync(TimeSpan limit, Func<CancellationToken, Task> call, CancellationToken cancel)
    {
        using var timed = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timed.CancelAfter(limit);
        try
        {
            await call(timed.Token);
        }
        catch (Exception fault)
        {
            // Any type: the client turns a 503 without a body into a NullReferenceException.
            cancel.ThrowIfCancellationRequested();
            throw new UnavailableException("The store does not answer.", fault);
        }
    }

    private static async Task<XElement?> ReadXmlAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        using var body = new MemoryStream();
        await ReceiveAsync(response, body, cancel);
        body.Position = 0;
        try
        {
            return XElement.Load(body);
        }
        catch (XmlException)
        {
            return null;
        }
    }

    private sealed class Refusal(HttpStatusCode status, string code) : Exception(code)
    {
        public HttpStatusCode Status => status;

        public string Code => Message;
    }
}
