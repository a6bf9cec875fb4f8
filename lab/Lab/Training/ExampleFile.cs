using Reenact.Contracts;

namespace Reenact.Lab;

/// <summary>Keeps training examples as they are made, so that an interrupted run need not make them again.</summary>
/// <param name="Recipe">Names how they are made. A file from another recipe is started afresh.</param>
internal sealed record ExampleFile(string Path, string Recipe)
{
    private const string FormatName = "examples";
    private const int FormatVersion = 1;

    /// <param name="make">Makes the example with this number, the same every time.</param>
    public List<byte[]> Fill(
        int count, Func<int, byte[]> make, string phase, IProgress<TrainingProgress> progress, CancellationToken cancel) =>
        Fill(count, kept => Enumerable.Range(kept, count - kept).Select(make), phase, progress, cancel);

    /// <param name="makeFrom">Makes the examples from this number on.</param>
    public List<byte[]> Fill(
        int count, Func<int, IEnumerable<byte[]>> makeFrom, string phase, IProgress<TrainingProgress> progress,
        CancellationToken cancel)
    {
        using var file = new FileStream(Path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        var (examples, intactBytes) = Read(new(file));
        file.SetLength(intactBytes);
        file.Position = intactBytes;
        var writer = new BinaryWriter(file);
        if (intactBytes == 0)
        {
            writer.WriteHeader(FormatName, FormatVersion);
            writer.Write(Recipe);
        }

        cancel.ThrowIfCancellationRequested();
        foreach (var example in examples.Count < count ? makeFrom(examples.Count) : [])
        {
            examples.Add(example);
            writer.WriteArray<byte>(example);
            writer.Flush();
            progress.Report(new(phase, examples.Count, count, float.NaN));
            cancel.ThrowIfCancellationRequested();
        }

        return examples[..count];
    }

    private (List<byte[]> Examples, long IntactBytes) Read(BinaryReader reader)
    {
        var (examples, intactBytes) = (new List<byte[]>(), 0L);
        try
        {
            reader.ReadHeader(FormatName, FormatVersion);
            if (reader.ReadString() != Recipe)
                return ([], 0);
            for (intactBytes = reader.BaseStream.Position; intactBytes < reader.BaseStream.Length;)
            {
                examples.Add(reader.ReadArray<byte>());
                intactBytes = reader.BaseStream.Position;
            }
        }
        catch (Exception cutOff) when (cutOff is InvalidDataException or EndOfStreamException)
        {
            // The example that was being written when the run stopped is made again.
        }

        return (examples, intactBytes);
    }
}
