namespace Reenact.Learning;

internal static class Table
{
    public static string Markdown(string[] header, IEnumerable<string[]> rows) => string.Join(
        '\n', rows.Prepend([.. header.Select(_ => "---")]).Prepend(header).Select(cells => $"| {string.Join(" | ", cells)} |"));
}
