using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Reenact.Client;

/// <summary>
/// A client of one gateway, safe to share between threads. Calls wait out restarts, outages and a full queue, and throw
/// <see cref="ReenactException"/> for a refusal. A job that fails is not an exception: read its <see cref="Job.Error"/>.
/// </summary>
public sealed class ReenactClient : IDisposable
{
    // An event stream repeats itself four times a minute, so this also notices one that has died.
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestTransfer = TimeSpan.FromHours(2);

    private readonly Connection _connection;

    /// <param name="server">Such as <c>http://127.0.0.1:8080</c>. It may have a path.</param>
    /// <param name="apiKey">Null for a server without keys.</param>
    /// <param name="handler">Your own, which the client does not dispose of.</param>
    public ReenactClient(Uri server, string? apiKey = null, HttpMessageHandler? handler = null)
    {
        if (server is not { IsAbsoluteUri: true, Scheme: "http" or "https" })
            throw new ArgumentException("The server's address must start with http:// or https://.", nameof(server));
        var transport = handler ?? new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(15),
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            UseProxy = !server.IsLoopback,
        };
        _connection = new(new(transport, disposeHandler: handler is null)
        {
            BaseAddress = new($"{server.GetLeftPart(UriPartial.Path).TrimEnd('/')}/"),
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { Authorization = string.IsNullOrEmpty(apiKey) ? null : new("Bearer", apiKey) },
        });
    }

    /// <summary>How long a call waits for a server that has answered before. By default five minutes.</summary>
    public TimeSpan LongestOutage
    {
        get => _connection.LongestOutage;
        init => _connection.LongestOutage = value;
    }

    /// <returns>The job, which is stored by then and has not usually started.</returns>
    public Task<Job> SubmitAsync(JobRequest request, CancellationToken cancel = default) =>
        PostAsync<Job>("v1/jobs", request, cancel);

    /// <summary>Submits a new job with an earlier one's photo, files and options, but for what the changes give.</summary>
    public Task<Job> RemakeAsync(string id, JobRequest changes, CancellationToken cancel = default) =>
        PostAsync<Job>($"{PathOf(id)}/remake", changes, cancel);

    public Task<Job> GetAsync(string id, CancellationToken cancel = default) =>
        CallAsync<Job>(HttpMethod.Get, PathOf(id), cancel);

    /// <summary>The job now and as it changes, through broken connections. The last one has ended.</summary>
    public async IAsyncEnumerable<Job> FollowAsync(string id, [EnumeratorCancellation] CancellationToken cancel = default)
    {
        while (true)
        {
            using var response = await _connection.CallAsync(
                () => new(HttpMethod.Get, $"{PathOf(id)}/events"), (opened, _) => Task.FromResult(opened), LongestAnswer, cancel)
                .ConfigureAwait(false);
            if (response.Content.Headers.ContentType?.MediaType != "text/event-stream")
                throw _connection.NoGateway("its answer is not a stream of events", response.StatusCode);
            using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            var events = SseParser.Create(await response.Content.ReadAsStreamAsync(cancel).ConfigureAwait(false))
                .EnumerateAsync(silence.Token).GetAsyncEnumerator(silence.Token);
            await using var closing = events.ConfigureAwait(false);
            while (await NextAsync(events, silence, cancel).ConfigureAwait(false) is { } job)
            {
                yield return job;
                if (job.HasEnded)
                    yield break;
            }

            await Task.Delay(Connection.UsualPause, cancel).ConfigureAwait(false);
        }
    }

    /// <returns>The job once it has succeeded, failed or been canceled.</returns>
    public Task<Job> WaitAsync(string id, CancellationToken cancel = default) =>
        FollowAsync(id, cancel).LastAsync(cancel).AsTask();

    /// <summary>Writes an output to a stream, which need not be seekable.</summary>
    /// <param name="name">A <see cref="JobOutput.Name"/>, such as <c>video.mp4</c>.</param>
    public Task DownloadAsync(string id, string name, Stream target, CancellationToken cancel = default)
    {
        var (path, written) = ($"{PathOf(id)}/outputs/{Escaped(name)}", 0L);
        return _connection.CallAsync(() => new(HttpMethod.Get, path), async (response, limit) =>
        {
            using var owned = response;
            var content = await response.Content.ReadAsStreamAsync(limit).ConfigureAwait(false);
            var buffer = new byte[1 << 16];
            // After a broken connection the file comes again from its start, and what was written already is passed over.
            for (var read = 0L; await content.ReadAsync(buffer, limit).ConfigureAwait(false) is > 0 and var count; read += count)
            {
                var fresh = buffer.AsMemory((int)Math.Min(written - read, count)..count);
                await WriteAsync(target, fresh, limit).ConfigureAwait(false);
                written += fresh.Length;
            }

            return written;
        }, LongestTransfer, cancel);
    }

    /// <summary>Writes an output to a file, which appears or is replaced only once it is whole.</summary>
    /// <param name="name">A <see cref="JobOutput.Name"/>, such as <c>video.mp4</c>.</param>
    public async Task DownloadAsync(string id, string name, string path, CancellationToken cancel = default)
    {
        var partial = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $".{Guid.NewGuid():N}.partial");
        try
        {
            using (var file = File.Create(partial))
                await DownloadAsync(id, name, file, cancel).ConfigureAwait(false);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>This key's jobs, newest first. Pages are fetched as they are needed.</summary>
    public async IAsyncEnumerable<Job> ListAsync(
        JobStatus? status = null, [EnumeratorCancellation] CancellationToken cancel = default)
    {
        for (var cursor = ""; cursor is not null;)
        {
            var path = $"v1/jobs?status={status?.ToString().ToLowerInvariant()}&cursor={cursor}";
            (var jobs, cursor) = await CallAsync<Page>(HttpMethod.Get, path, cancel).ConfigureAwait(false);
            foreach (var job in jobs)
                yield return job;
        }
    }

    public Task<Job> CancelAsync(string id, CancellationToken cancel = default) =>
        CallAsync<Job>(HttpMethod.Post, $"{PathOf(id)}/cancel", cancel);

    /// <summary>Starts a failed or canceled job again, keeping its finished stages.</summary>
    public Task<Job> RetryAsync(string id, CancellationToken cancel = default) =>
        CallAsync<Job>(HttpMethod.Post, $"{PathOf(id)}/retry", cancel);

    /// <summary>Removes the job, its photo and all that was made from it.</summary>
    public Task DeleteAsync(string id, CancellationToken cancel = default) => RemoveAsync(PathOf(id), cancel);

    /// <summary>Keeps a person on the server until they are deleted, and waits until they are ready or have failed.</summary>
    /// <param name="request">Only its photo, and the options that shape an avatar, such as <c>person</c> or
    /// <c>garment</c>.</param>
    public async Task<Avatar> SaveAvatarAsync(string name, JobRequest request, CancellationToken cancel = default)
    {
        request = request with { Fields = new Dictionary<string, string>(request.Fields) { ["name"] = name } };
        var avatar = await PostAsync<Avatar>("v1/avatars", request, cancel).ConfigureAwait(false);
        while (avatar.Status == AvatarStatus.Processing)
        {
            await Task.Delay(Connection.UsualPause, cancel).ConfigureAwait(false);
            avatar = await GetAvatarAsync(avatar.Id, cancel).ConfigureAwait(false);
        }

        return avatar;
    }

    public Task<Avatar> GetAvatarAsync(string id, CancellationToken cancel = default) =>
        CallAsync<Avatar>(HttpMethod.Get, $"v1/avatars/{Escaped(id)}", cancel);

    /// <summary>This key's saved avatars, newest first.</summary>
    public async IAsyncEnumerable<Avatar> ListAvatarsAsync([EnumeratorCancellation] CancellationToken cancel = default)
    {
        for (var cursor = ""; cursor is not null;)
        {
            (var avatars, cursor) =
                await CallAsync<AvatarPage>(HttpMethod.Get, $"v1/avatars?cursor={cursor}", cancel).ConfigureAwait(false);
            foreach (var avatar in avatars)
                yield return avatar;
        }
    }

    /// <summary>Removes a saved avatar and its photo. Jobs that were made with it keep their own copies.</summary>
    public Task DeleteAvatarAsync(string id, CancellationToken cancel = default) =>
        RemoveAsync($"v1/avatars/{Escaped(id)}", cancel);

    public Task<IReadOnlyList<ActionInfo>> GetActionsAsync(CancellationToken cancel = default) =>
        CallAsync<IReadOnlyList<ActionInfo>>(HttpMethod.Get, "v1/actions", cancel);

    /// <summary>What <see cref="Webhooks.Verify"/> needs. It stays the same for a key.</summary>
    public async Task<string> GetWebhookSecretAsync(CancellationToken cancel = default) =>
        (await CallAsync<WebhookSecret>(HttpMethod.Get, "v1/webhook-secret", cancel).ConfigureAwait(false)).Secret;

    public void Dispose() => _connection.Dispose();

    private static string PathOf(string id) => $"v1/jobs/{Escaped(id)}";

    /// <summary>Keeps an id or a name from leading to another route.</summary>
    private static string Escaped(string part) => part.Trim('.').Length > 0
        ? Uri.EscapeDataString(part)
        : throw new ArgumentException("A job's id and an output's name cannot be empty.", nameof(part));

    private static async Task<T> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancel)
    {
        using (response)
            return await response.Content.ReadFromJsonAsync<T>(cancel).ConfigureAwait(false) ?? throw new JsonException();
    }

    /// <summary>A target that is itself a connection may break too, and fetching the file again would not mend that.</summary>
    private static async Task WriteAsync(Stream target, ReadOnlyMemory<byte> bytes, CancellationToken cancel)
    {
        try
        {
            await target.WriteAsync(bytes, cancel).ConfigureAwait(false);
        }
        catch (Exception fault) when (Connection.IsBroken(fault) && !cancel.IsCancellationRequested)
        {
            throw new IOException("The download's target could not be written to.", fault);
        }
    }

    /// <returns>Null if the stream has ended, broken or fallen silent.</returns>
    private static async Task<Job?> NextAsync(
        IAsyncEnumerator<SseItem<string>> events, CancellationTokenSource silence, CancellationToken cancel)
    {
        try
        {
            silence.CancelAfter(LongestAnswer);
            return await events.MoveNextAsync().ConfigureAwait(false)
                ? JsonSerializer.Deserialize<Job>(events.Current.Data, JsonSerializerOptions.Web)
                : null;
        }
        catch (Exception fault) when (Connection.IsBroken(fault) && !cancel.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task<T> PostAsync<T>(string path, JobRequest request, CancellationToken cancel)
    {
        // Once the gateway has answered, a broken upload is taken for a passing fault.
        if (!_connection.HasAnswered)
            await GetActionsAsync(cancel).ConfigureAwait(false);
        var key = request.IdempotencyKey ?? Guid.NewGuid().ToString();
        return await _connection.CallAsync(
            () => new(HttpMethod.Post, path)
            {
                Content = request.ToForm(),
                Headers = { { "Idempotency-Key", key }, { "Expect", "100-continue" } },
            },
            ReadAsync<T>, LongestTransfer, cancel).ConfigureAwait(false);
    }

    private Task<bool> RemoveAsync(string path, CancellationToken cancel) => _connection.CallAsync(
        () => new(HttpMethod.Delete, path),
        (response, _) =>
        {
            response.Dispose();
            return Task.FromResult(true);
        },
        LongestAnswer, cancel);

    private Task<T> CallAsync<T>(HttpMethod method, string path, CancellationToken cancel) =>
        _connection.CallAsync(() => new(method, path), ReadAsync<T>, LongestAnswer, cancel);

    private sealed record Page(IReadOnlyList<Job> Jobs, string? NextCursor);

    private sealed record AvatarPage(IReadOnlyList<Avatar> Avatars, string? NextCursor);

    private sealed record WebhookSecret(string Secret);
}
