using System.Net;
using System.Text.Json;
using Reenact.Contracts;
using Reenact.Gateway;
using Reenact.Hosting;
using ReenactClient = Reenact.Client.ReenactClient;
using ReenactException = Reenact.Client.ReenactException;

namespace Reenact.Cli;

/// <summary>Runs one job on a gateway. It stays there afterwards, until it expires.</summary>
internal static class RemotePipeline
{
    // Ctrl-C must not hang on a server that is away.
    private static readonly TimeSpan LongestCancel = TimeSpan.FromSeconds(3);

    /// <summary>Writes the outputs if the job succeeds, and cancels the job if the command is interrupted.</summary>
    public static Task<(Job Job, JobOutcome Outcome)> RunAsync(
        string server, OutputSet outputs, Settings settings, CancellationToken cancel) =>
        WithClientAsync(server, settings, async gateway => AsLocal(await RunAsync(gateway, outputs, cancel), outputs.Request));

    /// <summary>Turns the gateway's refusals into a command's errors.</summary>
    public static async Task<T> WithClientAsync<T>(string server, Settings settings, Func<ReenactClient, Task<T>> use)
    {
        if (!Uri.TryCreate($"{server.TrimEnd('/')}/", UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            throw new BadInputException(
                ErrorCodes.InvalidOption, $"--server must be a URL such as {GatewayServer.UsualUrl}, not {server.Quoted()}.");
        }

        using var gateway = new ReenactClient(url, settings.ApiKey);
        try
        {
            return await use(gateway);
        }
        catch (ReenactException fault)
        {
            throw fault.Status switch
            {
                null => new UnavailableException($"{url} does not answer ({fault.GetBaseException().Message}); check --server."),
                HttpStatusCode.Unauthorized => new JobFailedException(
                    new(ErrorCodes.InvalidSetting, $"{url} needs one of its API keys; put it in REENACT_API_KEY.")),
                _ => new JobFailedException(new(fault.Code, FieldNames.ForCommandLine(fault.Message))),
            };
        }
    }

    private static async Task<Client.Job> RunAsync(ReenactClient gateway, OutputSet outputs, CancellationToken cancel)
    {
        using var bar = new ProgressBar("Uploading");
        using var upload = new JobUpload();
        var job = await gateway.SubmitAsync(await upload.PrepareAsync(outputs.Request, cancel), cancel);
        try
        {
            await foreach (var latest in gateway.FollowAsync(job.Id, cancel))
            {
                if (!(job = latest).HasEnded)
                    bar.Report(
                        job.Place > 1 ? $"Place {job.Place}, about {job.SecondsLeft:0} s left"
                        : job.Stage is { } stage ? $"In {stage}" : "Waiting for a worker",
                        job.Progress);
            }
        }
        catch (OperationCanceledException)
        {
            using var limit = new CancellationTokenSource(LongestCancel);
            await ((Task)gateway.CancelAsync(job.Id, limit.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        if (job.Status == Client.JobStatus.Canceled)
            throw new UnavailableException($"Job {job.Id} was canceled on the server.");
        if (job.Error is null)
            await outputs.WriteAsync((name, file) => gateway.DownloadAsync(job.Id, name, file, cancel));
        return job;
    }

    /// <summary>The job as a run in this process would have left it.</summary>
    private static (Job, JobOutcome) AsLocal(Client.Job remote, JobRequest request)
    {
        var json = JsonSerializerOptions.Web;
        var options = JsonSerializer.SerializeToElement(remote.Options, json).Deserialize<JobOptions>(json)!;
        var job = new Job(JobId.From(remote.Id) ?? default, "", remote.SubmittedAt, request.PhotoName, options, remote.Warnings)
        {
            Files = request.Files.ToDictionary(file => file.Key, file => file.Value.Name.OnOneLine()),
        };
        return (job, new(
            remote.Error is null ? JobOutcome.Succeeded : JobOutcome.Failed, remote.FinishedAt ?? default, remote.Stage,
            remote.Error is { } error ? new(error.Code, FieldNames.ForCommandLine(error.Message)) : null,
            [.. remote.Outputs.Select(each => new JobOutput(each.Name, each.Take, each.ContentType, each.Bytes))],
            [.. remote.Warnings.Select(FieldNames.ForCommandLine)], remote.Timings));
    }
}
