using CsCheck;
using Reenact.Contracts;

namespace Reenact.Hosting.Tests;

/// <summary>What is particular to the folder. The service's tests hold it to the contract that all stores share.</summary>
public sealed class FolderStoreTests : IDisposable
{
    private readonly TestFolder _folder = new();
    private readonly FolderStore _store;

    public FolderStoreTests() => _store = new(_folder.Root);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task An_object_is_written_once()
    {
        Assert.True(await _store.CreateAsync("a/b", [1, 2, 3], default));
        Assert.False(await _store.CreateAsync("a/b", [4], default));

        Assert.Equal([1, 2, 3], await _store.ReadBytesAsync("a/b", default));
        Assert.Equal(["a/b"], _folder.Files());
    }

    [Fact]
    public async Task Of_racing_writers_exactly_one_wins_and_its_bytes_are_kept()
    {
        const int writers = 4;
        for (var round = 0; round < 50; round++)
        {
            using var allWritten = new Barrier(writers);
            var key = $"race/{round}";
            var won = await Task.WhenAll(Enumerable.Range(0, writers).Select(writer => Task.Factory.StartNew(
                () => _store.CreateAsync(key, stream =>
                {
                    stream.WriteByte((byte)writer);
                    allWritten.SignalAndWait();
                    return Task.CompletedTask;
                }, default),
                default, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

            Assert.Single(won, isWinner => isWinner);
            Assert.Equal([(byte)Array.IndexOf(won, true)], await _store.ReadBytesAsync(key, default));
        }
    }

    [Fact]
    public async Task A_failed_write_leaves_no_file()
    {
        await Assert.ThrowsAsync<TimeoutException>(() => _store.CreateAsync("a/b", _ => throw new TimeoutException(), default));

        Assert.Empty(_folder.Files());
    }

    [Fact]
    public async Task Any_flipped_bit_or_cut_is_noticed()
    {
        await _store.CreateAsync("object", [.. Enumerable.Range(0, 200).Select(value => (byte)value)], default);
        var intact = File.ReadAllBytes(_folder.PathOf("object"));

        await Gen.Select(Gen.Int[0, intact.Length - 1], Gen.Int[0, 7], Gen.Bool).Seeded().SampleAsync(async (at, bit, cut) =>
        {
            var damaged = cut ? intact[..at] : [.. intact[..at], (byte)(intact[at] ^ (1 << bit)), .. intact[(at + 1)..]];
            File.WriteAllBytes(_folder.PathOf("object"), damaged);
            Assert.True((await Assert.ThrowsAsync<ArtifactLostException>(() => _store.OpenAsync("object", default))).Damaged);
        }, iter: 300, threads: 1);
    }

    [Fact]
    public async Task A_job_as_the_first_release_stored_it_is_still_read()
    {
        const string stored = """
            {"format":"reenact/job","version":1,"content":{"id":"0199c82cc00070008000000000000001","owner":"local",
            "submittedAt":"2026-01-02T03:04:05+00:00","photoName":"a.jpg","options":{"action":"wave","fps":24},"warnings":[]}}
            """;
        var id = new JobId(Guid.Parse("0199c82cc00070008000000000000001"));
        await _store.CreateAsync(Artifacts.Job(id).Key, System.Text.Encoding.UTF8.GetBytes(stored), default);

        var job = await _store.ReadAsync(Artifacts.Job(id), default);

        Assert.Equal((id, "a.jpg", new JobOptions("wave", 5, 24, 720, 1280, 0)), (job.Id, job.PhotoName, job.Options));
    }

    [Fact]
    public async Task A_newer_catalogue_replaces_the_stored_one()
    {
        await _store.ReplaceAsync(Artifacts.Catalogue, [new("wave", "", [])], default);
        await _store.ReplaceAsync(Artifacts.Catalogue, [new("wave", "", []), new("bow", "", [])], default);

        Assert.Equal(["wave", "bow"], (await _store.ReadAsync(Artifacts.Catalogue, default)).Select(action => action.Name));
    }
}
