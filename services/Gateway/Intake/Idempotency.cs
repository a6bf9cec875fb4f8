using System.Security.Cryptography;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>An idempotency key: however often a request is repeated with it, one job is made.</summary>
/// <param name="Key">The sender's name for the request.</param>
/// <param name="Fingerprint">A hash of all that the request said.</param>
internal sealed record Idempotency(string Key, string Fingerprint)
{
    /// <summary>Where the store has the job that an owner's key was given to.</summary>
    public static string ClaimKey(string owner, string key) =>
        $"idempotency/{owner}/{Convert.ToHexStringLower(SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(key)))}.json";

    /// <returns>A new id, or the one that the same request was given before.</returns>
    public async Task<JobId> ClaimAsync(IArtifactStore store, string owner, CancellationToken cancel)
    {
        var document = new Document<Claim>(ClaimKey(owner, Key), "claim", Version: 1);
        await store.CreateAsync(document, new(JobId.New(), Fingerprint), cancel);
        var claim = await store.ReadAsync(document, cancel);
        return claim.Fingerprint == Fingerprint ? claim.Job : throw ApiError.IdempotencyMismatch();
    }

    private sealed record Claim(JobId Job, string Fingerprint);
}
