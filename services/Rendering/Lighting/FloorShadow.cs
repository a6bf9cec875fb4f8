using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>
/// The person's shadow on the floor: a dark, tight contact shadow under whatever touches it, and a cast shadow that falls away
/// from the key light and grows softer.
/// </summary>
internal sealed class FloorShadow
{
    private const float CellMetres = 0.025f;
    private const int MarginCells = 12;

    // The shadow is soft, so a row is looked up only once for each vector of pixels.
    private const int PixelsPerLookUp = 8;

    // A body is never this wide; it bounds the work on a broken mesh.
    private const int MostCells = 200;

    private static readonly (bool IsCast, float ReachMetres, int BlurCells, float Darkness)[] Bands =
    [
        // Contact shadows. Surface higher than a band's reach does not count for it.
        (false, 0.1f, 1, 0.55f), (false, 0.9f, 5, 0.4f),
        // Shadows that the key light casts.
        (true, 0.75f, 1, 0.24f), (true, 1.5f, 4, 0.24f),
    ];

    private readonly Vector2 _origin;
    private readonly Grid<float> _darkness;

    public FloorShadow(PosedFrame frame, KeyLight light)
    {
        // A camera that looks up or down takes the light along, but never to the horizon.
        const float LowestSine = 0.5f;
        var towards = light.Towards(frame.Camera);
        var slant = -towards / MathF.Max(towards.Y, LowestSine) * new Vector3(1, 0, 1);
        var (low, high) = BoundingBox.Of(frame.Vertices);
        var stretch = slant * Math.Clamp(high.Y, 0, Bands[^1].ReachMetres);
        (low, high) = (Vector3.Min(low, low + stretch), Vector3.Max(high, high + stretch));
        // Cells stay put in the world, so a planted foot's shadow does not crawl.
        _origin = new Vector2(MathF.Floor(low.X / CellMetres) - MarginCells, MathF.Floor(low.Z / CellMetres) - MarginCells)
            * CellMetres;
        var size = Vector2.Clamp(Cell(high) + new Vector2(MarginCells), Vector2.One, new(MostCells));
        _darkness = new((int)size.X, (int)size.Y);
        var (under, behind) = (HeightMap(frame.Vertices, Vector3.Zero), HeightMap(frame.Vertices, slant));
        var band = new Grid<float>(_darkness.Width, _darkness.Height);
        foreach (var (isCast, reach, blur, strength) in Bands)
        {
            var heights = (isCast ? behind : under).Cells;
            var weight = isCast ? strength * light.Share / KeyLight.Studio.Share : strength;
            for (var cell = 0; cell < heights.Length; cell++)
                band.Cells[cell] = float.MaxNative(1 - heights[cell] / reach, 0) is var near && isCast ? near : near * near;
            var soft = band.Blur(blur).Cells;
            for (var cell = 0; cell < soft.Length; cell++)
                _darkness.Cells[cell] += (1 - _darkness.Cells[cell]) * weight * soft[cell];
        }
    }

    public Rectangle Bounds(Camera camera)
    {
        var end = _origin + new Vector2(_darkness.Width, _darkness.Height) * CellMetres;
        var corners = camera.Project([
            new(_origin.X, 0, _origin.Y), new(end.X, 0, _origin.Y), new(_origin.X, 0, end.Y), new(end.X, 0, end.Y)]);
        return Rasteriser.Bounds(corners, camera.Width, camera.Height);
    }

    /// <param name="layer">Still clear.</param>
    public void Draw(Camera camera, Rectangle area, Layer layer)
    {
        var rightward = Vector3.Transform(Vector3.UnitX, camera.Rotation) / camera.FocalPixels;
        var fractions = Vector256<float>.Indices / PixelsPerLookUp;
        for (var y = area.Top; y < area.Bottom; y++)
        {
            var row = MemoryMarshal.Cast<Rgba32, int>(layer.Picture.Row(y - layer.Top).Slice(area.Left - layer.Left, area.Width));
            var ray = camera.Unproject(new(area.Left + 0.5f, y + 0.5f), 1) - camera.Position;
            var before = DarknessAlong(camera, ray);
            for (var x = 0; x < row.Length; x += PixelsPerLookUp)
            {
                var after = DarknessAlong(camera, ray += rightward * PixelsPerLookUp);
                var alphas = Vector256.ConvertToInt32Native(Vector256.Create(before + 0.5f) + fractions * (after - before)) << 24;
                if (!alphas.TryCopyTo(row[x..]))
                {
                    for (var last = x; last < row.Length; last++)
                        row[last] = alphas[last - x];
                }

                before = after;
            }
        }
    }

    /// <returns>The darkness where a ray from the camera meets the floor, from 0 to 255.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float DarknessAlong(in Camera camera, Vector3 ray) =>
        ray.Y < 0 && Cell(camera.Position - ray * (camera.Position.Y / ray.Y)) is var cell && _darkness.Contains(cell)
            ? 255 * _darkness.Sample(cell)
            : 0;

    /// <summary>The height of the lowest vertex that falls on each cell along a slant.</summary>
    private Grid<float> HeightMap(Vector3[] vertices, Vector3 slant)
    {
        const float Nothing = 100;
        var lowest = new Grid<float>(_darkness.Width, _darkness.Height, Nothing);
        foreach (var vertex in vertices)
        {
            ref var height = ref lowest.At(Cell(vertex + slant * vertex.Y));
            height = float.MinNative(height, float.MaxNative(vertex.Y, 0));
        }

        return lowest;
    }

    private Vector2 Cell(Vector3 point) => (new Vector2(point.X, point.Z) - _origin) / CellMetres;
}
