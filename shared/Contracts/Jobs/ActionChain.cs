using System.Globalization;

namespace Reenact.Contracts;

/// <param name="Amount">The seconds of a chain's step, or the weight of a blend; null where it was left out.</param>
internal sealed record NamedAmount(string Name, double? Amount)
{
    /// <summary>Reads NAME or NAME:NUMBER. Words after a colon are part of the name, as in "action: wave".</summary>
    public static NamedAmount Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var number = text[(colon + 1)..].Trim().TrimEnd('s', 'S');
        return colon >= 0 && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount)
            ? new(text[..colon].Trim(), amount)
            : new(text.Trim(), null);
    }

    public override string ToString() => Amount is { } amount ? $"{Name}:{amount:0.###}" : Name;
}

/// <summary>Actions one after another, written as in walk:3,wave:2.</summary>
internal static class ActionChain
{
    public static NamedAmount[] Parse(string text) => Array.ConvertAll(
        text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries), NamedAmount.Parse);
}
