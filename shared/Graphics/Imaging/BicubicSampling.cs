namespace Reenact.Graphics;

/// <summary>Bicubic sampling by cubic convolution (Keys, 1981), clamped to the edge.</summary>
internal static class BicubicSampling
{
    // The kernel's parameter. It sharpens a little more than the usual -0.5, which makes up for a bilinear look-up later.
    private const float A = -0.8f;

    /// <param name="point">In cells, whose centres lie at halves.</param>
    public static Vector3 SampleBicubic(this Grid<Vector3> grid, Vector2 point)
    {
        var (x, y) = ((int)MathF.Floor(point.X - 0.5f), (int)MathF.Floor(point.Y - 0.5f));
        var (across, down) = (Weights(point.X - 0.5f - x), Weights(point.Y - 0.5f - y));
        Vector3 Row(int row) => grid.Clamped(x - 1, row) * across.X + grid.Clamped(x, row) * across.Y
            + grid.Clamped(x + 1, row) * across.Z + grid.Clamped(x + 2, row) * across.W;
        return Vector3.Max(Row(y - 1) * down.X + Row(y) * down.Y + Row(y + 1) * down.Z + Row(y + 2) * down.W, Vector3.Zero);
    }

    /// <summary>The kernel at the four cells round a point that is <paramref name="t"/> past the second.</summary>
    private static Vector4 Weights(float t)
    {
        var distance = new Vector4(1 + t, t, 1 - t, 2 - t);
        var near = ((A + 2) * distance - new Vector4(A + 3)) * distance * distance + Vector4.One;
        var far = (((distance - new Vector4(5)) * distance + new Vector4(8)) * distance - new Vector4(4)) * A;
        return new(far.X, near.Y, near.Z, far.W);
    }
}
