using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>
/// Motion blur by a gather along a coarse velocity buffer. Only speed relative to the body counts, so
/// a jump leaves the face sharp.
/// </summary>
internal static class MotionBlur
{
    /// <summary>The longest blur.</summary>
    public const float MostMetres = 0.03f;

    private const float ShutterSeconds = 1 / 100f;

    // In metres a second. Anything slower stays sharp.
    private const float SlowSpeed = 0.7f;

    // The velocity buffer's cells are larger than the mesh's triangles.
    private const float CellMetres = 0.03f;

    // A vertex this far behind its cell's nearest is occluded.
    private const float HiddenMetres = 0.1f;
    private const int Taps = 7;

    /// <param name="now">The projected vertices, as is <paramref name="adjacent"/>.</param>
    /// <param name="adjacent">One frame earlier or later.</param>
    public static void Apply(Layer layer, Vector3[] now, Vector3[] adjacent, int fps, float pixelsPerMetre)
    {
        var (picture, cell) = (layer.Picture, MathF.Max(CellMetres * pixelsPerMetre, 2));
        if (VelocityBuffer(layer, now, adjacent, fps, pixelsPerMetre, cell) is not { } velocities)
            return;
        var sharp = FrameArrayPool<Rgba32>.Rent(picture.Width * picture.Height);
        picture.Pixels.AsSpan(0, picture.Width * picture.Height).CopyTo(sharp);
        // Between four cells' centres, the velocity is interpolated bilinearly.
        for (var row = -1; row < velocities.Height; row++)
        {
            for (var column = -1; column < velocities.Width; column++)
            {
                if (velocities.Clamped(column, row) == default && velocities.Clamped(column + 1, row) == default
                    && velocities.Clamped(column, row + 1) == default && velocities.Clamped(column + 1, row + 1) == default)
                    continue;
                int Edge(int index, int most) => Math.Clamp((int)((index + 0.5f) * cell), 0, most);
                for (var y = Edge(row, picture.Height); y < Edge(row + 1, picture.Height); y++)
                    for (var x = Edge(column, picture.Width); x < Edge(column + 1, picture.Width); x++)
                        picture[x, y] = Gather(picture with { Pixels = sharp }, new(x + 0.5f, y + 0.5f), velocities, cell);
            }
        }

        FrameArrayPool<Rgba32>.Return(sharp);
    }

    private static Rgba32 Gather(Picture sharp, Vector2 at, Grid<Vector3> velocities, float cell)
    {
        var step = velocities.Sample(at / cell).AsVector2() / Taps;
        var (sum, last) = (Vector4.Zero, new Vector2(sharp.Width - 1, sharp.Height - 1));
        for (var tap = -Taps / 2; tap <= Taps / 2; tap++)
        {
            var from = Vector2.ClampNative(at + step * tap, Vector2.Zero, last);
            sum += Colours.Unpack(sharp[(int)from.X, (int)from.Y]);
        }

        return Colours.PackUnclamped(sum / Taps);
    }

    /// <returns>The longest blur vector in each cell, in pixels; null if nothing moves fast enough.</returns>
    private static Grid<Vector3>? VelocityBuffer(
        Layer layer, Vector3[] now, Vector3[] adjacent, int fps, float pixelsPerMetre, float cell)
    {
        var (corner, meanMove) = (new Vector2(layer.Left, layer.Top), Vector2.Zero);
        var nearest =
            new Grid<float>((int)(layer.Picture.Width / cell) + 1, (int)(layer.Picture.Height / cell) + 1, float.MaxValue);
        for (var vertex = 0; vertex < now.Length; vertex++)
        {
            ref var depth = ref nearest.At((now[vertex].AsVector2() - corner) / cell);
            depth = float.MinNative(depth, now[vertex].Z);
            meanMove += (now[vertex] - adjacent[vertex]).AsVector2() / now.Length;
        }

        Grid<Vector3>? velocities = null;
        for (var vertex = 0; vertex < now.Length; vertex++)
        {
            var move = (now[vertex] - adjacent[vertex]).AsVector2() - meanMove;
            var at = (now[vertex].AsVector2() - corner) / cell;
            var speed = move.Length() * fps / pixelsPerMetre;
            var pixels = MathF.Min((speed - SlowSpeed) * ShutterSeconds, MostMetres) * pixelsPerMetre;
            if (!(pixels > 1) || !nearest.Contains(at) || now[vertex].Z > nearest.At(at) + HiddenMetres)
                continue;
            ref var velocity = ref (velocities ??= new(nearest.Width, nearest.Height)).At(at);
            if (pixels * pixels > velocity.LengthSquared())
                velocity = new(Vector2.Normalize(move) * pixels, 0);
        }

        return velocities;
    }
}
