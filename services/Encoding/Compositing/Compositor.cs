using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>Alpha compositing of premultiplied layers over a background. One thread at a time may use an instance.</summary>
internal sealed class Compositor(YuvFrame background)
{
    private readonly YuvFrame _frame = new(background.Width, background.Height);

    /// <returns>A frame that is valid until the next call.</returns>
    public YuvFrame Compose(YuvLayer layer)
    {
        background.Bytes.CopyTo(_frame.Bytes);
        layer.DrawOver(_frame);
        return _frame;
    }

    /// <inheritdoc cref="Compose(YuvLayer)"/>
    public YuvFrame Compose(Layer layer) => Compose(new YuvConverter().Convert(layer));
}
