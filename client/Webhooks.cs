using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Reenact.Client;

/// <param name="Id">The same each time that this message is delivered.</param>
/// <param name="Type">job.succeeded, job.failed or job.canceled.</param>
public sealed record WebhookEvent(string Id, string Type, Job Job);

/// <summary>Checks that a webhook came from the gateway, as the Standard Webhooks specification describes.</summary>
public static class Webhooks
{
    private const string SecretPrefix = "whsec_";

    // The specification's own allowance for clocks and delays. An older message may be a replay.
    private const int MostAgeSeconds = 300;

    /// <param name="secret">From <see cref="ReenactClient.GetWebhookSecretAsync"/>.</param>
    /// <param name="header">Gives the request's header of this lower-case name, or null.</param>
    /// <param name="body">The request's body, exactly as it came.</param>
    /// <exception cref="ReenactException">The message is forged, changed or stale.</exception>
    public static WebhookEvent Verify(
        string secret, Func<string, string?> header, ReadOnlySpan<byte> body, TimeProvider? clock = null)
    {
        var key = Convert.FromBase64String(
            secret.StartsWith(SecretPrefix, StringComparison.Ordinal) ? secret[SecretPrefix.Length..] : secret);
        // Anyone could sign with a setting that was left empty.
        ArgumentOutOfRangeException.ThrowIfZero(key.Length, nameof(secret));
        var (id, timestamp, signatures) = (header("webhook-id"), header("webhook-timestamp"), header("webhook-signature"));
        if (id is null || signatures is null
            || !long.TryParse(timestamp, NumberStyles.None, CultureInfo.InvariantCulture, out var sent))
            throw Invalid("The request lacks a webhook's id, timestamp or signature; pass on its headers unchanged.");

        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body];
        var expected = Encoding.UTF8.GetBytes($"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}");
        if (!signatures.Split(' ').Any(given => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), expected)))
            throw Invalid("The webhook's signature is wrong; check the secret, and pass the body's bytes unchanged.");
        if (Math.Abs((clock ?? TimeProvider.System).GetUtcNow().ToUnixTimeSeconds() - sent) > MostAgeSeconds)
            throw Invalid("The webhook was signed more than five minutes from now; if it is no replay, check the clocks.");

        var message = JsonSerializer.Deserialize<Message>(body, JsonSerializerOptions.Web)!;
        return new(id, message.Type, message.Data);
    }

    private static ReenactException Invalid(string message) => new(ReenactException.InvalidSignature, message);

    private sealed record Message(string Type, Job Data);
}
