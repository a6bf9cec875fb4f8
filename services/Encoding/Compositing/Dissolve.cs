using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>Fades out the photo that a video opens on, frame after frame.</summary>
internal sealed class Dissolve(int width, int height, int fps)
{
    // Any longer, and the face shows double as it starts to move. A first chunk always outlasts it.
    private const float Seconds = 0.25f;

    // Once the person's outline has moved by this share of their area, what is left of the photo would be a ghost.
    private const float GhostShare = 0.22f;

    private Grid<byte>? _start;
    private float _share = 1;
    private int _frames;

    /// <summary>Mixes what is left of the photo into the next frame. Both have the same layout, of a byte a sample.</summary>
    /// <param name="drawAlpha">Draws the person's alpha on a clear frame.</param>
    public void Apply(Span<byte> frame, ReadOnlySpan<byte> photo, Action<Grid<byte>> drawAlpha)
    {
        if (_share <= 0)
            return;
        var outline = new Grid<byte>(width, height);
        drawAlpha(outline);
        var share = _share = Math.Min(
            Math.Min(_share, Ramp.Smooth(Seconds, 0, (float)_frames++ / fps)),
            Ramp.Smooth(GhostShare, 0, Moved(_start ??= outline, outline)));
        for (var at = 0; at < frame.Length; at++)
            frame[at] = (byte)(frame[at] + (photo[at] - frame[at]) * share + 0.5f);
    }

    private static float Moved(Grid<byte> before, Grid<byte> after)
    {
        var (changed, area) = (0L, 1L);
        for (var cell = 0; cell < before.Cells.Length; cell++)
            (changed, area) = (changed + Math.Abs(before.Cells[cell] - after.Cells[cell]), area + before.Cells[cell]);
        return (float)changed / area;
    }
}
