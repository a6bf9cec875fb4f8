using System.Runtime.InteropServices;

namespace Reenact.Hosting;

internal static class NativeHeap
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

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int SetOption(int option, int value);
}
