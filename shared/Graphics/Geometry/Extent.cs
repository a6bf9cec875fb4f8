namespace Reenact.Graphics;

internal static class Extent
{
    /// <summary>The corners of the box round some points. They are not numbers if any point is not.</summary>
    public static (Vector3 Low, Vector3 High) Of(ReadOnlySpan<Vector3> points)
    {
        var (low, high, doubt) = (new Vector3(float.MaxValue), new Vector3(float.MinValue), Vector3.Zero);
        foreach (var point in points)
            (low, high, doubt) = (Vector3.MinNative(low, point), Vector3.MaxNative(high, point), doubt + point * 0);
        return (low + doubt, high + doubt);
    }
}
