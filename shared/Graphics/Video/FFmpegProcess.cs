using System.ComponentModel;
using System.Diagnostics;

namespace Reenact.Graphics;

/// <summary>A running ffmpeg or ffprobe whose output is read at the reader's pace. Cancelling or disposing kills it.</summary>
internal sealed class FFmpegProcess : IDisposable
{
    private readonly Process process;
    private readonly CancellationToken cancel;
    private readonly CancellationTokenRegistration killing;

    public FFmpegProcess(string program, IEnumerable<string> arguments, CancellationToken cancel)
    {
        process = Start(program, arguments);
        // A damaged file draws a complaint a frame, which would fill the pipe and stop the program.
        process.ErrorDataReceived += (_, line) => HasComplained |= line.Data is not null;
        process.BeginErrorReadLine();
        (this.cancel, killing) = (cancel, cancel.Register(process.Kill));
    }

    public Stream Output => process.StandardOutput.BaseStream;

    /// <summary>Whether it wrote an error message; settled once <see cref="Succeeds"/> has returned.</summary>
    public bool HasComplained { get; private set; }

    /// <summary>With both its outputs to be read.</summary>
    public static Process Start(string program, IEnumerable<string> arguments)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        }
        catch (Win32Exception fault)
        {
            throw new IOException($"{program} cannot be started; install FFmpeg, and put it on the PATH.", fault);
        }
    }

    /// <summary>Waits for the end, so read all the output first.</summary>
    public bool Succeeds()
    {
        process.WaitForExit();
        cancel.ThrowIfCancellationRequested();
        return process.ExitCode == 0;
    }

    public void Dispose()
    {
        killing.Dispose();
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
