namespace Reenact.Lab;

internal static class MarkdownTable
{
    public static string Markdown(string[] header, IEnumerable<string[]> rows) => string.Join(
        '\n', rows.Prepend([.. header.Select(_ => "---")]).Prepend(header).Select(cells => $"| {string.Join(" | ", cells)} |"));
}
