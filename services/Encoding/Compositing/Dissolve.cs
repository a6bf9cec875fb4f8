using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>
/// Cross-fades from the photo that a video opens on, and back to it at the end of a loop, over one chunk's frames.
/// </summary>
internal sealed class Dissolve(JobOptions options, int chunk)
{
    // Any longer, and the face shows double as it starts to move. A first chunk always outlasts it.
    private const float Seconds = 0.25f;

    // Once the person's silhouette has moved by this share of their area, what is left of the photo would be a ghost.
    private const float GhostShare = 0.22f;

    // A loop ends by holding the photo's pose for this long, or for a quarter of a short clip.
    private const float HeldSeconds = 0.2f;

    private readonly ChunkPlan _plan = ChunkPlan.For(options);

    private Grid<byte>? _firstSilhouette;
    private float _photoOpacity = chunk == 0 ? 1 : 0;
    private int _frames;

    /// <summary>Mixes the photo into the next frame. Both have the same layout, of a byte a sample.</summary>
    /// <param name="drawAlpha">Draws the person's alpha on a clear frame.</param>
    public void Apply(Span<byte> frame, ReadOnlySpan<byte> photo, Action<Grid<byte>> drawAlpha)
    {
        var seconds = (float)(_plan.FirstFrame(chunk) + _frames++) / options.Fps;
        if (_photoOpacity > 0)
        {
            var silhouette = new Grid<byte>(options.Width, options.Height);
            drawAlpha(silhouette);
            var stillness = Easing.SmoothStep(GhostShare, 0, ChangedShare(_firstSilhouette ??= silhouette, silhouette));
            _photoOpacity = Math.Min(_photoOpacity, Math.Min(Easing.SmoothStep(Seconds, 0, seconds), stillness));
        }

        var end = (float)_plan.FrameCount / options.Fps;
        var fadeIn = options.ReturnsToPhoto ? Easing.SmoothStep(end - Math.Min(HeldSeconds, end / 4), end, seconds) : 0;
        var opacity = Math.Max(_photoOpacity, fadeIn);
        for (var at = 0; opacity > 0 && at < frame.Length; at++)
            frame[at] = (byte)(frame[at] + (photo[at] - frame[at]) * opacity + 0.5f);
    }

    private static float ChangedShare(Grid<byte> before, Grid<byte> after)
    {
        var (changed, area) = (0L, 1L);
        for (var cell = 0; cell < before.Cells.Length; cell++)
            (changed, area) = (changed + Math.Abs(before.Cells[cell] - after.Cells[cell]), area + before.Cells[cell]);
        return (float)changed / area;
    }
}
