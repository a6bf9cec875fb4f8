using System.Globalization;

namespace Reenact.Lab;

/// <summary>Reads the resident set size (RSS) from Linux's /proc.</summary>
internal static class ProcessMemory
{
    private static readonly TimeSpan SampleEvery = TimeSpan.FromMilliseconds(100);

    /// <summary>The most that is held in memory until some work ends.</summary>
    public static async Task<double> PeakMegabytesAsync(Func<long> bytes, Task work)
    {
        var peak = 0L;
        do
            peak = Math.Max(peak, bytes());
        while (await Task.WhenAny(work, Task.Delay(SampleEvery, CancellationToken.None)) != work);
        return Math.Round(peak / 1e6);
    }

    /// <summary>What a process and its children hold now, or its own high-water mark if that is more.</summary>
    public static long PeakOrTreeBytes(int process) => Math.Max(Bytes(process, "VmHWM:"), TreeBytes(process));

    /// <summary>
    /// Between its fork and its exec a child still shows its parent's command line and memory, and is left out.
    /// </summary>
    public static long TreeBytes(int process) =>
        Children(process).Where(child => CommandLine(child) != CommandLine(process)).Append(process)
            .Sum(id => Bytes(id, "VmRSS:"));

    /// <returns>Empty once the process has ended.</returns>
    public static string CommandLine(int process) => Read($"/proc/{process}/cmdline");

    public static IEnumerable<int> Children(int process) =>
        from folder in Directory.Exists("/proc") ? Directory.EnumerateDirectories("/proc") : []
        let name = Path.GetFileName(folder)
        where char.IsAsciiDigit(name[0])
        let stat = Read($"{folder}/stat")
        // After the command's name in brackets come the state and the parent.
        where stat[(stat.LastIndexOf(')') + 1)..].Split(' ') is [_, _, var parent, ..] && parent == $"{process}"
        select int.Parse(name, CultureInfo.InvariantCulture);

    private static long Bytes(int process, string field) =>
        Read($"/proc/{process}/status").Split('\n')
            .FirstOrDefault(line => line.StartsWith(field, StringComparison.Ordinal)) is { } line
            ? 1024 * long.Parse(line[field.Length..^"kB".Length], CultureInfo.InvariantCulture)
            : 0;

    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The process has ended.
            return "";
        }
    }
}
