using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Gateway;

namespace Reenact.Cli;

/// <summary>Calls a gateway, and waits out its restarts, its outages and a full queue.</summary>
internal sealed class GatewayClient : IDisposable
{
    // Longer than a deployment takes.
    private static readonly TimeSpan LongestOutage = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan UsualPause = TimeSpan.FromSeconds(1);

    private readonly HttpClient _http;
    private bool _hasAnswered;

    public GatewayClient(string server, string? key)
    {
        if (!Uri.TryCreate($"{server.TrimEnd('/')}/", UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new BadInputException(
                ErrorCodes.InvalidOption, $"--server must be a URL such as {GatewayServer.UsualUrl}, not {server.Quoted()}.");
        }

        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(15),
            UseProxy = !url.IsLoopback,
        };
        _http = new(handler) { BaseAddress = url, Timeout = Timeout.InfiniteTimeSpan };
        _http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
    }

    /// <param name="request">Called for each try.</param>
    /// <param name="read">Takes a successful response. If the connection breaks meanwhile, the request is made again.</param>
    /// <param name="limit">For one try.</param>
    public async Task<T> CallAsync<T>(
        Func<HttpRequestMessage> request,
        Func<HttpContent, CancellationToken, Task<T>> read,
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
                using var response = await _http.SendAsync(request(), HttpCompletionOption.ResponseHeadersRead, timed.Token);
                _hasAnswered = true;
                if (response.IsSuccessStatusCode)
                    return await read(response.Content, timed.Token);
                if (response.StatusCode == HttpStatusCode.TooManyRequests)
                    outage.Restart();
                else if (!IsPassing(response.StatusCode) || outage.Elapsed > LongestOutage)
                    throw new JobFailedException(await ErrorOfAsync(response, timed.Token));
                pause = response.Headers.RetryAfter?.Delta ?? pause;
            }
            catch (Exception fault) when (IsConnection(fault) && !cancel.IsCancellationRequested)
            {
                // A server that has never answered is more likely mistyped than restarting.
                if (!_hasAnswered || outage.Elapsed > LongestOutage)
                    throw new UnavailableException(
                        $"{_http.BaseAddress} does not answer ({fault.GetBaseException().Message}); check --server.");
            }
            catch (JsonException)
            {
                throw new JobFailedException(NoGateway("its answer is not a job"));
            }

            await Task.Delay(pause, cancel);
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool IsPassing(HttpStatusCode status) =>
        status is HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout;

    private static bool IsConnection(Exception fault) =>
        fault is HttpRequestException or HttpIOException or OperationCanceledException
        or IOException { InnerException: System.Net.Sockets.SocketException };

    private async Task<JobError> ErrorOfAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        if (response.StatusCode == HttpStatusCode.Unauthorized)
            return new(ErrorCodes.InvalidSetting, $"{_http.BaseAddress} needs one of its API keys; put it in REENACT_API_KEY.");
        return response.Content.Headers.ContentType?.MediaType == Problems.ContentType
            && await response.Content.ReadFromJsonAsync<Problem>(cancel) is { Code: { } code, Detail: { } detail }
                ? new(code, detail)
                : NoGateway($"it answered with status {(int)response.StatusCode}");
    }

    private JobError NoGateway(string sign) =>
        new(ErrorCodes.Unavailable, $"{_http.BaseAddress} does not work as a Reenact gateway: {sign}.");
}
