using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Reenact.Media;

/// <summary>
/// The one way in which ffmpeg and ffprobe are run. Their output is read at the reader's pace, and cancelling or disposing
/// kills them.
/// </summary>
internal sealed class FFmpegProcess : IDisposable
{
    // Enough for FFmpeg's banner. A damaged file draws a complaint for every frame.
    private const int KeptMessages = 32;

    private readonly Process _process;
    private readonly CancellationToken _cancel;
    private readonly CancellationTokenRegistration _killing;
    private readonly ConcurrentQueue<string> _messages = [];

    /// <param name="folder">The working folder, if it matters.</param>
    public FFmpegProcess(string program, IEnumerable<string> arguments, CancellationToken cancel, string? folder = null)
    {
        try
        {
            _process = Process.Start(new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception fault)
        {
            throw new IOException($"{program} cannot be started; install FFmpeg, and put it on the PATH.", fault);
        }

        _process.ErrorDataReceived += (_, line) => Keep(line.Data);
        _process.BeginErrorReadLine();
        (_cancel, _killing) = (cancel, cancel.Register(_process.Kill));
    }

    public Stream Output => _process.StandardOutput.BaseStream;

    /// <summary>The last lines of its standard error. They are complete once <see cref="Succeeds"/> has returned.</summary>
    public IReadOnlyCollection<string> Messages => _messages;

    /// <summary>Splits options whose values have no spaces into arguments.</summary>
    public static string[] Options(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Runs ffmpeg to its end inside a folder, where it reads and writes its files.</summary>
    /// <param name="input">What <c>-i pipe:0</c> reads. Each block is sent before the next is asked for.</param>
    /// <exception cref="IOException">FFmpeg failed.</exception>
    public static async Task RunAsync(
        string[] arguments, ScratchFolder folder, CancellationToken cancel, IEnumerable<ReadOnlyMemory<byte>>? input = null)
    {
        using var ffmpeg = new FFmpegProcess("ffmpeg", ["-v", "error", "-nostdin", "-y", .. arguments], cancel, folder.Root);
        var tookAll = await ffmpeg.SendAsync(input ?? []);
        await ffmpeg._process.WaitForExitAsync(cancel);
        if (!ffmpeg.Succeeds() || !tookAll)
        {
            throw new IOException(
                $"FFmpeg ended with code {ffmpeg._process.ExitCode}: {string.Join("; ", ffmpeg.Messages.TakeLast(2))}");
        }
    }

    /// <summary>Reads all that it prints.</summary>
    public string ReadText() => _process.StandardOutput.ReadToEnd();

    /// <summary>Waits for the end, so read all the output first.</summary>
    public bool Succeeds()
    {
        _process.WaitForExit();
        _cancel.ThrowIfCancellationRequested();
        return _process.ExitCode == 0;
    }

    public void Dispose()
    {
        _killing.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int ControlFile(int descriptor, int command, int value);

    private void Keep(string? message)
    {
        if (message is not null)
            _messages.Enqueue(message);
        if (_messages.Count > KeptMessages)
            _messages.TryDequeue(out _);
    }

    /// <returns>False if FFmpeg stopped reading first. Its messages then say why.</returns>
    private async Task<bool> SendAsync(IEnumerable<ReadOnlyMemory<byte>> input)
    {
        // Linux's F_SETPIPE_SZ. At the usual 64 KiB, the two processes would wake each other twenty times a frame.
        const int SetPipeSize = 1031, PipeBytes = 1 << 20;
        await using var pipe = _process.StandardInput.BaseStream;
        if (OperatingSystem.IsLinux() && pipe is PipeStream { SafePipeHandle: var handle })
            _ = ControlFile((int)handle.DangerousGetHandle(), SetPipeSize, PipeBytes);
        foreach (var block in input)
        {
            try
            {
                await pipe.WriteAsync(block, _cancel);
            }
            catch (IOException)
            {
                return false;
            }
        }

        return true;
    }
}
