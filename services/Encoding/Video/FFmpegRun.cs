using FFMpegCore;
using FFMpegCore.Enums;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>How every FFmpeg command here is run.</summary>
internal static class FFmpegRun
{
    /// <summary>A whole number of ticks a frame, or joined segments would have gaps between their timestamps.</summary>
    public static string Timescale(int fps) =>
        $"{(FFmpegBuild.Installed.HasMovieTimescale ? $"-movie_timescale {fps
            * 1000} " : "")}-video_track_timescale {fps * 1000}";

    /// <summary>Runs inside the folder, so no path needs quoting. Cancelling kills FFmpeg at once.</summary>
    public static async Task RunInAsync(this FFMpegArgumentProcessor command, ScratchFolder folder, CancellationToken cancel)
    {
        // Options of our own, or the library would look for a configuration file in the user's folder.
        var options = new FFOptions { WorkingDirectory = folder.Root, LogLevel = FFMpegLogLevel.Error };
        var result = await command.CancellableThrough(cancel, TimeSpan.Zero)
            .ProcessAsynchronously(false, options, CancellationToken.None);
        cancel.ThrowIfCancellationRequested();
        if (!result.Success)
            throw new IOException(
                $"FFmpeg ended with code {result.ExitCode}: {string.Join("; ", result.StandardError.TakeLast(2))}");
    }
}
