using System.Security.Cryptography;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Reconstruction;

/// <summary>Caches avatars by owner and inputs, so that a second action needs no fit. The oldest are evicted first.</summary>
internal sealed class AvatarCache(IArtifactStore store, long capBytes = AvatarCache.DefaultCapBytes)
{
    // Some dozens of avatars.
    public const long DefaultCapBytes = 512L << 20;

    /// <param name="files">The photo, then each other input file at a fixed index; null where one was not given.</param>
    public static string KeyFor(string owner, IEnumerable<byte[]?> files, JobOptions options, string modelVersion)
    {
        var hashes = files.Select(file => file is null ? "" : SavedAvatar.HashOf(file)).ToList();
        var inputs =
            $"{string.Join(',', hashes)};{options.Person};{options.Garment};{options.Hair};{options.Facing};{modelVersion}";
        return Artifacts.CachedAvatarsOf(Owners.KeyOf(owner), hashes[0])
            + Convert.ToHexStringLower(SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(inputs)));
    }

    /// <returns>False, with nothing written, if the cache has no intact copy.</returns>
    public async Task<bool> TryCopyToAsync(string key, Stream target, CancellationToken cancel)
    {
        try
        {
            await store.CopyToAsync(key, target, cancel);
            return true;
        }
        catch (ArtifactLostException lost)
        {
            if (lost.Damaged)
                await store.DeleteAsync(key, cancel);
            return false;
        }
    }

    public async Task AddAsync(string key, Action<BinaryWriter> writeAvatar, CancellationToken cancel)
    {
        await store.CreateAsync(key, stream => Task.Run(() => stream.WriteBinary(writeAvatar), cancel), cancel);
        var keptBytes = 0L;
        var entries = await store.ListAsync(Artifacts.CachedAvatars, cancel);
        foreach (var entry in entries.OrderByDescending(entry => entry.WrittenAt))
        {
            keptBytes += entry.Bytes;
            if (keptBytes > capBytes)
                await store.DeleteAsync(entry.Key, cancel);
        }
    }
}
