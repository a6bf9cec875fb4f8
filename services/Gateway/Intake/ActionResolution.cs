using System.Text.RegularExpressions;
using Reenact.Contracts;
using static Reenact.Contracts.BadInputException;

namespace Reenact.Gateway;

/// <summary>Turns a request's words for its actions into the catalogue's names, and gives a chain its times.</summary>
internal static partial class ActionResolution
{
    private const double UsualStepSeconds = 3, ShortestStepSeconds = 0.5, ShortestActionSeconds = 0.001;
    private const int MostSteps = 200;

    /// <param name="hasLength">Whether the request gave its seconds.</param>
    public static JobOptions Resolve(JobOptions options, bool hasLength, IReadOnlyList<CatalogueEntry> catalogue,
        ICollection<string> warnings)
    {
        string Find(string words)
        {
            var name = ActionFinder.Find(words, catalogue);
            var able = catalogue.Where(action => options.Model is not { } model || action.Models.Contains(model.Word()))
                .Select(action => action.Name).ToList();
            if (able.Contains(name))
                return name;
            var problem = name == MotionOptions.Standing && options.Upper is not null
                ? "cannot leave half of the body standing; give both --upper and --lower an action, or leave out --model"
                : $"does not perform {name}; leave out --model, or choose from {string.Join(", ", able)}";
            throw new BadInputException(ErrorCodes.UnknownAction, $"The {options.Model!.Value.Word()} model {problem}.");
        }

        if (options.Upper is { } upper && ActionFinder.TryFind(upper, catalogue) is null
            && Steps(upper, catalogue) is not [{ Amount: null }])
        {
            throw InvalidOption(
                $"The upper body takes one action with no time, not {upper.Quoted()}; put the times and any chain in --lower.");
        }

        var blend = options.Blend is null ? null : NamedAmount.Parse(options.Blend);
        options = options with
        {
            Upper = options.Upper is null ? null : Find(options.Upper),
            Blend = blend is null ? null : new NamedAmount(Find(blend.Name), Weight(blend)).ToString(),
        };
        var chain = Steps(options.Action, catalogue).ConvertAll(step => step with { Name = Find(step.Name) });
        if (chain is [{ Amount: null } only])
            return options with { Action = only.Name };

        var (given, open) = (chain.Sum(step => step.Amount ?? 0), chain.Count(step => step.Amount is null));
        var each = hasLength && open > 0 ? Math.Max((options.Seconds - given) / open, ShortestStepSeconds) : UsualStepSeconds;
        var total = Math.Round(given + open * each, 3);
        if (!hasLength && total > Limits.OutputSeconds)
        {
            throw InvalidOption(
                $"The actions last {total:0.#} s together, past the limit of {Limits.OutputSeconds}; shorten them.");
        }

        if (hasLength && total > options.Seconds + 1.0 / options.Fps)
            warnings.Add($"The actions last {total:0.##} s together, and are cut off at {options.Seconds:0.##} s.");
        return options with
        {
            Action = chain is [var one] ? one.Name
                : string.Join(',', chain.Select(step => step with { Amount = step.Amount ?? each })),
            Seconds = hasLength ? options.Seconds : Math.Max(total, 1.0 / options.Fps),
        };
    }

    private static List<NamedAmount> Steps(string text, IReadOnlyList<CatalogueEntry> catalogue)
    {
        // A comma can also be part of one request, as in "wave, please".
        var pieces = ActionChain.Parse(DecimalComma().Replace(Then().Replace(text, ","), "."));
        if (pieces.Length > MostSteps)
        {
            throw InvalidOption(
                $"The chain has {pieces.Length} actions, past the limit of {MostSteps}; split it into several videos.");
        }

        var named = pieces.Select(piece => ActionFinder.TryFind(piece.Name, catalogue)).OfType<string>().Distinct().Count();
        if (named < 2 && pieces.All(piece => piece.Amount is null) && ActionFinder.TryFind(text, catalogue) is { } name)
            return [new(name, null)];
        bool IsMeant(NamedAmount piece) => piece.Amount is not null || !ActionFinder.HasOnlyStopWords(piece.Name)
            || ActionFinder.TryFind(piece.Name, catalogue) is not null;
        var steps = pieces.Where(IsMeant).DefaultIfEmpty(new(text, null)).ToList();
        var least = steps.Count > 1 ? ShortestStepSeconds : ShortestActionSeconds;
        if (steps.Find(step => step.Amount is { } seconds && !(seconds >= least && seconds <= Limits.OutputSeconds)) is { } wrong)
        {
            throw InvalidOption(
                $"{wrong.Name.Quoted()} must last from {least} to {Limits.OutputSeconds} seconds, as in walk:3,wave:2.");
        }

        return steps;
    }

    private static double Weight(NamedAmount blend) => (blend.Amount ?? 0.5) is >= 0 and <= 1 and var weight
        ? weight
        : throw InvalidOption("--blend must be NAME:WEIGHT with a weight from 0 to 1, such as run:0.5.");

    [GeneratedRegex(@"\bthen\b|;", RegexOptions.IgnoreCase)]
    private static partial Regex Then();

    [GeneratedRegex(@"(?<=:\s?\d{1,3}),(?=\d+s?\s*($|[,;]))")]
    private static partial Regex DecimalComma();
}
