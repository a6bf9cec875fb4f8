using System.Diagnostics;
using Reenact.Contracts;

namespace Reenact.ServiceBenchmark;

/// <summary>
/// Measures fair queueing: how long one API key's small job takes behind another's work, and what sharing costs in throughput.
/// </summary>
internal static class Fairness
{
    private const int Backlog = 30, Trials = 7, Shared = 12;

    private static readonly string[] Small = ["seconds=2", "size=180x320", "fps=15"];

    public static async Task PrintAsync(Cluster cluster, string[] clip)
    {
        Console.WriteLine(
            $"| | A small job alone | Behind {Backlog} jobs | Behind ten minutes | Throughput of four keys, against one |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var onBroker in (bool[])[false, true])
        {
            await using var site = await (onBroker ? new Site(cluster).WithoutRelay() : new Site()).PrepareAsync();
            var users = await site.WithKeysAsync("small", "large", "third", "fourth");
            Running[] processes = [site.Serve(), .. onBroker ? StageNames.InOrder.Select(stage => site.Work(stage)) : []];
            await Task.WhenAll(processes.Select(process => process.ReadyAsync()));
            await TimeAsync(users, users.Length, clip);

            var alone = await SmallJobsAsync(users[0]);
            var behindMany = await BehindAsync(users, Backlog, clip);
            var behindLong = await BehindAsync(users, 1, ["seconds=600", .. clip]);
            var (one, four) = (await TimeAsync(users[..1], Shared, clip), await TimeAsync(users, Shared, clip));
            string Times(double[] seconds) =>
                $"{seconds[Trials / 2] / alone[Trials / 2]:0.0} times, at worst {seconds[^1] / alone[Trials / 2]:0.0}";
            Console.WriteLine(
                $"| {(onBroker ? "RabbitMQ and S3" : "Embedded")} | {alone[Trials / 2]:0.00} s | " +
                $"{Times(behindMany)} | {Times(behindLong)} | {one / four:0.00} |");
        }
    }

    private static async Task<double[]> BehindAsync(Api[] users, int count, string[] clip)
    {
        List<string> ahead = [];
        while (ahead.Count < count)
            ahead.Add(await users[1].SubmitAsync([$"seed={ahead.Count}", .. clip]));
        var seconds = await SmallJobsAsync(users[0]);
        if ((await users[1].JobAsync(ahead[^1]))["finishedAt"] is not null)
            throw new InvalidOperationException("The other key's work ended too soon; give a larger clip.");
        foreach (var id in ahead)
            await users[1].ActAsync(id, "cancel");
        await users[1].EndsAsync(await users[1].SubmitAsync());
        return seconds;
    }

    /// <returns>In order of length.</returns>
    private static async Task<double[]> SmallJobsAsync(Api user)
    {
        List<double> seconds = [];
        while (seconds.Count < Trials)
            seconds.Add(await TimeAsync([user], 1, Small));
        return [.. seconds.Order()];
    }

    /// <summary>Until so many jobs have ended, which the keys submit by turns.</summary>
    private static async Task<double> TimeAsync(Api[] users, int count, string[] clip)
    {
        var (clock, jobs) = (Stopwatch.StartNew(), new List<(Api User, string Id)>());
        while (jobs.Count < count && users[jobs.Count % users.Length] is var user)
            jobs.Add((user, await user.SubmitAsync([$"seed={jobs.Count}", .. clip])));
        foreach (var (user, id) in jobs)
        {
            await user.Http.GetStringAsync($"v1/jobs/{id}/events");
            await user.EndsAsync(id);
        }

        return clock.Elapsed.TotalSeconds;
    }
}
