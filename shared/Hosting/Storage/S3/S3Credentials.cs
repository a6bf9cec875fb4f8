using System.Globalization;
using System.Xml.Linq;
using Reenact.Contracts;

namespace Reenact.Hosting;

internal sealed record S3Keys(string AccessKey, string SecretKey, string? SessionToken = null);

/// <summary>The keys that sign requests: those that were set, or a role's, which are renewed before they expire.</summary>
internal sealed class S3Credentials(S3Settings settings, S3Transport transport) : IDisposable
{
    // An unreachable token service is tried again after this long, while the old keys still work.
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim _renewing = new(1);
    private volatile Lease? _lease;

    public async ValueTask<S3Keys> GetAsync(CancellationToken cancel)
    {
        if (settings.Role is not { } role)
            return new(settings.AccessKey, settings.SecretKey, settings.SessionToken);
        if (_lease is { } lease && DateTimeOffset.UtcNow < lease.RenewAt)
            return lease.Keys;
        await _renewing.WaitAsync(cancel);
        try
        {
            if (!(DateTimeOffset.UtcNow < _lease?.RenewAt))
                _lease = await AssumeAsync(role, cancel);
        }
        catch (Exception fault)
            when (fault is UnavailableException or StoreRefusedException && DateTimeOffset.UtcNow < _lease?.ExpiresAt)
        {
            DateTimeOffset[] deadlines = [DateTimeOffset.UtcNow + RetryAfter, _lease.ExpiresAt];
            _lease = _lease with { RenewAt = deadlines.Min() };
        }
        finally
        {
            _renewing.Release();
        }

        return _lease!.Keys;
    }

    /// <summary>Has a role's keys renewed at their next use, since the store says that they have expired.</summary>
    public void Forget() => _lease = null;

    public void Dispose() => _renewing.Dispose();

    /// <summary>STS's AssumeRoleWithWebIdentity, which the token alone authorises.</summary>
    private async Task<Lease> AssumeAsync(WebIdentity role, CancellationToken cancel)
    {
        Dictionary<string, string> fields = new()
        {
            ["Action"] = "AssumeRoleWithWebIdentity",
            ["Version"] = "2011-06-15",
            ["RoleSessionName"] = "reenact",
            ["WebIdentityToken"] = ReadToken(role.TokenFile),
        };
        if (role.RoleArn is { } arn)
            fields["RoleArn"] = arn;
        using var request =
            new HttpRequestMessage(HttpMethod.Post, role.TokenService) { Content = new FormUrlEncodedContent(fields) };
        var answer = await transport.AskAsync("assume-role", request, cancel);
        string Part(string name) => (string?)answer.Descendants().FirstOrDefault(part => part.Name.LocalName == name)
            ?? throw new UnavailableException($"The token service's answer has no {name}.");
        var (now, expiry) = (DateTimeOffset.UtcNow, DateTimeOffset.Parse(Part("Expiration"), CultureInfo.InvariantCulture));
        return new(new(Part("AccessKeyId"), Part("SecretAccessKey"), Part("SessionToken")), now + (expiry - now) / 2, expiry);
    }

    /// <summary>Read each time, since Kubernetes replaces the file.</summary>
    private static string ReadToken(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StoreRefusedException("NoToken", "The file in REENACT_S3_WEB_IDENTITY_TOKEN_FILE cannot be read.");
        }
    }

    private sealed record Lease(S3Keys Keys, DateTimeOffset RenewAt, DateTimeOffset ExpiresAt);
}
