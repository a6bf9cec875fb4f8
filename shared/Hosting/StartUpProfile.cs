using System.Runtime.Loader;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// Multicore JIT: an idle core compiles, ahead of their first call, the methods that an earlier command needed. The first command
/// that succeeds leaves the profile beside the program. Where it can't, commands only start more slowly.
/// </summary>
internal static class StartUpProfile
{
    private static readonly Lock Changing = new();

    // The runtime rewrites the file that it has read, so it is given a copy.
    private static readonly string Copy = Path.Combine(Path.GetTempPath(), $"reenact-{Guid.NewGuid():N}.profile");

    private static string? _current;

    public static async Task<int> RunAsync(string name, Func<Task<int>> command)
    {
        var exitCode = ProgramShell.Failure;
        AssemblyLoadContext.Default.SetProfileOptimizationRoot(Path.GetTempPath());
        Start(name);
        try
        {
            return exitCode = await command();
        }
        finally
        {
            lock (Changing)
                Stop(keeps: exitCode == ProgramShell.Success);
        }
    }

    /// <summary>Call before work with much code of its own, which not every command does. A service ignores it.</summary>
    public static void ChangeTo(string name)
    {
        lock (Changing)
        {
            if (_current is null || _current == name)
                return;
            Stop(keeps: false);
            Start(name);
        }
    }

    private static string Kept => Path.Combine(Installation.NativeFolder, "..", "profiles", $"{_current}.profile");

    private static void Start(string name)
    {
        _current = name;
        IfAllowed(() => File.Copy(Kept, Copy));
        AssemblyLoadContext.Default.StartProfileOptimization(Path.GetFileName(Copy));
        IfAllowed(() => File.Delete(Copy));
    }

    private static void Stop(bool keeps)
    {
        AssemblyLoadContext.Default.StartProfileOptimization(null);
        IfAllowed(() =>
        {
            if (!keeps || File.Exists(Kept))
                return;
            Directory.CreateDirectory(Path.GetDirectoryName(Kept)!);
            var profile = File.ReadAllBytes(Copy);
            AtomicFile.Write(Kept, writer => writer.Write(profile));
        });
        IfAllowed(() => File.Delete(Copy));
        _current = null;
    }

    private static void IfAllowed(Action useFiles)
    {
        try
        {
            useFiles();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // There is no profile yet, or the program's folder is read-only.
        }
    }
}
