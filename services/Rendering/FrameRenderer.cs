using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;

namespace Reenact.Rendering;

/// <summary>Draws the person over their shadow. One serves all the frames of an avatar, from any thread.</summary>
/// <param name="finisher">Without one, the raster is left as it is.</param>
internal sealed class FrameRenderer(Surface surface, Finisher? finisher = null)
{
    private readonly MeshPainter painter = new(surface);

    public FrameRenderer(Avatar avatar, RendererKind kind)
        : this(avatar.Surface, kind == RendererKind.Unet ? new(avatar) : null) { }

    public bool CastsShadow { get; init; } = true;

    public Layer Render(PosedFrame frame)
    {
        var camera = frame.Camera;
        var shadow = CastsShadow ? new ContactShadow(frame.Vertices) : null;
        var person = Rasteriser.Bounds(camera.Project(frame.Vertices), camera.Width, camera.Height);
        var floor = shadow?.Bounds(camera) ?? Rectangle.Empty;
        var area = floor.Width * floor.Height == 0 ? person : Rectangle.Union(person, floor);
        if (area.Width * area.Height == 0)
            return new(0, 0, new(0, 0));

        var layer = new Layer(area.X, area.Y, new(area.Width, area.Height));
        shadow?.Paint(camera, floor, layer);
        painter.Paint(frame, layer, finisher?.Grade(frame));
        return layer;
    }

    /// <summary>The whole frame, premultiplied, with no shadow.</summary>
    public Picture Person(PosedFrame frame)
    {
        var layer = new Layer(0, 0, new(frame.Camera.Width, frame.Camera.Height));
        painter.Paint(frame, layer, finisher?.Grade(frame));
        return layer.Picture;
    }

    public Layer[] Render(IReadOnlyList<PosedFrame> frames, CancellationToken cancel)
    {
        var layers = new Layer[frames.Count];
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, frames.Count, options, index => layers[index] = Render(frames[index]));
        return layers;
    }
}
