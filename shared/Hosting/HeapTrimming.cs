using System.Runtime.InteropServices;

namespace Reenact.Hosting;

/// <summary>Keeps the process from holding memory that it has freed.</summary>
internal static class HeapTrimming
{
    // M_ARENA_MAX in glibc's malloc.h.
    private const int MostArenasOption = -8;

    /// <summary>
    /// glibc gives threads up to eight arenas a core, and each keeps what libtorch has freed in it. Call before threads start.
    /// </summary>
    public static void LimitArenas()
    {
        if (OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("MALLOC_ARENA_MAX") is null)
            _ = SetOption(MostArenasOption, Environment.ProcessorCount);
    }

    /// <summary>Call after work that leaves hundreds of megabytes of garbage.</summary>
    public static void Trim()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (OperatingSystem.IsLinux())
            _ = TrimNative(0);
    }

    [DllImport("libc", EntryPoint = "malloc_trim")]
    private static extern int TrimNative(nuint keptBytes);

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int SetOption(int option, int value);
}
