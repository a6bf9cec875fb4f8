namespace Reenact.Contracts;

/// <summary>One line of the action catalogue.</summary>
/// <param name="Aliases">Other words that find the action.</param>
internal sealed record CatalogueEntry(string Name, string Description, IReadOnlyList<string> Aliases);
