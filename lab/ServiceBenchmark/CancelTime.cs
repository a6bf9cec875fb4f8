using System.Globalization;
using Reenact.Contracts;

namespace Reenact.ServiceBenchmark;

/// <summary>From sending a cancel until the last worker that was busy with the job has let go of it.</summary>
internal static class CancelTime
{
    // Spread over a stage's work, so that some cancels meet its longest step.
    private static readonly double[] SecondsIntoTheStage = [0, 0.6, 1.2, 1.8, 2.4];

    public static async Task PrintAsync(Site site, Running[] workers, string[] clip, CancellationToken stop)
    {
        foreach (var stage in (string[])[StageNames.Reconstruction, StageNames.Rendering])
        {
            var seconds = new List<double>();
            foreach (var pause in SecondsIntoTheStage)
            {
                var photo = stage == StageNames.Reconstruction ? StageCosts.NewPhoto() : Api.Photo;
                var job = await site.Api.SubmitAsync(Api.Form(photo, ["seconds=120", .. clip]));
                await Eventually.UntilAsync(async () => (await site.Api.JobAsync(job)).Text("stage") is { Length: > 0 } now
                    && (stage == StageNames.Reconstruction || now == stage));
                await Task.Delay(TimeSpan.FromSeconds(pause), stop);
                var sentAt = DateTimeOffset.UtcNow;
                await site.Api.ActAsync(job, "cancel");

                // Each queue is in order, so every worker has let go once a later job is through.
                await site.Api.EndsAsync(await site.Api.SubmitAsync());
                seconds.Add(workers.Max(worker => DroppedAt(worker, job) - sentAt)!.Value.TotalSeconds);
            }

            Console.WriteLine(
                $"| A cancel during {stage} stops all work | within {seconds.Max():0.0} s, the worst of {seconds.Count} |");
        }
    }

    private static DateTimeOffset? DroppedAt(Running worker, string job) =>
        worker.Entries.FirstOrDefault(
            entry => entry.Text("State", "Job") == job && entry.Text("Message").Contains("dropped")) is { } first
            ? DateTimeOffset.Parse(first.Text("Timestamp"), CultureInfo.InvariantCulture)
            : null;
}
