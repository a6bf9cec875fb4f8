namespace Reenact.Service.Tests;

/// <summary>Variations on the sample photo.</summary>
internal static class Photos
{
    /// <summary>The sample, with a smaller copy of it on its left.</summary>
    public static Task<byte[]> PairAsync() =>
        FilteredAsync("split[a][b];[a]scale=-2:720,pad=iw:800:0:80[c];[b]scale=-2:800[d];[c][d]hstack");

    public static Task<byte[]> EmptyAsync() => FilteredAsync("crop=iw/8:ih/8:0:0");

    public static Task<byte[]> SidewaysAsync() => FilteredAsync("transpose=clock");

    private static async Task<byte[]> FilteredAsync(string filter) => (await Finished.ToolAsync(
        "ffmpeg", "-nostdin", "-v", "error", "-i", Checkout.SamplePhoto, "-vf", filter, "-q:v", "3", "-f", "mjpeg", "-"))
        .OutputBytes;
}
