using System.Net;
using System.Net.Sockets;

namespace Reenact.Gateway.Tests;

/// <summary>The rule is a pure function here; only the last test makes a connection, and only to its own listener.</summary>
public class WebhookTests
{
    private static readonly SsrfGuard PublicOnly = new([]);

    [Theory]
    [InlineData("0.0.0.0")]
    [InlineData("10.1.2.3")]
    [InlineData("100.64.0.1")]
    [InlineData("127.9.9.9")]
    [InlineData("169.254.10.10")]
    [InlineData("172.31.255.255")]
    [InlineData("192.168.0.1")]
    [InlineData("224.0.0.1")]
    [InlineData("255.255.255.255")]
    [InlineData("::")]
    [InlineData("::1")]
    [InlineData("::10.0.0.1")]
    [InlineData("::ffff:10.0.0.1")]
    [InlineData("64:ff9b::10.0.0.1")]
    [InlineData("2002:a00:1::")]
    [InlineData("fd00::1")]
    [InlineData("fe80::1")]
    [InlineData("ff02::1")]
    public void A_private_address_is_refused(string address) => Assert.False(PublicOnly.Allows(IPAddress.Parse(address)));

    [Theory]
    [InlineData("11.0.0.1")]
    [InlineData("172.32.0.1")]
    [InlineData("223.255.255.254")]
    [InlineData("::ffff:11.0.0.1")]
    [InlineData("64:ff9b::11.0.0.1")]
    [InlineData("2a00::1")]
    public void A_public_address_is_allowed(string address) => Assert.True(PublicOnly.Allows(IPAddress.Parse(address)));

    [Fact]
    public void Allowing_one_private_network_allows_no_other()
    {
        var addresses = new SsrfGuard([IPNetwork.Parse("10.1.0.0/16")]);

        Assert.True(addresses.Allows(IPAddress.Parse("10.1.2.3")));
        Assert.False(addresses.Allows(IPAddress.Parse("10.2.2.3")));
    }

    [Theory]
    [InlineData("http://LOCALHOST./a")]
    [InlineData("http://app.localhost/a")]
    [InlineData("http://0x7f.1/")]
    [InlineData("http://2130706433/")]
    [InlineData("http://[::1]:80/")]
    [InlineData("http://user@example.com/")]
    [InlineData("ftp://example.com/")]
    [InlineData("/hook")]
    public void A_plainly_wrong_URL_is_refused_at_submission(string url) =>
        Assert.Equal("invalid_webhook", Assert.Throws<ApiError>(() => PublicOnly.Check(url)).Code);

    [Fact]
    public async Task A_name_that_turns_out_to_be_private_is_not_connected_to()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var sender = new WebhookSender(PublicOnly);

        var (status, result) = await sender.SendAsync(
            new($"http://localhost:{((IPEndPoint)listener.LocalEndpoint).Port}/"), "msg_1", "{}", new byte[32], default);

        Assert.Equal((null, false), (status, listener.Pending()));
        Assert.Contains("private", result);
    }
}
