namespace Reenact.Service.Tests;

/// <summary>One embedded server for many tests, each of which takes a key of its own and so sees only its own jobs.</summary>
public sealed class KeyedServer : IAsyncLifetime
{
    public const int MostWaitingJobs = 3;

    private int _keysTaken;

    internal Site Site { get; private set; } = null!;

    internal Running Process { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Site = await new Site().PrepareAsync();
        Site.Settings["REENACT_API_KEYS"] = string.Join(", ", Enumerable.Range(1, 50).Select(number => $"key-{number}"));
        Site.Settings["REENACT_MAX_WAITING_JOBS"] = $"{MostWaitingJobs}";
        Site.Settings["REENACT_WEBHOOK_ALLOW"] = "127.0.0.1";
        Process = await Site.Serve().ReadyAsync();
    }

    public async Task DisposeAsync() => await Site.DisposeAsync();

    internal async Task<Api> NewUserAsync()
    {
        var key = $"key-{Interlocked.Increment(ref _keysTaken)}";
        await KnownAvatar.CacheAsync(Site.Store, key);
        return new(Site.Api.Url, key);
    }
}

/// <summary>These tests hold up the server's one FFmpeg, so they run one at a time.</summary>
[CollectionDefinition(nameof(KeyedServer))]
public sealed class SharedServer : ICollectionFixture<KeyedServer>;
