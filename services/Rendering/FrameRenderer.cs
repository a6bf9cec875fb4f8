using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>Draws the person over their shadow. One serves all the frames of an avatar, from any thread.</summary>
/// <param name="finisher">Without one, the raster is left as it is.</param>
/// <param name="inPhoto">The person stays in their own photo, and so in its light.</param>
internal sealed class FrameRenderer(Surface surface, Finisher? finisher = null, bool inPhoto = false)
{
    // Light changes with the pose, and little in a fifth of a second.
    private const int GradesASecond = 5;

    private readonly MeshPainter painter = new(surface) { Relighting = inPhoto ? PhotoLight.Of(surface) : null };

    public FrameRenderer(Avatar avatar, RendererKind kind, bool inPhoto = false)
        : this(avatar.Surface, kind == RendererKind.Unet ? new(avatar) : null, inPhoto) { }

    public bool CastsShadow { get; init; } = true;

    public Layer Render(PosedFrame frame) => Render(frame, finisher?.Grade(frame).Touches, count => new Rgba32[count]);

    /// <summary>The whole frame, premultiplied, with no shadow.</summary>
    public Picture Person(PosedFrame frame) => Person([frame], fps: 1)[0];

    /// <inheritdoc cref="Person(PosedFrame)"/>
    public Picture[] Person(IReadOnlyList<PosedFrame> frames, int fps)
    {
        var grades = new KeyGrades(finisher, frames, fps, Cores.All);
        return [.. frames.Select((frame, index) =>
        {
            var layer = new Layer(0, 0, new(frame.Camera.Width, frame.Camera.Height));
            painter.Paint(frame, layer, grades.At(index, new Touch[frame.Vertices.Length]));
            return layer.Picture;
        })];
    }

    /// <summary>Consecutive frames, on every core. The U-Net sees the first, the last, and a few a second between them.</summary>
    /// <returns>Layers that are each valid until the next is asked for.</returns>
    public IEnumerable<Layer> Render(IReadOnlyList<PosedFrame> frames, int fps, CancellationToken cancel)
    {
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        var grades = new KeyGrades(finisher, frames, fps, options);
        Layer Draw(int index)
        {
            var touches = Spare<Touch>.Rent(frames[index].Vertices.Length);
            var layer = Render(frames[index], grades.At(index, touches), RentCleared);
            Spare<Touch>.Return(touches);
            return layer;
        }

        foreach (var layer in Cores.InOrder(frames.Count, Draw, cancel))
        {
            yield return layer;
            Spare<Rgba32>.Return(layer.Picture.Pixels);
        }
    }

    private static Rgba32[] RentCleared(int count)
    {
        var pixels = Spare<Rgba32>.Rent(count);
        pixels.AsSpan(0, count).Clear();
        return pixels;
    }

    private Layer Render(PosedFrame frame, ReadOnlySpan<Touch> touches, Func<int, Rgba32[]> allocate)
    {
        var camera = frame.Camera;
        var shadow = CastsShadow ? new ContactShadow(frame.Vertices) : null;
        var person = Rasteriser.Bounds(camera.Project(frame.Vertices), camera.Width, camera.Height);
        var floor = shadow?.Bounds(camera) ?? Rectangle.Empty;
        var area = floor.Width * floor.Height == 0 ? person : Rectangle.Union(person, floor);
        if (area.Width * area.Height == 0)
            return new(0, 0, new(0, 0));

        var layer = new Layer(area.X, area.Y, new(area.Width, area.Height, allocate(area.Width * area.Height)));
        shadow?.Paint(camera, floor, layer);
        painter.Paint(frame, layer, touches);
        return layer;
    }

    /// <summary>The grades of evenly spaced frames, and what lies between them.</summary>
    private sealed class KeyGrades
    {
        private readonly int[] keys;
        private readonly Grade[] grades;

        public KeyGrades(Finisher? finisher, IReadOnlyList<PosedFrame> frames, int fps, ParallelOptions options)
        {
            var (last, spacing) = (frames.Count - 1, Math.Max(fps / GradesASecond, 1));
            var gaps = (last + spacing - 1) / spacing;
            keys = finisher is null ? [] : [.. Enumerable.Range(0, gaps + 1).Select(key => key * last / Math.Max(gaps, 1))];
            grades = new Grade[keys.Length];
            Parallel.For(0, keys.Length, options, key => grades[key] = finisher!.Grade(frames[keys[key]]));
        }

        public ReadOnlySpan<Touch> At(int frame, Span<Touch> room)
        {
            if (keys.Length == 0)
                return [];
            var key = Array.BinarySearch(keys, frame);
            if (key >= 0)
                return grades[key].Touches;
            var (before, after) = (~key - 1, ~key);
            grades[before].Towards(grades[after], (float)(frame - keys[before]) / (keys[after] - keys[before]), room);
            return room;
        }
    }
}
