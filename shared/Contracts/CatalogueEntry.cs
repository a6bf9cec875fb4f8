namespace Reenact.Contracts;

/// <summary>One line of the action catalogue.</summary>
/// <param name="Aliases">Other words that find the action.</param>
internal sealed record CatalogueEntry(string Name, string Description, IReadOnlyList<string> Aliases)
{
    /// <summary>Where a gallery shows it.</summary>
    public string Group { get; init; } = "";

    /// <summary>The papers' models that can perform it too.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];
}
