using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>What every store must do.</summary>
public abstract class StoreContract
{
    private protected abstract IArtifactStore Store { get; }

    /// <summary>Changes an object's stored bytes behind the store's back.</summary>
    private protected abstract Task RewriteAsync(string key, Func<byte[], byte[]> change);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(20 << 20)]
    public async Task Of_racing_writers_exactly_one_wins_and_its_bytes_are_kept(int length)
    {
        byte[] Content(int writer) => [.. Enumerable.Repeat((byte)writer, length)];

        var won = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(writer => Task.Run(() => Store.CreateAsync("a/b", Content(writer), default))));

        Assert.Single(won, isWinner => isWinner);
        Assert.False(await Store.CreateAsync("a/b", [9], default));
        var stored = await Store.ReadBytesAsync("a/b", default);
        Assert.True(stored.AsSpan().SequenceEqual(Content(Array.IndexOf(won, true))));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    [InlineData(400_000)]
    public async Task A_write_that_lost_does_not_spoil_the_next_request(int length)
    {
        await Store.CreateAsync("a/b", [1], default);

        for (var round = 0; round < 100; round++)
        {
            Assert.False(await Store.CreateAsync("a/b", new byte[length], default));
            Assert.True(await Store.ExistsAsync("a/b", default));
        }
    }

    [Fact]
    public async Task An_unfinished_write_is_invisible_and_leaves_nothing_if_it_fails()
    {
        await Assert.ThrowsAsync<TimeoutException>(() => Store.CreateAsync("a/b", async stream =>
        {
            stream.Write(new byte[100_000]);
            Assert.False(await Store.ExistsAsync("a/b", default));
            Assert.Empty(await Store.ListAsync("a/", default));
            throw new TimeoutException();
        }, default));

        Assert.Empty(await Store.ListAsync("a/", default));
    }

    [Fact]
    public async Task A_flipped_bit_or_a_cut_is_told_from_a_missing_object()
    {
        Func<byte[], byte[]>[] damages = [Tampering.FlipLastBit, bytes => bytes[..^1], _ => []];
        foreach (var (index, damage) in damages.Index())
        {
            await Store.CreateAsync($"a/{index}", [1, 2, 3], default);
            await RewriteAsync($"a/{index}", damage);

            Assert.True(await Store.ExistsAsync($"a/{index}", default));
            Assert.True((await Assert.ThrowsAsync<ArtifactLostException>(() => Store.OpenAsync($"a/{index}", default))).Damaged);
        }

        var lost = await Assert.ThrowsAsync<ArtifactLostException>(() => Store.OpenAsync("no/such", default));
        Assert.Equal(("no/such", false), (lost.Key, lost.Damaged));
        await Assert.ThrowsAsync<ArtifactLostException>(() => Store.OpenFromAsync("no/such", 0, default));
    }

    [Fact]
    public async Task A_part_is_read_from_any_offset()
    {
        await Store.CreateAsync("a/b", [1, 2, 3, 4], default);

        await using var part = await Store.OpenFromAsync("a/b", 2, default);
        using var read = new MemoryStream();
        await part.CopyToAsync(read);

        Assert.Equal([3, 4], read.ToArray());
    }

    [Fact]
    public async Task Listing_and_deleting_keep_to_their_prefix()
    {
        await Store.CreateAsync("jobs/1/z", [1], default);
        await Store.CreateAsync("jobs/1/deep/a", [1, 2], default);
        await Store.CreateAsync("jobs/10/a", [], default);

        var listed = await Store.ListAsync("jobs/1/", default);
        await Store.DeleteAllAsync("jobs/1/", default);
        await Store.DeleteAllAsync("jobs/1/", default);
        await Store.DeleteAsync("jobs/1/z", default);

        Assert.Equal([("jobs/1/deep/a", 2L), ("jobs/1/z", 1L)], listed.Select(stored => (stored.Key, stored.Bytes)));
        Assert.All(
            listed, stored => Assert.InRange(DateTimeOffset.UtcNow - stored.WrittenAt, TimeSpan.FromSeconds(-1), Patience.Limit));
        Assert.Equal(["jobs/10/a"], (await Store.ListAsync("jobs/", default)).Select(stored => stored.Key));
    }

    [Fact]
    public async Task A_listing_is_in_order_from_any_key_and_past_a_servers_page()
    {
        string[] keys = [.. Enumerable.Range(0, 1010).Select(number => $"list/{number:D4}.a")];
        await Parallel.ForEachAsync(keys.Reverse(), async (key, cancel) => await Store.CreateAsync(key, [], cancel));

        Assert.Equal(keys, (await Store.ListAsync("list/", default)).Select(stored => stored.Key));
        Assert.Equal(keys[8..11], (await Store.ListAsync("list/", keys[7], 3, default)).Select(stored => stored.Key));
        Assert.Equal(keys[^2..], (await Store.ListAsync("list/", "list/1007z", 5, default)).Select(stored => stored.Key));
    }

    [Theory]
    [InlineData("../outside")]
    [InlineData("/outside")]
    [InlineData("a//b")]
    [InlineData("a?b")]
    [InlineData("")]
    public async Task A_key_cannot_leave_the_store(string key) =>
        await Assert.ThrowsAsync<ArgumentException>(() => Store.CreateAsync(key, [], default));
}

