namespace Reenact.Deformation;

/// <summary>The uniform Catmull-Rom spline.</summary>
internal static class CatmullRom
{
    /// <summary>The weights of four consecutive control points.</summary>
    /// <param name="t">From 0 at the second point to 1 at the third.</param>
    public static Vector4 Weights(float t) =>
        new Vector4(-1, 3, -3, 1) * (t * t * t / 2) + new Vector4(2, -5, 4, -1) * (t * t / 2)
        + new Vector4(-1, 0, 1, 0) * (t / 2) + Vector4.UnitY;
}
