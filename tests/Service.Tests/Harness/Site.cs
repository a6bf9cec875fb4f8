using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>One installation: its settings, its store, and the processes that a test starts, all gone at the end.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly TestFolder _folder = new();
    private readonly List<Running> _processes = [];
    private readonly List<Api> _users = [];
    private readonly Cluster? _cluster;

    /// <summary>An embedded server's, with a folder as the store.</summary>
    public Site()
    {
        Api = new($"http://127.0.0.1:{Cluster.FreePorts(1)}");
        Store = new FolderStore(Data);
        Settings = new()
        {
            ["REENACT_DATA"] = Data,
            ["TMPDIR"] = Directory.CreateDirectory(_folder.PathOf("tmp")).FullName,
            ["PATH"] = FFmpeg.Path,
            // Tests wait for the line of a single message.
            ["REENACT_LOG"] = "debug",
        };
    }

    /// <summary>A distributed one, with a bucket of its own.</summary>
    public Site(Cluster cluster) : this()
    {
        _cluster = cluster;
        foreach (var (name, value) in cluster.Settings)
            Settings[name] = value;
        Settings["REENACT_S3_BUCKET"] = $"test-{Guid.NewGuid():N}";
        Store = new S3Store(S3Settings.From(new(Settings.GetValueOrDefault))!);
        Relay = new(new(Settings["REENACT_S3_URL"]));
        Settings["REENACT_S3_URL"] = Relay.Url;
    }

    /// <summary>Read as each process is started.</summary>
    public Dictionary<string, string> Settings { get; }

    public string Data => _folder.PathOf("data");

    public IArtifactStore Store { get; }

    /// <summary>Stands between a distributed site's processes and the S3 server.</summary>
    public StoreRelay Relay { get; } = null!;

    public RiggedFFmpeg FFmpeg { get; } = new();

    /// <summary>Sends no key.</summary>
    public Api Api { get; }

    /// <summary>For measuring: processes started from now on go straight to the S3 server.</summary>
    public Site WithoutRelay()
    {
        Settings["REENACT_S3_URL"] = _cluster!.Settings["REENACT_S3_URL"];
        return this;
    }

    public string PathOf(string name) => _folder.PathOf(name);

    /// <summary>Spares the first job its fit, and clears away what earlier tests left in the queues.</summary>
    public async Task<Site> PrepareAsync()
    {
        if (_cluster is not null)
        {
            await ((S3Store)Store).PrepareAsync(default);
            await new RabbitBroker(new(Settings["REENACT_BROKER"])).DeclareAsync(default);
            await OnChannelAsync(async channel =>
            {
                foreach (var stage in Queues.MessagesByStage.Keys)
                {
                    for (var lane = 0; lane < Queues.LanesOf(stage); lane++)
                        await channel.QueuePurgeAsync(Queues.Of(stage, lane));
                }

                return await channel.QueuePurgeAsync(Queues.Parked);
            });
        }

        await KnownAvatar.CacheAsync(Store);
        return this;
    }

    /// <summary>Gives the server these keys, each of which knows the sample photo.</summary>
    public async Task<Api[]> WithKeysAsync(params string[] keys)
    {
        Settings["REENACT_API_KEYS"] = string.Join(',', keys);
        foreach (var key in keys)
            await KnownAvatar.CacheAsync(Store, key);
        _users.AddRange(keys.Select(key => new Api(Api.Url, key)));
        return [.. _users[^keys.Length..]];
    }

    public Running Serve(params string[] wrapper) => Start(["serve", "--urls", Api.Url], wrapper);

    public Running Work(params string[] arguments) => Start(["worker", .. arguments]);

    public Running Start(string[] arguments, params string[] wrapper)
    {
        _processes.Add(new(Running.Command(Settings, arguments, wrapper)));
        return _processes[^1];
    }

    public Task<Finished> RunAsync(params string[] arguments) => Finished.RunAsync(Running.Command(Settings, arguments));

    public async Task<string[]> KeysAsync(string prefix) =>
        [.. (await Store.ListAsync(prefix, default)).Select(stored => stored.Key)];

    public async Task<T> OnChannelAsync<T>(Func<RabbitMQ.Client.IChannel, Task<T>> act)
    {
        await using var connection = await _cluster!.ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        return await act(channel);
    }

    public Task<uint> WaitingAsync(string stage) => OnChannelAsync(channel => channel.MessageCountAsync(Queues.Of(stage)));

    public async ValueTask DisposeAsync()
    {
        FFmpeg.Release();
        foreach (var process in _processes)
            await process.DisposeAsync();
        foreach (var part in (object?[])[Api, .. _users, Relay, Store, FFmpeg, _folder])
            (part as IDisposable)?.Dispose();
    }
}
