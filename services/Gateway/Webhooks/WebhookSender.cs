using System.Globalization;
using System.Net;
using System.Net.Sockets;
using StandardWebhooks;

namespace Reenact.Gateway;

/// <summary>Posts one signed message, as the Standard Webhooks specification describes.</summary>
internal sealed class WebhookSender(SsrfGuard guard) : IDisposable
{
    public static TimeSpan RequestTimeout { get; } = TimeSpan.FromSeconds(15);

    // A redirect or a proxy would bypass the SSRF guard.
    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        ConnectCallback = (connection, cancel) => ConnectAsync(connection.DnsEndPoint, guard, cancel),
    })
    { Timeout = RequestTimeout };

    /// <returns>The receiver's status, or null if there was no answer; and words for the log.</returns>
    public async Task<(HttpStatusCode? Status, string Result)> SendAsync(
        Uri url, string id, string json, byte[] secret, CancellationToken cancel)
    {
        var now = DateTimeOffset.UtcNow;
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(json, System.Text.Encoding.UTF8, "application/json"),
            Headers =
            {
                { "user-agent", "Reenact" },
                { "webhook-id", id },
                { "webhook-timestamp", now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture) },
                { "webhook-signature", new StandardWebhook(secret).Sign(id, now, json) },
            },
        };
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            return (response.StatusCode, $"status {(int)response.StatusCode}");
        }
        catch (Exception fault)
            when (fault is HttpRequestException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            return (null, fault.Message);
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>Connects to the very addresses that were checked, which defeats DNS rebinding.</summary>
    private static async ValueTask<Stream> ConnectAsync(DnsEndPoint host, SsrfGuard guard, CancellationToken cancel)
    {
        var allowed = Array.FindAll(await Dns.GetHostAddressesAsync(host.Host, cancel), guard.Allows);
        if (allowed.Length == 0)
            throw new HttpRequestException("The host has only private addresses, which REENACT_WEBHOOK_ALLOW does not list.");
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(allowed, host.Port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
