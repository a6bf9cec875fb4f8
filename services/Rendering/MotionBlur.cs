using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>Smears fast limbs along their way. Only speed against the body counts, so a jump leaves the face sharp.</summary>
internal static class MotionBlur
{
    /// <summary>No smear is longer.</summary>
    public const float MostMetres = 0.03f;

    // The shutter's time, and the metres a second that stay sharp.
    private const float Seconds = 1 / 100f, SlowSpeed = 0.7f;

    // Speeds are gathered in cells that are larger than the mesh's triangles. A vertex this far behind its cell's nearest is
    // hidden.
    private const float CellMetres = 0.03f, HiddenMetres = 0.1f;
    private const int Taps = 7;

    /// <param name="now">The projected vertices, as is <paramref name="beside"/>.</param>
    /// <param name="beside">One frame earlier or later.</param>
    public static void Apply(Layer layer, Vector3[] now, Vector3[] beside, int fps, float pixelsPerMetre)
    {
        var (picture, cell) = (layer.Picture, MathF.Max(CellMetres * pixelsPerMetre, 2));
        if (Smears(layer, now, beside, fps, pixelsPerMetre, cell) is not { } smears)
            return;
        var sharp = FrameArrayPool<Rgba32>.Rent(picture.Width * picture.Height);
        picture.Pixels.AsSpan(0, picture.Width * picture.Height).CopyTo(sharp);
        // Between four cells' centres, the smear is interpolated.
        for (var row = -1; row < smears.Height; row++)
        {
            for (var column = -1; column < smears.Width; column++)
            {
                if (smears.Clamped(column, row) == default && smears.Clamped(column + 1, row) == default
                    && smears.Clamped(column, row + 1) == default && smears.Clamped(column + 1, row + 1) == default)
                    continue;
                int Edge(int index, int most) => Math.Clamp((int)((index + 0.5f) * cell), 0, most);
                for (var y = Edge(row, picture.Height); y < Edge(row + 1, picture.Height); y++)
                    for (var x = Edge(column, picture.Width); x < Edge(column + 1, picture.Width); x++)
                        picture[x, y] = Gather(picture with { Pixels = sharp }, new(x + 0.5f, y + 0.5f), smears, cell);
            }
        }

        FrameArrayPool<Rgba32>.Return(sharp);
    }

    private static Rgba32 Gather(Picture sharp, Vector2 at, Grid<Vector3> smears, float cell)
    {
        var (step, sum, last) =
            (smears.Sample(at / cell).AsVector2() / Taps, Vector4.Zero, new Vector2(sharp.Width - 1, sharp.Height - 1));
        for (var tap = -Taps / 2; tap <= Taps / 2; tap++)
        {
            var from = Vector2.ClampNative(at + step * tap, Vector2.Zero, last);
            sum += Colours.Unpack(sharp[(int)from.X, (int)from.Y]);
        }

        return Colours.PackWithin(sum / Taps);
    }

    /// <returns>The longest in each cell, in pixels; null if there is none.</returns>
    private static Grid<Vector3>? Smears(Layer layer, Vector3[] now, Vector3[] beside, int fps, float pixelsPerMetre, float cell)
    {
        var (corner, body) = (new Vector2(layer.Left, layer.Top), Vector2.Zero);
        var nearest =
            new Grid<float>((int)(layer.Picture.Width / cell) + 1, (int)(layer.Picture.Height / cell) + 1, float.MaxValue);
        for (var vertex = 0; vertex < now.Length; vertex++)
        {
            ref var depth = ref nearest.At((now[vertex].AsVector2() - corner) / cell);
            (depth, body) =
                (float.MinNative(depth, now[vertex].Z), body + (now[vertex] - beside[vertex]).AsVector2() / now.Length);
        }

        Grid<Vector3>? smears = null;
        for (var vertex = 0; vertex < now.Length; vertex++)
        {
            var (move, at) = ((now[vertex] - beside[vertex]).AsVector2() - body, (now[vertex].AsVector2() - corner) / cell);
            var pixels = MathF.Min((move.Length() * fps / pixelsPerMetre - SlowSpeed) * Seconds, MostMetres) * pixelsPerMetre;
            if (!(pixels > 1) || !nearest.Contains(at) || now[vertex].Z > nearest.At(at) + HiddenMetres)
                continue;
            ref var smear = ref (smears ??= new(nearest.Width, nearest.Height)).At(at);
            if (pixels * pixels > smear.LengthSquared())
                smear = new(Vector2.Normalize(move) * pixels, 0);
        }

        return smears;
    }
}
