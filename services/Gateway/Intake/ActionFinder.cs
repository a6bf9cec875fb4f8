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
    private static readonly HashSet<string> Filler =
    [
        "a", "an", "the", "some", "do", "does", "doing", "perform", "performs", "performing", "make", "makes", "have", "let",
        "go", "start", "say", "says", "saying", "throw", "throws", "throwing", "please", "is", "are", "he", "she", "they",
        "him", "her", "them", "me", "it", "this", "person", "man", "woman", "to", "at", "for", "towards", "camera", "and",
    ];

    /// <returns>The action's name in the catalogue.</returns>
    public static string Find(string request, IReadOnlyList<CatalogueEntry> catalogue)
    {
        var spellings = catalogue.Select(action => (Text: action.Name, action.Name))
            .Concat(catalogue.SelectMany(action => action.Aliases.Select(alias => (Text: alias, action.Name))))
            .Select(spelling => (Letters: string.Concat(Words(spelling.Text)), spelling.Name))
            .ToList();
        string? Named(string letters) => spellings.Find(spelling => spelling.Letters == letters).Name;

        var words = Words(request);
        var meaningful = words.Where(word => !Filler.Contains(word)).ToList();
        if (request.Length <= LongestRequestCharacters)
        {
            if ((Named(string.Concat(words)) ?? Named(string.Concat(meaningful))) is { } name)
                return name;
            // "wave hello" says one thing twice.
            if (meaningful.Select(Named).Distinct().ToList() is [{ } agreed])
                return agreed;
        }

        // A word that names an action is a better hint than the spelling of the whole.
        var letters = string.Concat(string.Concat(meaningful).Take(LongestRequestCharacters));
        var closest = spellings.MinBy(spelling => Difference(letters, spelling.Letters));
        const double slipOfTheKeys = 0.25;
        var nearest = Difference(letters, closest.Letters) <= slipOfTheKeys
            ? closest.Name
            : meaningful.Select(Named).FirstOrDefault(named => named is not null) ?? closest.Name;
        throw new BadInputException(
            ErrorCodes.UnknownAction,
            $"There is no action {request.Quoted()}; the nearest is \"{nearest}\", and `reenact actions` lists them all.");
    }

    /// <summary>
    /// From 0 to 1. Comparing the sorted letters too makes two swapped letters count for less than two wrong ones.
    /// </summary>
    private static double Difference(string typed, string known) =>
        (Levenshtein.Distance(typed, known) + Levenshtein.Distance(string.Concat(typed.Order()), string.Concat(known.Order())))
        / (2.0 * Math.Max(typed.Length, known.Length));

    private static string[] Words(string text) =>
        string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
