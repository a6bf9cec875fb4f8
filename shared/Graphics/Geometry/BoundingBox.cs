namespace Reenact.Graphics;

/// <summary>Axis-aligned bounding box (AABB).</summary>
internal static class BoundingBox
{
    /// <summary>The lowest and highest corners. A NaN in any point carries through to both.</summary>
    public static (Vector3 Low, Vector3 High) Of(ReadOnlySpan<Vector3> points)
    {
        var (low, high, nan) = (new Vector3(float.MaxValue), new Vector3(float.MinValue), Vector3.Zero);
        foreach (var point in points)
            (low, high, nan) = (Vector3.MinNative(low, point), Vector3.MaxNative(high, point), nan + point * 0);
        return (low + nan, high + nan);
    }
}
