using System.Net.Http.Json;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;

namespace Reenact.Cli;

/// <summary>Runs one job on a gateway. It stays there afterwards, until it expires.</summary>
internal sealed class RemotePipeline(GatewayClient gateway)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestTransfer = TimeSpan.FromHours(2);

    // Ctrl-C must not hang on a server that is away.
    private static readonly TimeSpan LongestCancel = TimeSpan.FromSeconds(3);

    /// <summary>Writes the outputs if the job succeeds, and cancels the job if the command is interrupted.</summary>
    public static async Task<(Job Job, JobOutcome Outcome)> RunAsync(
        string server, OutputSet outputs, Settings settings, CancellationToken cancel)
    {
        var request = outputs.Request;
        using var gateway = new GatewayClient(server, settings.ApiKey);
        var view = await new RemotePipeline(gateway).RunAsync(outputs, cancel);
        var job = new Job(JobId.From(view.Id)!.Value, "", view.SubmittedAt, request.PhotoName, view.Options, view.Warnings)
        {
            Files = request.Files.ToDictionary(file => file.Key, file => file.Value.Name.OnOneLine()),
        };
        return (job, new(
            view.Status, view.FinishedAt ?? default, view.Stage, view.Error,
            [.. view.Outputs.Select(each => new JobOutput(each.Name, each.Take, each.ContentType, each.Bytes))],
            view.Warnings, view.Timings));
    }

    private async Task<JobView> RunAsync(OutputSet outputs, CancellationToken cancel)
    {
        using var bar = new ProgressBar("Uploading");
        // Once the gateway has answered, a broken upload is taken for a passing fault.
        await gateway.CallAsync(() => new(HttpMethod.Get, "v1/actions"), (_, _) => Task.FromResult(true), LongestAnswer, cancel);
        var job = await SubmitAsync(outputs.Request, cancel);
        try
        {
            while (job.FinishedAt is null)
            {
                bar.Report(job.Stage is { } stage ? $"In {stage}" : "Waiting for a worker", job.Progress);
                await Task.Delay(LookEvery, cancel);
                job = await CallAsync(HttpMethod.Get, $"v1/jobs/{job.Id}", cancel);
            }
        }
        catch (OperationCanceledException)
        {
            using var limit = new CancellationTokenSource(LongestCancel);
            await ((Task)CallAsync(HttpMethod.Post, $"v1/jobs/{job.Id}/cancel", limit.Token))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        if (job.Status == JobOutcome.Canceled)
            throw new UnavailableException($"Job {job.Id} was canceled on the server.");
        if (job.Error is null)
            await outputs.WriteAsync((name, file) => DownloadAsync($"v1/jobs/{job.Id}/outputs/{name}", file, cancel));
        return job;
    }

    private async Task<JobView> SubmitAsync(JobRequest request, CancellationToken cancel)
    {
        using var upload = await JobUpload.CreateAsync(request, cancel);
        var key = Guid.NewGuid().ToString();
        return await gateway.CallAsync(
            () => new(HttpMethod.Post, "v1/jobs")
            {
                Content = upload.Form(),
                Headers = { { "Idempotency-Key", key }, { "Expect", "100-continue" } },
            },
            ReadJobAsync, LongestTransfer, cancel);
    }

    private Task<JobView> CallAsync(HttpMethod method, string path, CancellationToken cancel) =>
        gateway.CallAsync(() => new(method, path), ReadJobAsync, LongestAnswer, cancel);

    private Task<long> DownloadAsync(string path, Stream file, CancellationToken cancel) => gateway.CallAsync(
        () => new(HttpMethod.Get, path),
        async (content, limit) =>
        {
            file.SetLength(0);
            await (await content.ReadAsStreamAsync(limit)).CopyToAsync(file, limit);
            return file.Length;
        },
        LongestTransfer, cancel);

    private static async Task<JobView> ReadJobAsync(HttpContent content, CancellationToken cancel) =>
        await content.ReadFromJsonAsync<JobView>(cancel) is { } job && JobId.From(job.Id) is not null
            ? job
            : throw new JsonException();
}
