namespace Reenact.Contracts;

/// <summary>Where set-up puts the files that all the programs share: beside the running program, or above it.</summary>
internal static class Installation
{
    /// <summary>libtorch and TorchSharp's binding.</summary>
    public static string NativeFolder => Find("native");

    /// <summary>A model or mesh that set-up baked from its registry package.</summary>
    public static string Asset(string name) => Path.Combine(Find("assets"), name);

    /// <summary>A registry package as set-up unpacked it. Only a checkout has these.</summary>
    public static string Package(string name) => Path.Combine(Find("packages"), name, "package");

    private static string Find(string name)
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            var candidate = Path.Combine(folder.FullName, name);
            if (Directory.Exists(candidate))
                return candidate;
        }

        throw new DirectoryNotFoundException($"The {name} folder is missing. Unpack the package again, or run ./reenact.");
    }
}
