using Fastenshtein;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>
/// Finds the action that a user's words ask for: its name or an alias, in any spelling, alone or in a plain request.
/// </summary>
internal static class ActionFinder
{
    // No request is longer, and comparing spellings takes time with length.
    private const int LongestRequestCharacters = 200;

    // Words that never change which action is meant. Any other word might ("walk backwards", "don't wave"), so it is not skipped.
    private static readonly HashSet<string> StopWords =
    [
        "a", "an", "the", "some", "do", "does", "doing", "perform", "performs", "performing", "make", "makes", "have", "let",
        "go", "start", "say", "says", "saying", "throw", "throws", "throwing", "please", "is", "are", "he", "she", "they",
        "him", "her", "them", "me", "it", "this", "person", "man", "woman", "to", "at", "for", "towards", "camera", "and",
        "your", "his", "their", "with",
    ];

    public static bool HasOnlyStopWords(string text) => Words.In(text).All(StopWords.Contains);

    /// <returns>The action's name in the catalogue, or null.</returns>
    public static string? TryFind(string request, IReadOnlyList<CatalogueEntry> catalogue)
    {
        if (request.Length > LongestRequestCharacters)
            return null;
        var (spellings, words) = (Spellings(catalogue), Words.In(request));
        string? Named(string letters) => spellings.Find(spelling => spelling.Letters == letters).Name;

        var meaningful = words.Where(word => !StopWords.Contains(word)).ToList();
        // "wave hello" says one thing twice. In "please throw", a stop word is the action.
        return Named(string.Concat(words)) ?? Named(string.Concat(meaningful))
            ?? (meaningful.Count > 0 ? meaningful.Select(Named) : words.Select(Named).OfType<string>()).Distinct().ToList() switch
            {
                [var agreed] => agreed,
                _ => null,
            };
    }

    /// <returns>The action's name in the catalogue.</returns>
    public static string Find(string request, IReadOnlyList<CatalogueEntry> catalogue)
    {
        if (TryFind(request, catalogue) is { } name)
            return name;
        var (spellings, meaningful) = (Spellings(catalogue), Words.In(request).Where(word => !StopWords.Contains(word)).ToList());
        string? Named(string letters) => spellings.Find(spelling => spelling.Letters == letters).Name;

        // A word that names an action is a better hint than the spelling of the whole.
        var letters = string.Concat(string.Concat(meaningful).Take(LongestRequestCharacters));
        var closest = spellings.MinBy(spelling => Difference(letters, spelling.Letters));
        const double typoThreshold = 0.25;
        var nearest = Difference(letters, closest.Letters) <= typoThreshold
            ? closest.Name
            : meaningful.Select(Named).FirstOrDefault(named => named is not null) ?? closest.Name;
        throw new BadInputException(
            ErrorCodes.UnknownAction,
            $"There is no action {request.Quoted()}; the nearest is \"{nearest}\", and `reenact actions` lists them all.");
    }

    /// <summary>Names, then aliases, and then both without stop words, so that "please take a bow" finds take-a-bow.</summary>
    private static List<(string Letters, string Name)> Spellings(IReadOnlyList<CatalogueEntry> catalogue)
    {
        var known = catalogue.Select(action => (Words: Words.In(action.Name), action.Name))
            .Concat(catalogue.SelectMany(action => action.Aliases.Select(alias => (Words: Words.In(alias), action.Name))))
            .ToList();
        var shortened = known.Select(
            spelling => spelling with { Words = [.. spelling.Words.Where(word => !StopWords.Contains(word))] });
        return
        [
            .. known.Concat(shortened).Where(spelling => spelling.Words.Length > 0)
                .Select(spelling => (string.Concat(spelling.Words), spelling.Name)),
        ];
    }

    /// <summary>
    /// A Levenshtein distance, scaled from 0 to 1. Comparing the sorted letters too makes two swapped letters count for less
    /// than two wrong ones.
    /// </summary>
    private static double Difference(string typed, string known) =>
        (Levenshtein.Distance(typed, known) + Levenshtein.Distance(string.Concat(typed.Order()), string.Concat(known.Order())))
        / (2.0 * Math.Max(typed.Length, known.Length));
}
