using System.Diagnostics;
using RabbitMQ.Client;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.ServiceBenchmark;

/// <summary>
/// One video's chunks through one rendering worker, then through two, each held to a core. The meshes are made beforehand and
/// nothing is encoded, so that two cores are enough to show it.
/// </summary>
internal static class RenderingScale
{
    private const int Runs = 3;
    private const int Chunks = 8;
    private const int WarmUpChunks = 2;

    public static async Task PrintAsync(Cluster cluster, string[] clip, CancellationToken stop)
    {
        await using var site = await new Site(cluster).WithoutRelay().PrepareAsync();
        await using var connection = await cluster.ConnectAsync();
        await using var channel = await connection.CreateChannelAsync(cancellationToken: stop);
        int[] lengths = [WarmUpChunks, .. Enumerable.Repeat(Chunks, Runs)];
        var videos = await DeformAsync(site, channel, [.. lengths, .. lengths], clip);

        var cores = Enumerable.Range(0, 64).Where(core => OperatingSystem.IsLinux()
            && (Process.GetCurrentProcess().ProcessorAffinity >> core & 1) == 1).ToList();
        var workers = new List<Running>();
        var medians = new List<double>();
        foreach (var round in videos.Chunk(lengths.Length))
        {
            workers.Add(
                await site.Start(["worker", "rendering"], "taskset", "--cpu-list", $"{cores[workers.Count]}").ReadyAsync());
            var seconds = new List<double>();
            foreach (var (job, messages) in round)
            {
                var clock = Stopwatch.StartNew();
                foreach (var message in messages)
                    await channel.BasicPublishAsync(
                        message.Exchange, "", true, new BasicProperties(message.BasicProperties), message.Body, stop);
                await Patience.UntilAsync(() => workers.Sum(worker => worker.Count("rendering handled", job)) == messages.Count)
                    .WaitAsync(stop);
                seconds.Add(clock.Elapsed.TotalSeconds);
                Assert.Equal(messages.Count, (await site.KeysAsync($"jobs/{job}/work/layers/")).Length);
                await site.Store.DeleteAllAsync($"jobs/{job}/", stop);
            }

            medians.Add(seconds.Skip(1).Order().ElementAt(Runs / 2));
        }

        Console.WriteLine(
            $"| Rendering {Chunks} chunks of one video, a core a worker | {medians[0]:0.0} s with one worker, " +
            $"{medians[1]:0.0} s with two: {medians[0] / medians[1]:0.00} times as fast |");
    }

    /// <returns>For each video, the messages that would have its chunks rendered, taken off their queue.</returns>
    private static async Task<List<(string Job, List<BasicGetResult> Messages)>> DeformAsync(
        Site site, IChannel channel, int[] lengths, string[] clip)
    {
        // The videos stand still on purpose.
        site.Settings["REENACT_STALL_SECONDS"] = "3600";
        Running[] processes = [site.Serve(), site.Work(StageNames.Reconstruction, StageNames.Motion, StageNames.Deformation)];
        await Task.WhenAll(processes.Select(process => process.ReadyAsync()));
        var videos = new List<(string, List<BasicGetResult>)>();
        foreach (var chunks in lengths)
        {
            var job = await site.Api.SubmitAsync([$"seconds={2 * chunks}", .. clip]);
            var messages = new List<BasicGetResult>();
            await Eventually.UntilAsync(async () =>
            {
                if (await channel.BasicGetAsync(Queues.Of(StageNames.Rendering), autoAck: true) is { } message)
                    messages.Add(message);
                return messages.Count == chunks;
            });
            await processes[1].SaysAsync("deformation handled", job);
            videos.Add((job, messages));
        }

        await Task.WhenAll(processes.Select(process => process.KillAsync()));
        return videos;
    }
}
