using System.Net;
using System.Net.Sockets;

namespace Reenact.Gateway;

/// <summary>
/// The SSRF guard, against server-side request forgery: webhooks may go only to the public internet, and to the networks
/// that the operator allows.
/// </summary>
internal sealed class SsrfGuard(IReadOnlyList<IPNetwork> allowed)
{
    private const int LongestUrlCharacters = 2000;

    // IANA's special-purpose ranges, with multicast and the reserved block.
    private static readonly IPNetwork[] NotPublic = Networks(
        "0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",
        "192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24", "224.0.0.0/3",
        "2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20");

    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");

    public bool Allows(IPAddress address)
    {
        // IPv4-mapped and NAT64 addresses hold an IPv4 address, which is the one to judge.
        if (address.IsIPv4MappedToIPv6 || Nat64.Contains(address))
            address = new(address.GetAddressBytes()[^4..]);
        return allowed.Any(network => network.Contains(address))
            || ((address.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(address))
                && !NotPublic.Any(network => network.Contains(address)));
    }

    /// <summary>Refuses what is plainly wrong. A name is judged at each delivery, by the addresses that it has then.</summary>
    public Uri Check(string text)
    {
        if (text.Length > LongestUrlCharacters || !Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https") || url.UserInfo.Length > 0)
        {
            throw ApiError.InvalidWebhook(
                $"The webhook must be an http or https URL of at most {LongestUrlCharacters} characters, without a user name.");
        }

        var name = url.IdnHost.TrimEnd('.');
        IPAddress[] addresses = IPAddress.TryParse(name, out var literal) ? [literal]
            : name.Split('.')[^1] == "localhost" ? [IPAddress.Loopback, IPAddress.IPv6Loopback]
            : [];
        return addresses.Length == 0 || addresses.Any(Allows)
            ? url
            : throw ApiError.InvalidWebhook(
                $"The webhook's host {name} is a private address; use a public one, or have it added to REENACT_WEBHOOK_ALLOW.");
    }

    private static IPNetwork[] Networks(params string[] texts) => [.. texts.Select(text => IPNetwork.Parse(text))];
}
