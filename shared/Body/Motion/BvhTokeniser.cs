using System.Globalization;
using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>Splits a BVH file's text into tokens, and keeps the line number that an error needs.</summary>
internal sealed class BvhTokeniser(TextReader text, string fileName)
{
    private const int LongestQuotedToken = 30;

    // NUL and Ctrl-Z pad the end of files from old exporters; a byte-order mark can be doubled.
    private static readonly char[] Separators = [' ', '\t', '\v', '\f', '\u00a0', ':', '\0', '\u001a', '\ufeff'];

    private string[] _tokens = [];
    private int _next;
    private int _line;

    public int LeftOnLine => _tokens.Length - _next;

    /// <summary>Moves on to the next token, if the file has one.</summary>
    public bool HasMore()
    {
        while (LeftOnLine == 0)
        {
            if (text.ReadLine() is not { } read)
                return false;
            _line++;
            _next = 0;
            if (read.AsSpan().TrimStart() is ['#', ..] or ['/', '/', ..])
                read = "";
            // A colon ends a keyword ("Frames:12"), but belongs to a joint's name ("rig:Hips").
            var isName = read.Contains("ROOT", StringComparison.OrdinalIgnoreCase) ||
                read.Contains("JOINT", StringComparison.OrdinalIgnoreCase);
            _tokens = read.Replace("{", " { ", StringComparison.Ordinal).Replace("}", " } ", StringComparison.Ordinal)
                .Split(isName ? [.. Separators.Where(mark => mark != ':')] : Separators, StringSplitOptions.RemoveEmptyEntries);
        }

        return true;
    }

    public string Peek(string wanted) =>
        HasMore() ? _tokens[_next] : throw Error($"the file ends where {wanted} should follow");

    public bool TryTake(string keyword)
    {
        var found = HasMore() && _tokens[_next].Equals(keyword, StringComparison.OrdinalIgnoreCase);
        _next += found ? 1 : 0;
        return found;
    }

    public void Expect(string keyword)
    {
        if (!TryTake(keyword))
            throw Unexpected(keyword);
    }

    /// <summary>The rest of the line, up to an opening brace.</summary>
    public string Name()
    {
        var name = _tokens.Skip(_next).TakeWhile(token => token != "{").ToArray();
        _next += name.Length;
        return string.Join(' ', name);
    }

    public float Number()
    {
        // Values are parted by spaces, so a comma can only be a decimal comma.
        var token = Peek("a number").Replace(',', '.');
        if (!float.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || !float.IsFinite(value))
            throw Unexpected("a number");
        _next++;
        return value;
    }

    public int Count(string wanted)
    {
        if (!int.TryParse(Peek(wanted), NumberStyles.None, CultureInfo.InvariantCulture, out var count))
            throw Unexpected(wanted);
        _next++;
        return count;
    }

    public BadInputException Unexpected(string wanted) =>
        Error($"expected {wanted} but found \"{string.Concat(Peek(wanted).Take(LongestQuotedToken).Select(Printable))}\"");

    public BadInputException Error(string fault) =>
        new(ErrorCodes.InvalidMotion, $"{fileName}, line {Math.Max(_line, 1)}: {fault}; export the motion as BVH again.");

    private static char Printable(char letter) => char.IsControl(letter) ? '?' : letter;
}
