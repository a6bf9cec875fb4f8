using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;

namespace Reenact.Client;

/// <summary>Calls a gateway, and waits out its restarts, its outages and a full queue.</summary>
internal sealed class Connection(HttpClient http) : IDisposable
{
    public static TimeSpan UsualPause { get; } = TimeSpan.FromSeconds(1);

    // Longer than a deployment takes.
    public TimeSpan LongestOutage { get; set; } = TimeSpan.FromMinutes(5);

    public bool HasAnswered { get; private set; }

    public static bool IsBroken(Exception fault) =>
        fault is HttpRequestException or HttpIOException or OperationCanceledException
        or IOException { InnerException: SocketException };

    /// <param name="request">Called for each try.</param>
    /// <param name="read">Takes and disposes of a successful response. If the connection breaks, all is repeated.</param>
    /// <param name="limit">For one try.</param>
    public async Task<T> CallAsync<T>(
        Func<HttpRequestMessage> request,
        Func<HttpResponseMessage, CancellationToken, Task<T>> read,
        TimeSpan limit,
        CancellationToken cancel)
    {
        for (var outage = Stopwatch.StartNew(); ;)
        {
            var pause = UsualPause;
            using var timed = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            timed.CancelAfter(limit);
            try
            {
                var response = await http.SendAsync(request(), HttpCompletionOption.ResponseHeadersRead, timed.Token)
                    .ConfigureAwait(false);
                HasAnswered = true;
                if (response.IsSuccessStatusCode)
                    return await read(response, timed.Token).ConfigureAwait(false);
                using var refusal = response;
                if (refusal.StatusCode == HttpStatusCode.TooManyRequests)
                    outage.Restart();
                else if (!IsPassing(refusal.StatusCode) || outage.Elapsed > LongestOutage)
                    throw await ErrorOfAsync(refusal, timed.Token).ConfigureAwait(false);
                pause = refusal.Headers.RetryAfter?.Delta ?? pause;
            }
            catch (Exception fault) when (IsBroken(fault) && !cancel.IsCancellationRequested)
            {
                // A server that has never answered is more likely mistyped than restarting.
                if (!HasAnswered || outage.Elapsed > LongestOutage)
                {
                    var message = $"{http.BaseAddress} does not answer ({fault.GetBaseException().Message}); check the address.";
                    throw new ReenactException(ReenactException.Unavailable, message, cause: fault);
                }
            }
            catch (JsonException)
            {
                throw NoGateway("its answer is not the API's", HttpStatusCode.OK);
            }

            await Task.Delay(pause, cancel).ConfigureAwait(false);
        }
    }

    public ReenactException NoGateway(string sign, HttpStatusCode status) =>
        new(ReenactException.Unavailable, $"{http.BaseAddress} does not work as a Reenact gateway: {sign}.", status);

    public void Dispose() => http.Dispose();

    private static bool IsPassing(HttpStatusCode status) =>
        status is HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;

    private async Task<ReenactException> ErrorOfAsync(HttpResponseMessage response, CancellationToken cancel) =>
        response.Content.Headers.ContentType?.MediaType == "application/problem+json"
        && await response.Content.ReadFromJsonAsync<Problem>(cancel).ConfigureAwait(false) is ({ } code, { } detail)
            ? new(code, detail, response.StatusCode)
            : NoGateway($"it answered with status {(int)response.StatusCode}", response.StatusCode);

    private sealed record Problem(string? Code, string? Detail);
}
