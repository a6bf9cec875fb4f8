using Reenact.Hosting;

namespace Reenact.Service.Tests;

/// <summary>The sample photo's cache entry, fitted once by a real make, so that each test needn't fit it again.</summary>
internal static class KnownAvatar
{
    private static readonly Lazy<Task<(string Name, byte[] Content)>> Fitted = new(FitAsync);

    /// <param name="apiKey">Null for a server without keys.</param>
    public static async Task CacheAsync(IArtifactStore store, string? apiKey = null)
    {
        var owner = apiKey is null
            ? "local"
            : Convert.ToHexStringLower(
                System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(apiKey)))[..32];
        var (name, content) = await Fitted.Value;
        await store.CreateAsync($"{Artifacts.CachedAvatars}{owner}/{name}", content, default);
    }

    private static async Task<(string, byte[])> FitAsync()
    {
        using var folder = new TestFolder();
        var made = await Finished.RunAsync(Running.Command(
            new Dictionary<string, string> { ["REENACT_DATA"] = folder.Root },
            ["make", Checkout.SamplePhoto, "--action", "wave", "--size", "48x80", "--seconds", "0.1", "-o",
                folder.PathOf("a.mp4")]));
        Assert.True(made.ExitCode == 0, made.Errors);
        var store = new FolderStore(folder.Root);
        var key = Assert.Single(await store.ListAsync(Artifacts.CachedAvatars, default)).Key;
        return (key[$"{Artifacts.CachedAvatars}local/".Length..], await store.ReadBytesAsync(key, default));
    }
}
