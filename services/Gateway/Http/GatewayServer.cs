using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Puts the Gateway together: the API, the studio, the sweeper and the webhooks, with its stage.</summary>
internal static class GatewayServer
{
    public const string UsualUrl = "http://127.0.0.1:8080";

    /// <param name="otherStages">What else runs in this process.</param>
    /// <param name="firstCatalogue">The actions to accept until a motion worker has stored its own.</param>
    public static Task<int> RunAsync(
        Settings settings, ListenUrls urls, Func<IArtifactStore, IEnumerable<IStage>> otherStages,
        IReadOnlyList<CatalogueEntry>? firstCatalogue, CancellationToken stop)
    {
        var access = new Access(settings.Gateway.ApiKeys);
        urls = urls.All.Count > 0 ? urls : ListenUrls.Parse(UsualUrl);
        access.CheckUrls(urls);
        var stage = new GatewayStage { FirstCatalogue = firstCatalogue };
        return new ServiceProcess(settings, urls, store => [stage, .. otherStages(store)])
        {
            AddServices = services => AddParts(services.AddSingleton(stage).AddSingleton(access), settings.Gateway),
            AddRoutes = app =>
            {
                app.UseProblems(app.Services.GetRequiredService<ILogger>());
                app.Use((http, next) =>
                {
                    access.RefuseOtherSites(http.Request);
                    return next(http);
                });
                app.MapApi();
                app.MapApiReference();
                app.MapStudio();
            },
        }.RunAsync(stop);
    }

    private static void AddParts(IServiceCollection services, GatewaySettings settings)
    {
        static IArtifactStore Store(IServiceProvider parts) => parts.GetRequiredService<IArtifactStore>();

        services.AddSingleton(settings).AddSingleton(new SsrfGuard(settings.WebhookNetworks))
            .AddSingleton(parts => parts.GetRequiredService<ILoggerFactory>().CreateLogger(Telemetry.Name))
            .AddSingleton(parts => new Admission(Store(parts), settings.MostWaitingJobs)
            {
                Quota = settings.MostKeyMegabytes is { } most ? new(Store(parts), most) : null,
            })
            .AddSingleton(parts => new JobControl(
                Store(parts), parts.GetRequiredService<StageHost>().PublishAsync, parts.GetRequiredService<ILogger>()))
            .AddSingleton(parts => new JobIntake(Store(parts), parts.GetRequiredService<JobControl>().OfferAsync)
            {
                Admission = parts.GetRequiredService<Admission>(),
                Backlog = parts.GetRequiredService<Backlog>(),
                Log = parts.GetRequiredService<ILogger>(),
                MostMegapixels = settings.MostJobMegapixels,
            })
            .AddSingleton<Secrets>().AddSingleton<JobRecords>().AddSingleton<JobViews>().AddSingleton<WebhookSender>()
            .AddSingleton<Submissions>().AddSingleton<JobHandlers>().AddSingleton<Downloads>().AddSingleton<PhotoChecks>()
            .AddSingleton<Backlog>().AddSingleton<AvatarHandlers>();
        // These start in this order, and all before the first request.
        services.AddHostedService(parts => parts.GetRequiredService<Secrets>())
            .AddHostedService<Sweeper>().AddHostedService<WebhookOutbox>();
        services.AddRouting()
            .ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict)
            .AddApiReference();
    }
}
