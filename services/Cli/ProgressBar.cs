using System.Diagnostics;

namespace Reenact.Cli;

/// <summary>Progress on stderr: a bar that is redrawn on a terminal, and a line for each tenth of the work elsewhere.</summary>
internal sealed class ProgressBar : IDisposable
{
    private const int BarCells = 24;
    private const string ClearLine = "\r\e[K";

    private static readonly TimeSpan RedrawEvery = TimeSpan.FromSeconds(0.1);

    private readonly Lock _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Timer? _redraw;
    private string _doing;
    private double _done;
    private bool _ended;

    public ProgressBar(string doing)
    {
        _doing = doing;
        if (!Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb")
            _redraw = new(_ => Draw(), null, RedrawEvery, RedrawEvery);
    }

    /// <param name="done">From 0 to 1.</param>
    public void Report(string doing, double done)
    {
        lock (_gate)
        {
            if (_redraw is null && !_ended && (int)(done * 10) != (int)(_done * 10))
                Console.Error.WriteLine($"{done * 100,3:0}% {doing}");
            (_doing, _done) = (doing, done);
        }
    }

    public void Dispose()
    {
        _redraw?.Dispose();
        lock (_gate)
        {
            if (_redraw is not null && !_ended)
                Console.Error.Write(ClearLine);
            _ended = true;
        }
    }

    private void Draw()
    {
        lock (_gate)
        {
            if (_ended)
                return;
            // Until there is something to count, a block sweeps along the bar.
            var filled = _done > 0
                ? new string('█', (int)Math.Round(Math.Min(_done, 1) * BarCells))
                : "█".PadLeft(1 + (int)(_clock.Elapsed / RedrawEvery) % BarCells, '░');
            var share = _done > 0 ? $"{_done * 100:0}%" : "";
            var line = $"{filled.PadRight(BarCells, '░')} {share,4} {_clock.Elapsed.TotalSeconds,5:0.0} s  {_doing}";
            // A line that wraps could not be drawn over.
            var room = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : line.Length;
            Console.Error.Write(ClearLine + line[..Math.Min(line.Length, room)]);
        }
    }
}
