using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Reenact.Client;
using Reenact.Contracts;

namespace Reenact.Lab;

/// <summary>A `reenact serve` of the benchmark's own on a loopback port, with a worker beside it if it uses the broker.</summary>
internal sealed class WarmServer : IAsyncDisposable
{
    private readonly List<(Process Process, Uri Url)> _parts = [];
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly ConcurrentBag<string> _jobs = [];
    private ReenactClient? _client;

    public double Megabytes => Math.Round(Bytes() / 1e6);

    public static async Task<WarmServer> StartAsync(string folder, bool onOneCore, bool usesBroker, CancellationToken cancel)
    {
        var server = new WarmServer();
        try
        {
            if (usesBroker)
                await server.AddAsync(Programs.Reenact(["worker", .. StageNames.InOrder], folder), cancel);
            var start = Programs.Reenact(["serve"], folder, onOneCore);
            foreach (var name in start.Environment.Keys.Where(name =>
                !usesBroker && (name == "REENACT_BROKER" || name.StartsWith("REENACT_S3_", StringComparison.Ordinal))).ToList())
                start.Environment.Remove(name);
            server._client = new(await server.AddAsync(start, cancel));
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public async Task<WarmRun> MakeAsync(string photo, IDictionary<string, string> fields, CancellationToken cancel)
    {
        async Task<(Client.Job, double)> TimeAsync()
        {
            var clock = Stopwatch.StartNew();
            var submitted = await _client!.SubmitAsync(new() { Photo = Upload.FromFile(photo), Fields = fields }, cancel);
            var ended = await _client.WaitAsync(submitted.Id, cancel);
            if (ended.Error is { } error)
                throw new JobFailedException(new(error.Code, error.Message));
            await _client.DownloadAsync(ended.Id, ended.Outputs[0].Name, Stream.Null, cancel);
            return (ended, clock.Elapsed.TotalSeconds);
        }

        var work = TimeAsync();
        var peak = await ProcessMemory.PeakMegabytesAsync(Bytes, work);
        var (job, seconds) = await work;
        _jobs.Add(job.Id);
        return new(seconds, peak, job.Timings);
    }

    public Task DeleteJobsAsync(CancellationToken cancel) => Task.WhenAll(_jobs.Select(id => _client!.DeleteAsync(id, cancel)));

    /// <summary>All that has been read from the store and written to it.</summary>
    public async Task<double> MovedMegabytesAsync(CancellationToken cancel) =>
        (await Task.WhenAll(_parts.Select(part => _http.GetStringAsync(new Uri(part.Url, "metrics"), cancel))))
            .SelectMany(page => page.Split('\n'))
            .Where(line => line.StartsWith("reenact_store_traffic_bytes_total{", StringComparison.Ordinal))
            .Sum(line => double.Parse(line.Split("} ")[1].Split(' ')[0], CultureInfo.InvariantCulture)) / 1e6;

    public async ValueTask DisposeAsync()
    {
        _client?.Dispose();
        _http.Dispose();
        foreach (var (process, _) in _parts)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
            process.Dispose();
        }
    }

    private long Bytes() => _parts.Sum(part => ProcessMemory.TreeBytes(part.Process.Id));

    private async Task<Uri> AddAsync(ProcessStartInfo start, CancellationToken cancel)
    {
        Uri url;
        using (var listener = new TcpListener(IPAddress.Loopback, 0))
        {
            listener.Start();
            url = new($"http://{listener.LocalEndpoint}/");
        }

        start.ArgumentList.Add($"--urls={url.AbsoluteUri.TrimEnd('/')}");
        var process = Process.Start(start)!;
        _parts.Add((process, url));
        var lastWords = "";
        process.ErrorDataReceived += (_, line) => lastWords = line.Data ?? lastWords;
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
        while (!process.HasExited)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(200), cancel);
            try
            {
                using var answer = await _http.GetAsync(new Uri(url, "readyz"), cancel);
                if (answer.IsSuccessStatusCode)
                    return url;
            }
            catch (HttpRequestException)
            {
                // It is not listening yet.
            }
        }

        throw new JobFailedException(new(ErrorCodes.Internal, $"The benchmark's server did not start: {lastWords}"));
    }
}
