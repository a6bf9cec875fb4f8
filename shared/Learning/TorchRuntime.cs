using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using Reenact.Contracts;
using TorchSharp;

namespace Reenact.Learning;

/// <summary>Loads libtorch once, from the installation's single copy.</summary>
internal static class TorchRuntime
{
    private static readonly Lazy<torch.Device> Started = new(Load);

    /// <summary>Call before any tensor work, on the thread that does it.</summary>
    /// <returns>The device that REENACT_DEVICE names.</returns>
    public static torch.Device Start()
    {
        var device = Started.Value;
        // One thread per op keeps results the same whatever the number of cores. The setting is per thread.
        torch.set_num_threads(1);
        return device;
    }

    /// <summary>
    /// Refuses a TorchSharp that the build has not patched (see infra/libtorch). It would run, and now and
    /// then crash on freed memory.
    /// </summary>
    public static void CheckPatched()
    {
        if (typeof(torch).Assembly.GetCustomAttribute<DebuggableAttribute>() is not { IsJITOptimizerDisabled: true })
            throw new InvalidOperationException(
                "This build has TorchSharp without its patch against a use after free; " +
                "build it again, with Directory.Build.targets.");
    }

    private static string PathOf(string library) => Path.Combine(
        Installation.NativeFolder,
        OperatingSystem.IsWindows() ? $"{library}.dll" : OperatingSystem.IsMacOS() ? $"lib{library}.dylib" : $"lib{library}.so");

    private static torch.Device Load()
    {
        CheckPatched();
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) =>
            NativeLibrary.TryLoad(PathOf(name), out var library) ? library : IntPtr.Zero;
        // On macOS, libtorch asks for Homebrew's OpenMP by its path. Our copy bears that name, and counts once it is loaded.
        if (OperatingSystem.IsMacOS())
            NativeLibrary.Load(PathOf("omp"));
        // Loaded by hand first, so that a failure names its true cause.
        NativeLibrary.Load(PathOf("LibTorchSharp"));
        if (Environment.GetEnvironmentVariable("REENACT_DEVICE") != "cuda")
            return torch.InitializeDevice(torch.CPU);
        return torch.cuda.is_available()
            ? torch.CUDA
            : throw new BadInputException(
                ErrorCodes.InvalidSetting, "REENACT_DEVICE is cuda, but this build or machine has no CUDA; set it to cpu.");
    }
}
