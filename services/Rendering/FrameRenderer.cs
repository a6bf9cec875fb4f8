using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>Draws the person over their shadow. One serves all the frames of an avatar, from any thread.</summary>
internal sealed class FrameRenderer
{
    // Pixels to a metre, between which the mesh's facets would begin to show, and are bent away.
    private const float Faceted = 700, Close = 780;

    private readonly PersonLighting _lighting;
    private readonly NeuralRenderer? _finisher;
    private readonly MeshRenderer _painter;
    private readonly Lazy<(Subdivision Mesh, MeshRenderer Painter)> _fine;
    private readonly ColourCorrection[]? _restoring;

    /// <param name="finisher">Without one, the raster is left as it is.</param>
    /// <param name="inPhoto">The person stays in their own photo, and so in its light.</param>
    public FrameRenderer(Avatar avatar, NeuralRenderer? finisher = null, bool inPhoto = false)
    {
        var surface = inPhoto ? avatar.Surface.WithCast() : avatar.Surface;
        (_finisher, _lighting, _painter) = (finisher, finisher?.Lighting ?? new(avatar), new(surface));
        _fine = new(() => new Subdivision(surface, avatar.Rig.Vertices.Length) is var mesh ? (mesh, new(mesh.Surface)) : default);
        Light = inPhoto ? _lighting.Photo.Key : KeyLight.Studio;
        if (inPhoto)
        {
            var then = Touches(_lighting.Of(_lighting.Photo.Frame, Light), Grades([_lighting.Photo.Frame], 1, Cores.One), 0);
            _restoring = [.. then.Select((touch, vertex) => _lighting.Photo.Restoring(vertex, touch))];
        }
    }

    public FrameRenderer(Avatar avatar, RendererKind kind, bool inPhoto = false)
        : this(avatar, kind == RendererKind.Unet ? new(avatar) : null, inPhoto) { }

    public bool CastsShadow { get; init; } = true;

    public KeyLight Light { get; init; }

    public Layer Render(PosedFrame frame) => Render([frame], 0, 1, Grades([frame], 1, Cores.One), count => new Rgba32[count]);

    /// <summary>The whole frame, premultiplied, with no shadow.</summary>
    public Picture Person(PosedFrame frame) => Person([frame], fps: 1)[0];

    /// <inheritdoc cref="Person(PosedFrame)"/>
    public Picture[] Person(IReadOnlyList<PosedFrame> frames, int fps)
    {
        var grades = Grades(frames, fps, Cores.All);
        return [.. frames.Select((frame, index) =>
        {
            var layer = new Layer(0, 0, new(frame.Camera.Width, frame.Camera.Height));
            Paint(frame, layer, grades, index);
            return layer.Picture;
        })];
    }

    /// <summary>Consecutive frames, on every core.</summary>
    /// <returns>Layers that are each valid until the next is asked for.</returns>
    public IEnumerable<Layer> Render(IReadOnlyList<PosedFrame> frames, int fps, CancellationToken cancel)
    {
        var grades =
            Grades(frames, fps, new() { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount });
        foreach (var layer in Cores.InOrder(frames.Count, index => Render(frames, index, fps, grades, RentCleared), cancel))
        {
            yield return layer;
            FrameArrayPool<Rgba32>.Return(layer.Picture.Pixels);
        }
    }

    private static Rgba32[] RentCleared(int count)
    {
        var pixels = FrameArrayPool<Rgba32>.Rent(count);
        pixels.AsSpan(0, count).Clear();
        return pixels;
    }

    private static float PixelsPerMetre(PosedFrame frame) =>
        frame.Camera.FocalPixels / MathF.Max(frame.Camera.Project(GBuffer.Middle(frame.Vertices)).Z, 1);

    private KeyframeCorrections? Grades(IReadOnlyList<PosedFrame> frames, int fps, ParallelOptions options) =>
        _finisher is null ? null : new(index => _finisher.Grade(frames[index], Light), frames.Count, fps, options);

    private Layer Render(IReadOnlyList<PosedFrame> frames, int index, int fps, KeyframeCorrections? grades, Func<int, Rgba32[]> allocate)
    {
        var (frame, camera, scale) = (frames[index], frames[index].Camera, PixelsPerMetre(frames[index]));
        var (screen, shadow) = (camera.Project(frame.Vertices), CastsShadow ? new FloorShadow(frame, Light) : null);
        var person = Rasteriser.Bounds(screen, camera.Width, camera.Height, margin: MotionBlur.MostMetres / 2 * scale);
        var floor = shadow?.Bounds(camera) ?? Rectangle.Empty;
        var area = floor.Width * floor.Height == 0 ? person : Rectangle.Union(person, floor);
        if (area.Width * area.Height == 0)
            return new(0, 0, new(0, 0));

        var layer = new Layer(area.X, area.Y, new(area.Width, area.Height, allocate(area.Width * area.Height)));
        shadow?.Paint(camera, floor, layer);
        Paint(frame, layer, grades, index);
        // The photo itself is still.
        if (frames.Count > 1 && frame.Moment < 1 && frames[index > 0 ? index - 1 : 1] is var beside)
            MotionBlur.Apply(layer, screen, beside.Camera.Project(beside.Vertices), fps, scale);
        return layer;
    }

    private void Paint(PosedFrame frame, Layer layer, KeyframeCorrections? grades, int index)
    {
        var lit = _lighting.Of(frame, Light);
        var touches = Touches(lit, grades, index);
        if (Easing.SmoothStep(Faceted, Close, PixelsPerMetre(frame)) is > 0 and var bend && _fine.Value is var (mesh, finePainter))
            finePainter.Paint(
                frame with { Vertices = mesh.Vertices(frame.Vertices, lit.Normals, bend) }, layer, mesh.Touches(touches));
        else
            _painter.Paint(frame, layer, touches);
    }

    private ColourCorrection[] Touches(Illumination lit, KeyframeCorrections? grades, int index)
    {
        var touches = new ColourCorrection[lit.Normals.Length];
        Array.Fill(touches, ColourCorrection.None);
        grades?.At(index, touches);
        for (var vertex = 0; vertex < touches.Length; vertex++)
        {
            touches[vertex] = ColourCorrection.Gain(lit.Shade(vertex)).Then(touches[vertex]);
            if (_restoring is not null)
                touches[vertex] = touches[vertex].Then(_restoring[vertex]);
        }

        return touches;
    }
}
