using System.Collections.Concurrent;
using Reenact.Cli;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.EndToEnd.Tests;

/// <summary>All six services on one bus, with a clip of more chunks than may be under way at once.</summary>
public class PipelineTests
{
    private const int ChunkCount = DeformationStage.ChunksUnderWay + 2;

    private static readonly Dictionary<string, string> Options =
        new() { ["action"] = "walk", ["fps"] = "12", ["seconds"] = $"{2 * ChunkCount}", ["size"] = "48x80" };

    [Fact]
    public async Task Damage_to_each_kind_of_artifact_is_healed_and_changes_no_frame()
    {
        using TestFolder cache = new(), calm = new(), troubled = new();
        var undisturbed = new WatchedStore(calm, []);
        var damaging = new WatchedStore(
            troubled,
            ["/avatar", "/avatar.json", "/motion/0", "/meshes/0/00001", "/layers/0/00013", "/segments/0/00002", "/video.mp4"]);

        var expected = await RunAsync(undisturbed, calm, cache);
        var actual = await RunAsync(damaging, troubled, cache);

        Assert.Equal(24 * ChunkCount, expected.Length);
        Assert.Equal(expected, actual);
        Assert.Empty(damaging.StillToDamage);
        Assert.InRange(undisturbed.MostChunksUnderWay, 1, DeformationStage.ChunksUnderWay);
    }

    private static async Task<string[]> RunAsync(IArtifactStore store, TestFolder folder, TestFolder cache)
    {
        await using var host = new StageHost(store, EmbeddedPipeline.Stages(new FolderStore(cache.Root)));
        var ended = new TaskCompletionSource<JobError?>();
        host.Watch<JobSucceeded>(_ => ended.TrySetResult(null));
        host.Watch<JobFailed>(failure => ended.TrySetResult(failure.Error));
        await host.StartAsync(default);

        JobRequest request = new("local", "figure.jpg", File.ReadAllBytes(Checkout.SamplePhoto), Options.GetValueOrDefault);
        var job = await new JobIntake(store, host.PublishAsync).SubmitAsync(request, default);
        Assert.Null(await ended.Task.WaitAsync(Patience.Limit));

        await File.WriteAllBytesAsync(
            folder.PathOf("out.mp4"), await store.ReadBytesAsync(Artifacts.Video(job.Id, 0).Key, default));
        return await Videos.FrameHashesAsync(folder.PathOf("out.mp4"));
    }

    /// <summary>The folder store, on a disk that damages the first object whose key has each of the given endings.</summary>
    private sealed class WatchedStore(TestFolder folder, string[] endings) : IArtifactStore
    {
        private readonly FolderStore _store = new(folder.Root);
        private readonly ConcurrentBag<int> _underWay = [];
        private int _chunks;

        public ConcurrentDictionary<string, bool> StillToDamage { get; } = new(endings.ToDictionary(ending => ending, _ => true));

        public int MostChunksUnderWay => _underWay.Max();

        public async Task<bool> CreateAsync(string key, Func<Stream, Task> write, CancellationToken cancel)
        {
            var created = await _store.CreateAsync(key, write, cancel);
            if (endings.Any(ending => key.EndsWith(ending, StringComparison.Ordinal) && StillToDamage.TryRemove(ending, out _)))
                folder.Damage(key);
            _underWay.Add(Interlocked.Add(ref _chunks, key.Contains("/meshes/") ? 1 : key.Contains("/segments/") ? -1 : 0));
            return created;
        }

        public Task<Stream> OpenAsync(string key, CancellationToken cancel) => _store.OpenAsync(key, cancel);

        public Task<Stream> OpenFromAsync(string key, long offset, CancellationToken cancel) =>
            _store.OpenFromAsync(key, offset, cancel);

        public Task<bool> ExistsAsync(string key, CancellationToken cancel) => _store.ExistsAsync(key, cancel);

        public Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, CancellationToken cancel) =>
            _store.ListAsync(prefix, cancel);

        public Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, string? after, int most, CancellationToken cancel) =>
            _store.ListAsync(prefix, after, most, cancel);

        public Task DeleteAsync(string key, CancellationToken cancel) => _store.DeleteAsync(key, cancel);

        public Task DeleteAllAsync(string prefix, CancellationToken cancel) => _store.DeleteAllAsync(prefix, cancel);
    }
}