public sealed class FolderStoreContract : StoreContract, IDisposable
{
    private readonly TestFolder _folder = new();

    private protected override IArtifactStore Store => new FolderStore(_folder.Root);

    public void Dispose() => _folder.Dispose();

    private protected override Task RewriteAsync(string key, Func<byte[], byte[]> change) =>
        File.WriteAllBytesAsync(_folder.PathOf(key), change(File.ReadAllBytes(_folder.PathOf(key))));
}

[Collection(nameof(Cluster))]
public sealed class S3StoreContract : StoreContract, IAsyncLifetime, IDisposable
{
    private readonly S3Settings _settings;
    private readonly S3Store _store;

    public S3StoreContract(Cluster cluster)
    {
        _settings = S3Settings.From(new(cluster.Settings.GetValueOrDefault))! with { Bucket = $"test-{Guid.NewGuid():N}" };
        // The least that S3 allows, so that the largest objects here go in parts.
        _store = new(_settings, partBytes: 5 << 20);
    }

    private protected override IArtifactStore Store => _store;

    public Task InitializeAsync() => _store.PrepareAsync(default);

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _store.Dispose();

    [Theory]
    [InlineData("server")]
    [InlineData("proxy")]
    [InlineData("bucket")]
    [InlineData("secret")]
    public async Task Trouble_with_the_server_never_passes_for_a_missing_object_or_a_finished_write(string wrong)
    {
        await using var proxy = await Receiver.StartAsync();
        proxy.Answer = wrong == "server" ? response => response.HttpContext.Abort() : response => response.StatusCode = 503;
        using var store = new S3Store(wrong switch
        {
            "bucket" => _settings with { Bucket = "no-such-bucket" },
            "secret" => _settings with { SecretKey = "wrong" },
            _ => _settings with { Url = new(proxy.Url) },
        });

        var expected = wrong is "server" or "proxy" ? typeof(UnavailableException) : typeof(StoreRefusedException);
        await Assert.ThrowsAsync(expected, () => store.ExistsAsync("a/b", default));
        await Assert.ThrowsAsync(expected, () => store.OpenAsync("a/b", default));
        await Assert.ThrowsAsync(expected, () => store.ListAsync("a/", default));
        await Assert.ThrowsAsync(expected, () => store.CreateAsync("a/b", [1], default));
        await Assert.ThrowsAsync(expected, () => store.DeleteAsync("a/b", default));
    }

    [Fact]
    public async Task A_write_asks_before_it_sends_its_body()
    {
        await using var server = await Receiver.StartAsync();
        server.Answer = response => response.StatusCode = 412;
        using var store = new S3Store(_settings with { Url = new(server.Url) });

        Assert.False(await store.CreateAsync("a/b", [1], default));
        Assert.Equal("100-continue", Assert.Single(server.Received).Headers["expect"]);
    }

    [Fact]
    public async Task An_upload_in_parts_keeps_every_byte_and_one_that_breaks_off_goes_with_its_prefix()
    {
        using var relay = new StoreRelay(_settings.Url);
        using var store = new S3Store(_settings with { Url = new(relay.Url) }, partBytes: 5 << 20);
        var content = System.Security.Cryptography.RandomNumberGenerator.GetBytes(12 << 20);

        Assert.True(await store.CreateAsync("a/whole", content, default));
        Assert.Equal(3, relay.Requests.Count(request => request.Line.Contains("partNumber=")));
        Assert.True((await store.ReadBytesAsync("a/whole", default)).AsSpan().SequenceEqual(content));

        // The writer is held at its first part, as if it had been killed.
        var held = relay.HoldWrite(@"/a/cut\?");
        var writing = store.CreateAsync("a/cut", content, default);
        await held.CaughtAsync();
        Assert.Equal(["a/whole"], (await _store.ListAsync("a/", default)).Select(stored => stored.Key));
        await _store.DeleteAllAsync("a/", default);
        held.Release();
        await Assert.ThrowsAsync<UnavailableException>(() => writing);
        Assert.Empty(await _store.ListAsync("a/", default));
    }

    [LongFact]
    public async Task An_object_of_over_5_GiB_is_stored_once()
    {
        const long Length = (5L << 30) + 1000;
        using var store = new S3Store(_settings);

        Assert.True(await store.CreateAsync("a/huge", file =>
        {
            file.Position += Length - 1;
            file.WriteByte(7);
            return Task.CompletedTask;
        }, default));

        Assert.Equal(Length, Assert.Single(await store.ListAsync("a/", default)).Bytes);
        await using (var end = await store.OpenFromAsync("a/huge", Length - 1, default))
            Assert.Equal(7, end.ReadByte());
        await store.DeleteAllAsync("a/", default);
    }

    private protected override Task RewriteAsync(string key, Func<byte[], byte[]> change) => _settings.RewriteAsync(key, change);
}
