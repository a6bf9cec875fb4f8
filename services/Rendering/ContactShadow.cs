using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>The shadow of a soft light overhead: dark and tight under whatever touches the floor, faint under the rest.</summary>
internal sealed class ContactShadow
{
    private const float CellMetres = 0.025f;
    private const int MarginCells = 20;

    // The shadow is soft, so a row is looked up only once for each vector of pixels.
    private const int PixelsALookUp = 8;

    // A body is never this wide; it bounds the work on a broken mesh.
    private const int MostCells = 200;

    /// <summary>How high above the floor a surface still counts, in metres; the blur in cells; the darkness.</summary>
    private static readonly (float Reach, int Blur, float Darkness)[] Bands =
    [
        (0.05f, 1, 0.55f),
        (0.35f, 3, 0.35f),
        (1.5f, 9, 0.3f),
    ];

    private readonly Vector2 origin;
    private readonly Grid<float> darkness;

    public ContactShadow(Vector3[] vertices)
    {
        var (low, high) = Extent.Of(vertices);
        // Cells stay put in the world, so a planted foot's shadow does not crawl.
        origin =
            new Vector2(MathF.Floor(low.X / CellMetres) - MarginCells, MathF.Floor(low.Z / CellMetres) - MarginCells)
            * CellMetres;
        var far = Cell(high);
        var lowest = new Grid<float>(
            Math.Clamp((int)far.X + MarginCells, 1, MostCells),
            Math.Clamp((int)far.Y + MarginCells, 1, MostCells),
            float.MaxValue);
        foreach (var vertex in vertices)
        {
            ref var height = ref lowest.At(Cell(vertex));
            height = float.MinNative(height, float.MaxNative(vertex.Y, 0));
        }

        darkness = new(lowest.Width, lowest.Height);
        foreach (var (reach, blur, strength) in Bands)
        {
            var band = new Grid<float>(lowest.Width, lowest.Height);
            for (var cell = 0; cell < band.Cells.Length; cell++)
                band.Cells[cell] = lowest.Cells[cell] < float.MaxValue ? MathF.Exp(-lowest.Cells[cell] / reach) : 0;
            band = band.Blur(blur);
            for (var cell = 0; cell < band.Cells.Length; cell++)
                darkness.Cells[cell] += (1 - darkness.Cells[cell]) * strength * band.Cells[cell];
        }
    }

    public Rectangle Bounds(Camera camera)
    {
        var end = origin + new Vector2(darkness.Width, darkness.Height) * CellMetres;
        var corners = camera.Project([
            new(origin.X, 0, origin.Y), new(end.X, 0, origin.Y), new(origin.X, 0, end.Y), new(end.X, 0, end.Y)]);
        return Rasteriser.Bounds(corners, camera.Width, camera.Height);
    }

    /// <param name="layer">Still clear.</param>
    public void Paint(Camera camera, Rectangle area, Layer layer)
    {
        var rightward = Vector3.Transform(Vector3.UnitX, camera.Rotation) / camera.FocalPixels;
        var shares = Vector256<float>.Indices / PixelsALookUp;
        for (var y = area.Top; y < area.Bottom; y++)
        {
            var row = MemoryMarshal.Cast<Rgba32, int>(layer.Picture.Row(y - layer.Top).Slice(area.Left - layer.Left, area.Width));
            var ray = camera.Unproject(new(area.Left + 0.5f, y + 0.5f), 1) - camera.Position;
            var before = Level(camera, ray);
            for (var x = 0; x < row.Length; x += PixelsALookUp)
            {
                var after = Level(camera, ray += rightward * PixelsALookUp);
                var alphas = Vector256.ConvertToInt32Native(Vector256.Create(before + 0.5f) + shares * (after - before)) << 24;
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
    private float Level(in Camera camera, Vector3 ray) =>
        ray.Y < 0 && Cell(camera.Position - ray * (camera.Position.Y / ray.Y)) is var cell && darkness.Contains(cell)
            ? 255 * darkness.Sample(cell) : 0;

    private Vector2 Cell(Vector3 point) => (new Vector2(point.X, point.Z) - origin) / CellMetres;
}
