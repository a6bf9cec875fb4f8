namespace Reenact.Hosting;

/// <summary>Holds what is too large for memory, in the temporary folder.</summary>
internal static class SpoolFile
{
    private const int BufferBytes = 1 << 16;

    /// <returns>An empty file that is gone once it is closed, even by the death of the process.</returns>
    public static FileStream Create()
    {
        var path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
            return new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes, FileOptions.DeleteOnClose);
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
        File.Delete(path);
        return file;
    }
}
