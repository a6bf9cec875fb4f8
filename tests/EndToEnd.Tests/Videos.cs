using System.Runtime.InteropServices;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.EndToEnd.Tests;

internal static class Videos
{
    public static async Task<Picture[]> FramesAsync(string path, int width, int height) =>
    [
        .. (await DecodeAsync(path, "-f", "rawvideo", "-pix_fmt", "rgba")).OutputBytes.Chunk(width * height * 4)
            .Select(frame => new Picture(width, height, MemoryMarshal.Cast<byte, Rgba32>(frame).ToArray())),
    ];

    /// <summary>A hash of each decoded frame.</summary>
    public static async Task<string[]> FrameHashesAsync(string path) =>
    [
        .. (await DecodeAsync(path, "-f", "framemd5")).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] != '#').Select(line => line.Split(' ')[^1]),
    ];

    private static Task<Finished> DecodeAsync(string path, params string[] format) =>
        Finished.ToolAsync("ffmpeg", ["-nostdin", "-v", "error", "-xerror", "-i", $"file:{path}", .. format, "-"]);
}
