using System.Security.Authentication;
using Reenact.Contracts;

namespace Reenact.Service.Tests;

[Collection(nameof(Cluster))]
public class TlsTests(Cluster cluster)
{
    private const string Broker = "REENACT_BROKER", Store = "REENACT_S3_URL";

    [Fact]
    public async Task A_video_is_made_through_a_broker_and_a_store_that_speak_only_TLS_13()
    {
        await using var site = (await new Site(cluster).PrepareAsync()).WithoutRelay();
        using var broker = Secure(site, Broker, "localhost", isTrusted: true);
        using var store = Secure(site, Store, "localhost", isTrusted: true);
        await Task.WhenAll(site.Work([.. StageNames.InOrder]).ReadyAsync(), site.Serve().ReadyAsync());

        Assert.Equal(6, (await site.Api.FramesAsync(await site.Api.SubmitAsync())).Length);
    }

    [Theory]
    [InlineData(Broker, "elsewhere.invalid", true)]
    [InlineData(Broker, "localhost", false)]
    [InlineData(Store, "elsewhere.invalid", true)]
    [InlineData(Store, "localhost", false)]
    public async Task A_certificate_for_another_name_or_from_nobody_is_refused_before_anything_is_sent(
        string setting, string name, bool isTrusted)
    {
        await using var site = new Site(cluster).WithoutRelay();
        using var relay = Secure(site, setting, name, isTrusted);

        var refused = await site.RunAsync("worker", "deformation");

        Assert.Equal((2, 0), (refused.ExitCode, relay.Spoken));
        Assert.Contains($"{setting} has a certificate", refused.Errors);
    }

    private static TlsRelay Secure(Site site, string setting, string name, bool isTrusted)
    {
        var plain = new Uri(site.Settings[setting]);
        var relay = new TlsRelay(plain.Port, name, SslProtocols.Tls13);
        site.Settings[setting] =
            $"{new UriBuilder(plain) { Scheme = $"{plain.Scheme}s", Host = "localhost", Port = relay.Port }}";
        File.AppendAllText(site.Settings["SSL_CERT_FILE"] = site.PathOf("trusted.pem"), isTrusted ? $"{relay.Pem}\n" : "");
        return relay;
    }
}
