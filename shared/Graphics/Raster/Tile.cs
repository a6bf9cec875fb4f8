using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;

namespace Reenact.Graphics;

/// <summary>The nearest triangle at every MSAA sample of a small square of the picture. One vector holds one pixel.</summary>
internal sealed class Tile
{
    // 32 x 32 pixels of depths and triangles take 64 kB, which stays in a core's cache.
    public const int Side = 32;
    public const int Samples = 8;
    public const int NoTriangle = -1;

    /// <summary>
    /// The 8x MSAA pattern, as offsets from a pixel's corner: one in each row and column, the most central first.
    /// </summary>
    public static readonly Vector256<float> SampleX = Vector256.Create(9f, 7, 13, 5, 3, 1, 11, 15) / 16;
    public static readonly Vector256<float> SampleY = Vector256.Create(5f, 11, 9, 3, 13, 7, 15, 1) / 16;

    /// <summary>For alpha to coverage: the opacity above which a translucent triangle covers each sample.</summary>
    public static readonly Vector256<float> CoverageThresholds = Vector256.Create(9f, 7, 1, 15, 3, 13, 11, 5) / 16;

    public Rectangle Area { get; set; }

    /// <summary>Not cleared between tiles, so an entry is valid only where its inverse depth is above 0.</summary>
    public Vector256<int>[] Triangles { get; } = new Vector256<int>[Side * Side];

    /// <summary>The depth buffer, as 1/z, which is linear in screen space. It is 0 where nothing is drawn.</summary>
    public Vector256<float>[] InverseDepth { get; } = new Vector256<float>[Side * Side];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int x, int y) => (y - Area.Y) * Side + x - Area.X;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<int> TrianglesAt(int x, int y) => Vector256.ConditionalSelect(
        Vector256.GreaterThan(InverseDepth[IndexOf(x, y)], Vector256<float>.Zero).AsInt32(),
        Triangles[IndexOf(x, y)], Vector256.Create(NoTriangle));
}
