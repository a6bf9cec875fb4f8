using System.Buffers;
using System.Net;
using System.Xml;
using System.Xml.Linq;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>Sends one request a call, each with a time limit, and tells an outage from a refusal.</summary>
internal sealed class S3Transport : IDisposable
{
    public const int CopyBufferBytes = 1 << 18;

    // An upload slower than this has hung.
    private const double LeastBytesASecond = 1 << 20;

    // A frozen server would otherwise hold a call for ever.
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(20);

    // These are transient, though their status usually means a permanent fault. A multipart upload is lost
    // when a server restarts.
    private static readonly string[] TransientCodes =
    [
        "RequestTimeout", "RequestTimeTooSkewed", "IncompleteBody", "ConditionalRequestConflict", "OperationAborted",
        "NoSuchUpload", "Throttling", "IDPCommunicationError", "InternalError", "SlowDown", "ServiceUnavailable",
    ];

    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ActivityHeadersPropagator = null,
            // After this the body is sent unasked, and the default of a second is short for a busy server.
            Expect100ContinueTimeout = IdleTimeout / 2,
            // So that a server's new address is noticed.
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        })
    { Timeout = Timeout.InfiniteTimeSpan };

    /// <param name="alsoExpected">A status that is no refusal.</param>
    /// <returns>The response, with its body still to be read.</returns>
    /// <exception cref="StoreRefusedException">Waiting will not help.</exception>
    /// <exception cref="UnavailableException">Waiting may help.</exception>
    public async Task<HttpResponseMessage> SendAsync(
        string operation, HttpRequestMessage request, HttpStatusCode? alsoExpected, CancellationToken cancel)
    {
        Telemetry.StoreRequests.Add(1, Telemetry.Tag("operation", operation));
        HttpResponseMessage response = null!;
        await WithTimeoutAsync(
            IdleTimeout + TimeSpan.FromSeconds((request.Content?.Headers.ContentLength ?? 0) / LeastBytesASecond),
            async stop => response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop), cancel);
        if (response.IsSuccessStatusCode || response.StatusCode == alsoExpected)
            return response;
        using (response)
            throw Refusal(operation, response.StatusCode, await ReadXmlAsync(response, cancel));
    }

    /// <summary>For a request that is answered with XML. S3 may send an error even after a status of 200.</summary>
    public async Task<XElement> AskAsync(string operation, HttpRequestMessage request, CancellationToken cancel)
    {
        using var response = await SendAsync(operation, request, alsoExpected: null, cancel);
        var answer = await ReadXmlAsync(response, cancel) ?? throw new UnavailableException("The store's answer is not XML.");
        return answer.Name.LocalName == "Error" ? throw Refusal(operation, HttpStatusCode.BadRequest, answer) : answer;
    }

    /// <summary>A fault in the response counts as an outage; one in the target, such as a full disk, stays what it is.</summary>
    public static async Task ReceiveAsync(HttpResponseMessage response, Stream target, CancellationToken cancel)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(CopyBufferBytes);
        try
        {
            await using var body = await response.Content.ReadAsStreamAsync(cancel);
            for (var count = 1; count > 0;)
            {
                await WithTimeoutAsync(IdleTimeout, async limit => count = await body.ReadAsync(buffer, limit), cancel);
                target.Write(buffer, 0, count);
                Telemetry.StoreBytes.Add(count, Telemetry.Tag("direction", "read"));
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public void Dispose() => _http.Dispose();

    private static Exception Refusal(string operation, HttpStatusCode status, XElement? error)
    {
        var code = ((string?)error?.Descendants().FirstOrDefault(part => part.Name.LocalName == "Code"))?.OnOneLine();
        if (status == HttpStatusCode.InsufficientStorage || code?.Contains("Quota", StringComparison.Ordinal) == true)
            return new JobFailedException(new(ErrorCodes.StorageFull, "The store is full; free some space and try again."));
        var cause = code ?? $"status {(int)status}";
        var server = operation == "assume-role" ? "The store's token service" : "The store";
        // A proxy whose server is away may say 404, but it gives none of S3's codes.
        var isTransient = TransientCodes.Contains(code) || (code is null && status == HttpStatusCode.NotFound)
            || status is HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or HttpStatusCode.TemporaryRedirect
                or (>= HttpStatusCode.InternalServerError and not HttpStatusCode.NotImplemented);
        return isTransient
            ? new UnavailableException($"{server} refused a request ({cause}).")
            : new StoreRefusedException(cause, $"{server} refused a request to {operation} ({cause}).");
    }

    private static async Task WithTimeoutAsync(TimeSpan limit, Func<CancellationToken, Task> call, CancellationToken cancel)
    {
        using var timed = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timed.CancelAfter(limit);
        try
        {
            await call(timed.Token);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            throw new UnavailableException("The store does not answer.", fault);
        }
    }

    private static async Task<XElement?> ReadXmlAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        using var body = new MemoryStream();
        await ReceiveAsync(response, body, cancel);
        try
        {
            // While it joins an upload's parts, a server sends spaces to keep the connection open.
            return XElement.Parse(System.Text.Encoding.UTF8.GetString(body.ToArray()).Trim().TrimStart('\uFEFF'));
        }
        catch (XmlException)
        {
            return null;
        }
    }
}
