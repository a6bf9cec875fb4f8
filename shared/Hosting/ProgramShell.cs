using System.Runtime.InteropServices;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>
/// What every executable does around its work: check the settings, heed signals, and turn faults into exit codes.
/// </summary>
internal static class ProgramShell
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    /// <summary>Runs one stage as a worker until the process is asked to stop.</summary>
    public static Task<int> ServeAsync(string[] arguments, Func<IArtifactStore, IStage> createStage) => RunAsync(
        (settings, stop) => ServiceProcess.WorkAsync(settings, ListenUrls.From(arguments), store => [createStage(store)], stop));

    /// <param name="run">
    /// Its token is cancelled by the first Ctrl-C, SIGTERM or SIGHUP; a second one ends the process at once.
    /// </param>
    public static async Task<int> RunAsync(Func<Settings, CancellationToken, Task<int>> run)
    {
        HeapTrimming.LimitArenas();
        using var stop = new CancellationTokenSource();
        var firstSignalAt = 0L;
        void OnSignal(PosixSignalContext signal)
        {
            // One Ctrl-C can arrive twice, from the terminal and from a wrapper such as timeout.
            const int sameSignalMilliseconds = 1000;
            Interlocked.CompareExchange(ref firstSignalAt, Environment.TickCount64, 0);
            signal.Cancel = Environment.TickCount64 - firstSignalAt < sameSignalMilliseconds;
            _ = stop.CancelAsync();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnSignal);
        Settings? settings = null;
        try
        {
            settings = Settings.FromEnvironment();
            return await run(settings, stop.Token);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            Console.Error.WriteLine("Interrupted.");
            return Failure;
        }
        catch (Exception fault)
        {
            if (settings?.LogLevel is not null)
                Console.Error.WriteLine(fault);
            return Report(JobError.From(fault));
        }
    }

    /// <returns>The exit code that goes with the error.</returns>
    public static int Report(JobError error)
    {
        var message = error.Message.OnOneLine().TrimEnd();
        Console.Error.WriteLine(error.Code == ErrorCodes.Internal
            ? $"Reenact failed: {message.TrimEnd('.')} (run `reenact doctor`, or set REENACT_LOG=warning for details)."
            : message);
        return ErrorCodes.IsBadInput(error.Code) ? BadInput : Failure;
    }
}
