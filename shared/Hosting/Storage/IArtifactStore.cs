namespace Reenact.Hosting;

/// <summary>Write-once objects under keys such as <c>jobs/ID/avatar</c>. A prefix ends with a slash.</summary>
internal interface IArtifactStore
{
    /// <summary>All that it could hold if it were empty; null if that is not known.</summary>
    long? CapacityBytes => null;

    /// <summary>Stores all that <paramref name="write"/> writes, or nothing if it throws. Of several writers, one wins.</summary>
    /// <returns>False if the key was taken; its object is then unchanged.</returns>
    Task<bool> CreateAsync(string key, Func<Stream, Task> write, CancellationToken cancel);

    /// <returns>A seekable stream that stands at the start of the content, whose hash has been checked.</returns>
    /// <exception cref="ArtifactLostException">The object is missing or damaged.</exception>
    Task<Stream> OpenAsync(string key, CancellationToken cancel);

    /// <summary>For a part of a large object. The hash covers only the whole, so nothing is checked.</summary>
    /// <returns>The content from <paramref name="offset"/> on, which must lie within it.</returns>
    /// <exception cref="ArtifactLostException">The object is missing.</exception>
    Task<Stream> OpenFromAsync(string key, long offset, CancellationToken cancel);

    Task<bool> ExistsAsync(string key, CancellationToken cancel);

    /// <returns>Every object under the prefix, in the order of their keys.</returns>
    Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, CancellationToken cancel);

    /// <returns>The first objects under the prefix whose keys come after <paramref name="after"/>.</returns>
    Task<IReadOnlyList<StoredObject>> ListAsync(string prefix, string? after, int most, CancellationToken cancel);

    /// <summary>Deleting what isn't there is not an error.</summary>
    Task DeleteAsync(string key, CancellationToken cancel);

    Task DeleteAllAsync(string prefix, CancellationToken cancel);
}

/// <param name="Bytes">The length of its content.</param>
internal sealed record StoredObject(string Key, long Bytes, DateTimeOffset WrittenAt);

internal sealed class ArtifactLostException(string key, bool damaged)
    : Exception($"The stored object {key} is {(damaged ? "damaged" : "missing")}.")
{
    public string Key { get; } = key;

    public bool Damaged { get; } = damaged;
}
