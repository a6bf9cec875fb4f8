namespace Reenact.Contracts;

/// <summary>
/// Photo checks and saved avatars are stored like jobs, under owners of their own. No API key has such a name, so the routes of
/// jobs never find them.
/// </summary>
internal static class Owners
{
    private const string Checks = "-checks", Avatars = "-avatars";

    public static string OfChecks(string key) => key + Checks;

    public static string OfAvatars(string key) => key + Avatars;

    public static bool IsOfAvatars(string owner) => owner.EndsWith(Avatars, StringComparison.Ordinal);

    /// <summary>The name of the API key that is behind an owner.</summary>
    public static string KeyOf(string owner) =>
        IsOfAvatars(owner) ? owner[..^Avatars.Length]
        : owner.EndsWith(Checks, StringComparison.Ordinal) ? owner[..^Checks.Length]
        : owner;
}
