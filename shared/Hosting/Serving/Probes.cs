using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace Reenact.Hosting;

/// <summary>
/// Liveness and readiness probes for orchestrators, and metrics for Prometheus. They need no key and name no job.
/// </summary>
internal static class Probes
{
    private const string Tag = "Operations";

    // Less than the five seconds that the shipped probes allow.
    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(4);

    /// <param name="needsBroker">False for a gateway, which takes jobs without it.</param>
    public static void MapProbes(this IEndpointRouteBuilder routes, IArtifactStore store, StageHost bus, bool needsBroker)
    {
        routes.MapGet("/healthz", () => TypedResults.Text("ok")).WithTags(Tag).WithName("checkHealth")
            .WithSummary("Whether the process is alive").Produces<string>(contentType: "text/plain");
        routes.MapGet("/readyz", (CancellationToken cancel) => CheckAsync(store, bus, needsBroker, cancel))
            .WithTags(Tag).WithName("checkReadiness")
            .WithSummary("Whether the store and the broker can be used. A gateway is ready with the store alone")
            .Produces<Readiness>().Produces<Readiness>(StatusCodes.Status503ServiceUnavailable);
        routes.MapPrometheusScrapingEndpoint("/metrics");
    }

    private static async Task<JsonHttpResult<Readiness>> CheckAsync(
        IArtifactStore store, StageHost bus, bool needsBroker, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(CheckTimeout);
        Task check = store.ExistsAsync(Artifacts.Catalogue.Key, limit.Token);
        await check.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var readiness = new Readiness(bus.IsConnected, check.IsCompletedSuccessfully);
        var isReady = readiness.Store && (readiness.Broker || !needsBroker);
        var status = isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return TypedResults.Json(readiness, statusCode: status);
    }
}

internal sealed record Readiness(bool Broker, bool Store);
