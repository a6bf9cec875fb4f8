using System.Globalization;

namespace Reenact.Body;

/// <summary>Undoes the ways in which pickles write bytes as text. The result is never longer than the source.</summary>
internal static class PickleText
{
    public static PickledBytes FromUtf8(ReadOnlyMemory<byte> source)
    {
        var text = source.Span;
        if (System.Text.Ascii.IsValid(text))
            return new(source);
        var (bytes, count) = (new byte[text.Length], 0);
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] is 0xc2 or 0xc3 && at + 1 < text.Length)
                bytes[count++] = (byte)(text[at] << 6 | text[++at] & 0x3f);
            else
                bytes[count++] = text[at];
        }

        return new(bytes.AsMemory(0, count));
    }

    /// <summary>A Python 2 string literal, with its quotes.</summary>
    public static PickledBytes FromLiteral(ReadOnlySpan<byte> text) =>
        text is [var quote and ((byte)'\'' or (byte)'"'), .. var inner, var last] && last == quote
            ? FromEscaped(inner)
            : throw PickleParser.Damaged();

    public static PickledBytes FromEscaped(ReadOnlySpan<byte> text)
    {
        var (bytes, count) = (new byte[text.Length], 0);
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] != '\\' || at + 1 == text.Length)
            {
                bytes[count++] = text[at];
                continue;
            }

            var letter = (char)text[++at];
            var digits = letter switch { 'x' => 2, 'u' => 4, 'U' => 8, _ => 0 };
            var code = letter switch { 'n' => '\n', 'r' => '\r', 't' => '\t', _ => (int)letter };
            if (digits > 0
                && (at + digits >= text.Length
                    || !int.TryParse(text.Slice(at + 1, digits), NumberStyles.AllowHexSpecifier, null, out code)))
                throw PickleParser.Damaged();
            (bytes[count++], at) = ((byte)code, at + digits);
        }

        return new(bytes.AsMemory(0, count));
    }
}
