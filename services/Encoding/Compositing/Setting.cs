using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Encoding;

/// <summary>What a job's layers are laid over, ready for the encoder. Thread-safe.</summary>
/// <param name="opening">The photo that the video dissolves out of, if it has one.</param>
internal sealed class Setting(YuvFrame backdrop, YuvFrame? opening)
{
    // Any longer, and the face shows double as it starts to move. A first chunk always outlasts it.
    private const float DissolveSeconds = 0.25f;

    // Once the person's outline has moved by this share of their area, what is left of the photo would be a ghost.
    private const float GhostShare = 0.22f;

    /// <param name="scenery">Null for the studio or a colour.</param>
    public static Setting For(JobOptions options, Scenery? scenery)
    {
        if (Backgrounds.ColourOf(options.Background) is { } colour)
            return new(Plain(colour, options.Width, options.Height), null);
        var studio = StudioBackdrop.Draw(options.Width, options.Height);
        YuvFrame? OverStudio(Layer? layer) => layer is null ? null : new Compositor(studio).Compose(layer);
        return new(OverStudio(scenery?.Backdrop) ?? studio, OverStudio(scenery?.Opening));
    }

    /// <returns>Frames that are each valid until the next is asked for.</returns>
    public IEnumerable<YuvFrame> Compose(IEnumerable<Layer> layers, bool opensVideo, int fps)
    {
        var compositor = new Compositor(backdrop);
        var share = opensVideo ? 1f : 0;
        Grid<byte>? start = null;
        foreach (var (index, layer) in layers.Index())
        {
            var frame = compositor.Compose(layer);
            if (opening is not null && share > 0)
            {
                var outline = Coverage(layer);
                share = Math.Min(
                    Math.Min(share, Ramp.Smooth(DissolveSeconds, 0, (float)index / fps)),
                    Ramp.Smooth(GhostShare, 0, Moved(start ??= outline, outline)));
                Mix(frame.Bytes.Span, opening.Bytes.Span, share);
            }

            yield return frame;
        }
    }

    private static YuvFrame Plain(Vector3 colour, int width, int height)
    {
        var frame = new YuvFrame(width, height);
        byte Level(Vector3 weights, float zero) => (byte)MathF.Round(zero + Vector3.Dot(colour, weights));
        frame.Luma(0, 0)[..(width * height)].Fill(Level(Bt709.Luma, Bt709.LumaZero));
        frame.Blue(0, 0)[..(width * height / 4)].Fill(Level(Bt709.Blue, Bt709.ChromaZero));
        frame.Red(0, 0)[..(width * height / 4)].Fill(Level(Bt709.Red, Bt709.ChromaZero));
        return frame;
    }

    private static float Moved(Grid<byte> before, Grid<byte> after)
    {
        var (changed, area) = (0L, 1L);
        for (var cell = 0; cell < before.Cells.Length; cell++)
            (changed, area) = (changed + Math.Abs(before.Cells[cell] - after.Cells[cell]), area + before.Cells[cell]);
        return (float)changed / area;
    }

    private static void Mix(Span<byte> frame, ReadOnlySpan<byte> other, float share)
    {
        for (var at = 0; at < frame.Length; at++)
            frame[at] = (byte)(frame[at] + (other[at] - frame[at]) * share + 0.5f);
    }

    private Grid<byte> Coverage(Layer layer)
    {
        var alpha = new Grid<byte>(backdrop.Width, backdrop.Height);
        for (var y = 0; y < layer.Picture.Height; y++)
        {
            for (var x = 0; x < layer.Picture.Width; x++)
                alpha[layer.Left + x, layer.Top + y] = layer.Picture[x, y].A;
        }

        return alpha;
    }
}
