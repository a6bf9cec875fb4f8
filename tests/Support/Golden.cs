using System.Formats.Tar;
using System.IO.Compression;

namespace Reenact.Tests;

/// <summary>The files in tests/Golden, which release 0.1.0 wrote.</summary>
internal static class Golden
{
    /// <summary>Jobs in the store.</summary>
    public const string FinishedJob = "01a2a7f65e8676d1afa706f99e572f20", FailedJob = "01a2a7f6afdb729eba2028f2c0a8bc24",
        HalfEncodedJob = "01a2a7f6ea7f76b5a5c6f862e68e9de9", FourTakesJob = "01a2a7f711cf707e8a2fce6aa719a297";

    public static string PathOf(string name) => Path.Combine(Checkout.Root, "tests", "Golden", name);

    /// <summary>A copy in memory, unpacked if the name ends in .gz.</summary>
    public static MemoryStream Open(string name)
    {
        using var file = File.OpenRead(PathOf(name));
        using Stream content = name.EndsWith(".gz", StringComparison.Ordinal)
            ? new GZipStream(file, CompressionMode.Decompress)
            : file;
        var copy = new MemoryStream();
        content.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    public static void UnpackStore(string folder) =>
        TarFile.ExtractToDirectory(Open("store.tar.gz"), Directory.CreateDirectory(folder).FullName, overwriteFiles: false);

    /// <summary>Stands for content that is too long to spell out.</summary>
    public static string Hash(ReadOnlySpan<byte> bytes) =>
        Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(bytes))[..16];
}
