namespace Reenact.Hosting;

/// <summary>A key is safe as a path and in a URL, and means the same in every store.</summary>
internal static class StoreKeys
{
    /// <summary>Ends the name of a file that is still being written, so no key may end with it.</summary>
    public const string UnfinishedSuffix = ".part";

    public static string Checked(string key) =>
        key.Split('/').All(IsPlain) && !key.EndsWith(UnfinishedSuffix, StringComparison.Ordinal)
            ? key
            : throw new ArgumentException($"{key} is not a store key.", nameof(key));

    /// <summary>What follows the key's last slash.</summary>
    public static string LastPart(string key) => key[(key.LastIndexOf('/') + 1)..];

    public static bool IsUnder(this StoredObject stored, string prefix) =>
        stored.Key.StartsWith(prefix, StringComparison.Ordinal);

    private static bool IsPlain(string part) =>
        part.Length > 0 && part[0] != '.' && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.');
}
