using System.Diagnostics;

namespace Reenact.Tests;

/// <summary>What a program left when it ended.</summary>
internal sealed record Finished(int ExitCode, byte[] OutputBytes, string Errors)
{
    public string Output => System.Text.Encoding.UTF8.GetString(OutputBytes);

    public static Process Start(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        return Process.Start(start)!;
    }

    public static Task<Finished> RunAsync(ProcessStartInfo start) => WaitAsync(Start(start));

    /// <summary>Runs a tool that must succeed.</summary>
    public static async Task<Finished> ToolAsync(string program, params string[] arguments)
    {
        var finished = await RunAsync(new(program, arguments));
        Assert.True(finished.ExitCode == 0, finished.Errors);
        return finished;
    }

    public static async Task<Finished> WaitAsync(Process process, TimeSpan? patience = null)
    {
        using (process)
        {
            using var limit = new CancellationTokenSource(patience ?? Patience.Limit);
            using var kill = limit.Token.Register(() => process.Kill(entireProcessTree: true));
            var output = new MemoryStream();
            var errors = process.StandardError.ReadToEndAsync();
            await process.StandardOutput.BaseStream.CopyToAsync(output);
            await process.WaitForExitAsync();
            return new(process.ExitCode, output.ToArray(), await errors);
        }
    }
}
