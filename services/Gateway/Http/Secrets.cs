using System.Security.Cryptography;
using Microsoft.Extensions.Hosting;
using Reenact.Hosting;

namespace Reenact.Gateway;

/// <summary>Signing keys, all derived from one random secret in the store, so every gateway has the same ones.</summary>
internal sealed class Secrets(IArtifactStore store) : IHostedService
{
    private const string Key = "secrets/gateway";
    private const int SecretBytes = 32;

    private byte[]? _root;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        if (!await store.ExistsAsync(Key, cancellationToken))
            await store.CreateAsync(Key, RandomNumberGenerator.GetBytes(SecretBytes), cancellationToken);
        _root = await store.ReadBytesAsync(Key, cancellationToken);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>One for each owner, so that none can forge another's webhooks.</summary>
    public byte[] ForWebhooks(string owner) => Derive($"webhooks/{owner}");

    public string SignLink(string link) => Convert.ToHexStringLower(Derive($"links/{link}"));

    private byte[] Derive(string purpose) => HMACSHA256.HashData(
        _root ?? throw new InvalidOperationException("The secrets have not been read."),
        System.Text.Encoding.UTF8.GetBytes(purpose));
}
