using Reenact.Contracts;
using Reenact.Hosting;

namespace Reenact.Gateway;

internal static class StoredCatalogue
{
    /// <summary>The actions that the Motion service last said it has.</summary>
    public static async Task<IReadOnlyList<CatalogueEntry>> ReadCatalogueAsync(
        this IArtifactStore store, CancellationToken cancel)
    {
        try
        {
            return await store.ReadAsync(Artifacts.Catalogue, cancel);
        }
        catch (ArtifactLostException lost)
        {
            throw new UnavailableException("The actions are not known until a motion worker has started.", lost);
        }
    }
}
