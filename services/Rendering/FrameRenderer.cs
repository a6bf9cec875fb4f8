using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>Draws the person over their shadow. One serves all the frames of an avatar, from any thread.</summary>
internal sealed class FrameRenderer
{
    // In pixels per metre. From this close the mesh's facets would show, so subdivision fades in over this range.
    private const float SubdivisionStart = 700, SubdivisionFull = 780;

    private readonly PersonLighting _lighting;
    private readonly NeuralRenderer? _neural;
    private readonly MeshRenderer _meshRenderer;
    private readonly Lazy<(Subdivision Mesh, MeshRenderer Renderer)> _subdivided;
    private readonly ColourCorrection[]? _photoRelighting;

    /// <param name="neural">Without one, the rasteriser's output is left as it is.</param>
    /// <param name="inPhoto">The person stays in their own photo, and so in its light.</param>
    public FrameRenderer(Avatar avatar, NeuralRenderer? neural = null, bool inPhoto = false)
    {
        var surface = inPhoto ? avatar.Surface.WithColourCast() : avatar.Surface;
        (_neural, _lighting, _meshRenderer) = (neural, neural?.Lighting ?? new(avatar), new(surface));
        _subdivided = new(() =>
        {
            var subdivision = new Subdivision(surface, avatar.Rig.Vertices.Length);
            return (subdivision, new(subdivision.Surface));
        });
        Light = inPhoto ? _lighting.Photo.Key : KeyLight.Studio;
        if (inPhoto)
        {
            var photoFrame = _lighting.Photo.Frame;
            var asPhotographed = Corrections(_lighting.Of(photoFrame, Light), InferKeyframes([photoFrame], 1, Cores.One), 0);
            _photoRelighting = [.. asPhotographed.Select((correction, vertex) => _lighting.Photo.Relighting(vertex, correction))];
        }
    }

    public FrameRenderer(Avatar avatar, RendererKind kind, bool inPhoto = false)
        : this(avatar, kind == RendererKind.Unet ? new(avatar) : null, inPhoto) { }

    public bool CastsShadow { get; init; } = true;

    public KeyLight Light { get; init; }

    public Layer Render(PosedFrame frame) =>
        Render([frame], 0, 1, InferKeyframes([frame], 1, Cores.One), count => new Rgba32[count]);

    /// <summary>The whole frame, premultiplied, with no shadow.</summary>
    public Picture Person(PosedFrame frame) => Person([frame], fps: 1)[0];

    /// <inheritdoc cref="Person(PosedFrame)"/>
    public Picture[] Person(IReadOnlyList<PosedFrame> frames, int fps)
    {
        var keyframes = InferKeyframes(frames, fps, Cores.All);
        return [.. frames.Select((frame, index) =>
        {
            var layer = new Layer(0, 0, new(frame.Camera.Width, frame.Camera.Height));
            DrawPerson(frame, layer, keyframes, index);
            return layer.Picture;
        })];
    }

    /// <summary>Consecutive frames, on every core.</summary>
    /// <returns>Layers that are each valid until the next is asked for.</returns>
    public IEnumerable<Layer> Render(IReadOnlyList<PosedFrame> frames, int fps, CancellationToken cancel)
    {
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        var keyframes = InferKeyframes(frames, fps, options);
        foreach (var layer in Cores.InOrder(frames.Count, index => Render(frames, index, fps, keyframes, RentCleared), cancel))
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
        frame.Camera.FocalPixels / MathF.Max(frame.Camera.Project(GBuffer.Centroid(frame.Vertices)).Z, 1);

    private KeyframeCorrections? InferKeyframes(IReadOnlyList<PosedFrame> frames, int fps, ParallelOptions options) =>
        _neural is null ? null : new(index => _neural.Infer(frames[index], Light), frames.Count, fps, options);

    private Layer Render(
        IReadOnlyList<PosedFrame> frames, int index, int fps, KeyframeCorrections? keyframes, Func<int, Rgba32[]> allocate)
    {
        var (frame, camera, scale) = (frames[index], frames[index].Camera, PixelsPerMetre(frames[index]));
        var (screen, shadow) = (camera.Project(frame.Vertices), CastsShadow ? new FloorShadow(frame, Light) : null);
        var person = Rasteriser.Bounds(screen, camera.Width, camera.Height, margin: MotionBlur.MostMetres / 2 * scale);
        var floor = shadow?.Bounds(camera) ?? Rectangle.Empty;
        var area = floor.Width * floor.Height == 0 ? person : Rectangle.Union(person, floor);
        if (area.Width * area.Height == 0)
            return new(0, 0, new(0, 0));

        var layer = new Layer(area.X, area.Y, new(area.Width, area.Height, allocate(area.Width * area.Height)));
        shadow?.Draw(camera, floor, layer);
        DrawPerson(frame, layer, keyframes, index);
        // A frame that matches the photo gets no motion blur, as the photo is still.
        if (frames.Count > 1 && frame.ResidualWeight < 1 && frames[index > 0 ? index - 1 : 1] is var adjacent)
            MotionBlur.Apply(layer, screen, adjacent.Camera.Project(adjacent.Vertices), fps, scale);
        return layer;
    }

    private void DrawPerson(PosedFrame frame, Layer layer, KeyframeCorrections? keyframes, int index)
    {
        var lit = _lighting.Of(frame, Light);
        var corrections = Corrections(lit, keyframes, index);
        if (Easing.SmoothStep(SubdivisionStart, SubdivisionFull, PixelsPerMetre(frame)) is > 0 and var bend)
        {
            var (subdivision, renderer) = _subdivided.Value;
            var vertices = subdivision.Vertices(frame.Vertices, lit.Normals, bend);
            renderer.Draw(frame with { Vertices = vertices }, layer, subdivision.Corrections(corrections));
        }
        else
        {
            _meshRenderer.Draw(frame, layer, corrections);
        }
    }

    private ColourCorrection[] Corrections(Illumination lit, KeyframeCorrections? keyframes, int index)
    {
        var corrections = new ColourCorrection[lit.Normals.Length];
        Array.Fill(corrections, ColourCorrection.None);
        keyframes?.At(index, corrections);
        for (var vertex = 0; vertex < corrections.Length; vertex++)
        {
            corrections[vertex] = ColourCorrection.Gain(lit.Shade(vertex)).Then(corrections[vertex]);
            if (_photoRelighting is not null)
                corrections[vertex] = corrections[vertex].Then(_photoRelighting[vertex]);
        }

        return corrections;
    }
}
