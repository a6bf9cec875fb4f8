using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Who sent a request. A route that takes one of these cannot be reached without a key.</summary>
internal sealed record Caller(string Owner)
{
    public static ValueTask<Caller?> BindAsync(HttpContext http) =>
        new(new Caller(http.RequestServices.GetRequiredService<Access>().OwnerOf(http.Request)));
}

/// <summary>
/// With keys, a request needs one. With none, it must come from a program on this machine, or from our own page.
/// </summary>
internal sealed class Access(IReadOnlyList<string> keys)
{
    /// <summary>The one user of a server without keys, and of the command line.</summary>
    public const string LocalOwner = "local";

    private const int OwnerBytes = 16;

    // Hashes all have one length, so a constant-time comparison does not leak a key's length.
    private readonly byte[][] _hashes = [.. keys.Select(Hash)];

    private bool HasKeys => _hashes.Length > 0;

    public void CheckUrls(ListenUrls urls)
    {
        if (!HasKeys && urls.All.FirstOrDefault(url => !ListenUrls.IsLoopback(url.Host)) is { } open)
            throw SettingValues.Invalid(
                $"Without keys, anyone who reaches {open} could use it; set REENACT_API_KEYS, or use loopback.");
    }

    /// <returns>A name for the request's key, from which the key cannot be worked out.</returns>
    public string OwnerOf(HttpRequest request)
    {
        if (!HasKeys)
            return LocalOwner;
        const string scheme = "Bearer ";
        var header = request.Headers.Authorization.ToString();
        var given = Hash(header.StartsWith(scheme, StringComparison.OrdinalIgnoreCase) ? header[scheme.Length..].Trim() : "");
        var isKnown = false;
        foreach (var hash in _hashes)
            isKnown |= CryptographicOperations.FixedTimeEquals(hash, given);
        return isKnown ? Convert.ToHexStringLower(given, 0, OwnerBytes) : throw ApiError.Unauthorized();
    }

    /// <summary>Guards a server without keys against cross-site request forgery (CSRF) by a browser on this machine.</summary>
    public void RefuseOtherSites(HttpRequest request)
    {
        if (HasKeys)
            return;
        // With DNS rebinding a site can point its own name at this machine, but the browser still sends that name.
        if (!ListenUrls.IsLoopback(request.Host.Host))
            throw ApiError.Forbidden("Without REENACT_API_KEYS, this server answers only to localhost and loopback addresses.");
        if (StudioPage.IsVisit(request))
            return;
        var isOwnOrigin = request.Headers.Origin is [] || string.Equals(
            request.Headers.Origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase);
        if (!isOwnOrigin || request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "none" or "same-origin"))
            throw ApiError.Forbidden("Without REENACT_API_KEYS, this server refuses requests from other sites.");
    }

    private static byte[] Hash(string key) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(key));
}
