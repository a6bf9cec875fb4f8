using Reenact.Contracts;

namespace Reenact.Cli;

internal static class PhotoFile
{
    /// <summary>Reads a file or a pipe, but only one byte past the limit, which is enough to have it refused.</summary>
    public static byte[] Read(string path)
    {
        if (Directory.Exists(path))
            throw Unreadable($"{path} is a folder; name a photo in it.");
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = GC.AllocateUninitializedArray<byte>(Limits.PhotoBytes + 1);
            return bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or PathTooLongException)
        {
            throw Unreadable($"{path} does not exist; check the photo's name and folder.");
        }
        catch (ArgumentException)
        {
            throw Unreadable("The photo's name is empty; name a photo.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Unreadable($"{path} cannot be read; check its permissions, or copy it somewhere else.");
        }
    }

    private static BadInputException Unreadable(string message) => new(ErrorCodes.InvalidImage, message);
}
