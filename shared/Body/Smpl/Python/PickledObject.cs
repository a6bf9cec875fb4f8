namespace Reenact.Body;

/// <summary>A call that a pickle asks for, written down and never made.</summary>
/// <param name="name">The class or function, without its module: NumPy and SciPy have moved theirs between releases.</param>
internal sealed class PickledObject(string name, List<object?> arguments)
{
    public string Name => name;

    public List<object?> Arguments => arguments;

    /// <summary>What the pickle would hand to the new object.</summary>
    public object? State { get; set; }
}

/// <summary>Bytes, or text as Latin-1. Python 2 had one type for both, and old protocols store bytes as such text.</summary>
internal sealed class PickledBytes(ReadOnlyMemory<byte> bytes)
{
    // Longer than any name that is looked for.
    private const int LongestName = 100;

    public ReadOnlyMemory<byte> Bytes => bytes;

    public string Name => System.Text.Encoding.Latin1.GetString(bytes.Span[..Math.Min(bytes.Length, LongestName)]);
}
