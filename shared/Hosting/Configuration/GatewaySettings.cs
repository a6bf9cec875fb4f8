using System.Net;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <param name="ApiKeys">With none, the gateway serves only its own machine.</param>
/// <param name="MostWaitingJobs">How many unfinished jobs one key may have.</param>
/// <param name="KeepTime">How long a job is kept after it ends.</param>
/// <param name="LinkTime">How long a download link works.</param>
/// <param name="PublicUrl">Where clients reach the gateway, if that is not what their requests say.</param>
/// <param name="WebhookNetworks">Private networks that webhooks may go to.</param>
internal sealed record GatewaySettings(
    IReadOnlyList<string> ApiKeys,
    int MostWaitingJobs,
    TimeSpan KeepTime,
    TimeSpan LinkTime,
    Uri? PublicUrl,
    IReadOnlyList<IPNetwork> WebhookNetworks)
{
    private const int HourSeconds = 3600;

    /// <summary>The most that one job may draw, over all its frames and takes; null for no limit.</summary>
    public int? MostJobMegapixels { get; init; }

    /// <summary>The most that one key may have stored; null for no limit.</summary>
    public int? MostKeyMegabytes { get; init; }

    public static GatewaySettings From(SettingValues values) => new(
        values.Keys("REENACT_API_KEYS"),
        values.Whole("REENACT_MAX_WAITING_JOBS", byDefault: 100, least: 1, most: 100_000),
        values.Seconds("REENACT_KEEP_SECONDS", byDefault: 7 * 24 * HourSeconds),
        values.Seconds("REENACT_LINK_SECONDS", byDefault: HourSeconds),
        values.Url("REENACT_PUBLIC_URL", "https://reenact.example.com", "http", "https"),
        [.. values.List("REENACT_WEBHOOK_ALLOW").Select(Network)])
    {
        MostJobMegapixels = values.Limit("REENACT_MAX_JOB_MEGAPIXELS"),
        MostKeyMegabytes = values.Limit("REENACT_MAX_KEY_MEGABYTES"),
    };

    private static IPNetwork Network(string text)
    {
        if (IPNetwork.TryParse(text, out var network))
            return network;
        return text.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(text, out var address)
            ? new(address, 8 * address.GetAddressBytes().Length)
            : throw SettingValues.Invalid(
                $"REENACT_WEBHOOK_ALLOW must list addresses or networks, such as 127.0.0.1,10.0.0.0/8, not {text.Quoted()}.");
    }
}
