using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>What a job's layers are composited over, ready for the encoder. Thread-safe.</summary>
/// <param name="opening">The photo that the video dissolves out of, if it has one.</param>
internal sealed class YuvBackdrop(YuvFrame backdrop, YuvFrame? opening)
{
    /// <param name="scenery">Null for the studio or a colour.</param>
    public static YuvBackdrop For(JobOptions options, Scenery? scenery)
    {
        if (Backgrounds.ColourOf(options.Background) is { } colour)
            return new(Plain(colour, options.Width, options.Height), null);
        var studio = StudioBackdrop.Draw(options.Width, options.Height);
        YuvFrame? OverStudio(Layer? layer) => layer is null ? null : new Compositor(studio).Compose(layer);
        return new(OverStudio(scenery?.Backdrop) ?? studio, OverStudio(scenery?.Opening));
    }

    /// <returns>Frames that are each valid until the next is asked for.</returns>
    public IEnumerable<YuvFrame> Compose(IEnumerable<YuvLayer> layers, Dissolve dissolve)
    {
        var compositor = new Compositor(backdrop);
        foreach (var layer in layers)
        {
            var frame = compositor.Compose(layer);
            if (opening is not null)
                dissolve.Apply(frame.Bytes.Span, opening.Bytes.Span, layer.DrawAlpha);
            yield return frame;
        }
    }

    private static YuvFrame Plain(Vector3 colour, int width, int height)
    {
        var frame = new YuvFrame(width, height);
        byte Level(Vector3 weights, float zero) => (byte)MathF.Round(zero + Vector3.Dot(colour, weights));
        frame.Luma(0, 0)[..(width * height)].Fill(Level(Bt709.Luma, Bt709.LumaZero));
        frame.Cb(0, 0)[..(width * height / 4)].Fill(Level(Bt709.Cb, Bt709.ChromaZero));
        frame.Cr(0, 0)[..(width * height / 4)].Fill(Level(Bt709.Cr, Bt709.ChromaZero));
        return frame;
    }
}
