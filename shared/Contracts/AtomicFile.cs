namespace Reenact.Contracts;

internal static class AtomicFile
{
    /// <summary>An atomic write: a temporary file is renamed, so an interruption leaves the old file or the new one.</summary>
    public static void Write(string path, Action<BinaryWriter> write)
    {
        var unfinished = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var writer = new BinaryWriter(File.Create(unfinished)))
                write(writer);
            File.Move(unfinished, path, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }
}
