using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Reenact.Graphics;
using Reenact.Learning;
using static TorchSharp.torch;

namespace Reenact.Rendering;

/// <summary>Sixteen features of a point of the surface, in the order of the network's input channels.</summary>
internal readonly record struct FeatureVector(Vector256<float> Low, Vector256<float> High)
{
    public const int Count = 16;

    public static FeatureVector Of(ReadOnlySpan<float> values) => new(Vector256.Create(values), Vector256.Create(values[8..]));

    public static FeatureVector operator +(FeatureVector one, FeatureVector other) =>
        new(one.Low + other.Low, one.High + other.High);

    public static FeatureVector operator *(FeatureVector features, float scale) =>
        new(features.Low * scale, features.High * scale);
}

/// <summary>
/// A geometry buffer (G-buffer): a small picture of a mesh's features, drawn with MSAA. Its cells have a fixed size on the person
/// and travel with them, so it changes smoothly from frame to frame, whatever the video's size.
/// </summary>
/// <param name="Corner">In the frame's pixels.</param>
/// <param name="Camera">Sees just these cells.</param>
internal sealed record GBuffer(Vector2 Corner, float CellsPerPixel, Camera Camera, Grid<FeatureVector> Cells)
{
    /// <summary>The sides are multiples of this, as is the offset from a corner to the person's centroid.</summary>
    public const int Stride = 8;

    // The buffer's largest extent from the centroid. It is more than anyone's reach, unless they are nearly at the lens.
    private const float MostMetres = 1.5f;

    /// <param name="features">For each vertex.</param>
    public static GBuffer Draw(PosedFrame frame, int[] triangles, FeatureVector[] features, float cellMetres)
    {
        const float MarginCells = 2;
        var centroid = frame.Camera.Project(Centroid(frame.Vertices));
        var scale = MathF.Max(centroid.Z, MostMetres) / (frame.Camera.FocalPixels * cellMetres);
        var screen = Array.ConvertAll(
            frame.Camera.Project(frame.Vertices), point => new Vector3((point - centroid).AsVector2() * scale, point.Z));
        Vector2 Blocks(Vector2 extent) => Stride * Vector2.Round(
            Vector2.Clamp(extent + new Vector2(MarginCells), Vector2.One, new(MostMetres / cellMetres)) / Stride,
            MidpointRounding.ToPositiveInfinity);
        var before = Blocks(-screen.Aggregate(Vector3.MinNumber).AsVector2());
        var size = before + Blocks(screen.Aggregate(Vector3.MaxNumber).AsVector2());
        var cells = new Grid<FeatureVector>((int)size.X, (int)size.Y);
        Rasteriser.Draw(
            Array.ConvertAll(screen, point => point + new Vector3(before, 0)), triangles, new(0, 0, cells.Width, cells.Height),
            tile => Resolve(tile, triangles, features, cells));

        var corner = centroid.AsVector2() - before / scale;
        var camera = frame.Camera.Scaled(scale) with
        {
            Centre = (frame.Camera.Centre - corner) * scale,
            Width = cells.Width,
            Height = cells.Height,
        };
        return new(corner, scale, camera, cells);
    }

    public static Vector3 Centroid(Vector3[] vertices) =>
        vertices[0] + vertices.Aggregate(Vector3.Zero, (sum, vertex) => sum + (vertex - vertices[0])) / vertices.Length;

    /// <returns>[1, features, height, width]</returns>
    public Tensor ToTensor()
    {
        var values = empty([1, Cells.Height, Cells.Width, FeatureVector.Count]);
        values.bytes = MemoryMarshal.AsBytes(Cells.Cells.AsSpan());
        return UNet.ChannelsFirst(values);
    }

    /// <summary>The MSAA resolve. Triangles are about as small as cells, so each counts as the mean of its corners.</summary>
    private static void Resolve(Tile tile, int[] triangles, FeatureVector[] features, Grid<FeatureVector> cells)
    {
        for (var y = tile.Area.Top; y < tile.Area.Bottom; y++)
        {
            for (var x = tile.Area.Left; x < tile.Area.Right; x++)
            {
                var (sum, drawn) = (default(FeatureVector), tile.TrianglesAt(x, y));
                for (var sample = 0; sample < Tile.Samples; sample++)
                {
                    if (3 * drawn[sample] is >= 0 and var first)
                        sum += features[triangles[first]] + features[triangles[first + 1]] + features[triangles[first + 2]];
                }

                cells[x, y] = sum * (1f / (3 * Tile.Samples));
            }
        }
    }
}
