using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Reenact.Service.Tests;

/// <summary>Passes connections on to the S3 server. It records requests, and can hold one, to catch a process mid-work.</summary>
internal sealed partial class StoreRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentBag<Trap> _traps = [];
    private readonly int _port;

    public StoreRelay(Uri server)
    {
        _port = server.Port;
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Url => $"http://{_listener.LocalEndpoint}";

    public ConcurrentQueue<Request> Requests { get; } = [];

    /// <summary>Holds the next write whose key matches.</summary>
    public Trap HoldWrite(string keyPattern)
    {
        var trap = new Trap(new($"^PUT [^?]*{keyPattern}"));
        _traps.Add(trap);
        return trap;
    }

    /// <summary>Writes whose keys match are answered as a bucket's policy would deny them.</summary>
    public Regex? Denies { get; set; }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(_stop.Token));
    }

    private async Task RelayAsync(TcpClient client)
    {
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        using (client)
        {
            await server.ConnectAsync(IPAddress.Loopback, _port, _stop.Token);
            Request? current = null;
            await Task.WhenAny(
                PumpAsync(client, server, async bytes =>
                {
                    if (RequestLine().Match(System.Text.Encoding.Latin1.GetString(bytes.Span[..Math.Min(bytes.Length, 2000)]))
                        is not { Success: true } line)
                        return;
                    Requests.Enqueue(current = new(Uri.UnescapeDataString(line.Value)));
                    if (line.Groups[1].Value == "PUT" && Denies?.IsMatch(current.Line) == true)
                        await DenyAsync(client);
                    foreach (var trap in _traps)
                        await trap.PassAsync(current.Line);
                }),
                PumpAsync(server, client, bytes =>
                {
                    current?.AnswerBytes += bytes.Length;
                    return Task.CompletedTask;
                }));
        }
    }

    private static async Task DenyAsync(TcpClient client)
    {
        const string Body = "<Error><Code>AccessDenied</Code></Error>";
        await client.GetStream().WriteAsync(System.Text.Encoding.ASCII.GetBytes(
            $"HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: {Body.Length}\r\n\r\n{Body}"));
        await client.GetStream().CopyToAsync(Stream.Null);
        throw new OperationCanceledException();
    }

    private async Task PumpAsync(TcpClient from, TcpClient to, Func<ReadOnlyMemory<byte>, Task> see)
    {
        var buffer = new byte[1 << 16];
        while (await from.GetStream().ReadAsync(buffer, _stop.Token) is > 0 and var count)
        {
            await see(buffer.AsMemory(0, count));
            await to.GetStream().WriteAsync(buffer.AsMemory(0, count), _stop.Token);
        }
    }

    [GeneratedRegex(@"\A(GET|PUT|DELETE|HEAD|POST) /\S*(?= HTTP/1)")]
    private static partial Regex RequestLine();

    public sealed record Request(string Line)
    {
        public long AnswerBytes { get; set; }
    }

    public sealed class Trap(Regex pattern)
    {
        private readonly TaskCompletionSource<string> _caught = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly TaskCompletionSource _fate = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task CaughtAsync() => _caught.Task.WaitAsync(Patience.Limit);

        public void Release() => _fate.SetResult();

        /// <summary>Breaks the connection, so the write never happens.</summary>
        public void Drop() => _fate.SetCanceled();

        public Task PassAsync(string request)
        {
            if (_fate.Task.IsCompleted || !pattern.IsMatch(request))
                return Task.CompletedTask;
            // A writer that tires of waiting tries again, and is held again.
            var path = request.Split('?')[0];
            _caught.TrySetResult(path);
            return _caught.Task.Result == path ? _fate.Task : Task.CompletedTask;
        }
    }
}
