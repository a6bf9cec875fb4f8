using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;

namespace Reenact.Graphics;

/// <summary>Draws one textured mesh in any pose: anti-aliased, mip-mapped and softly lit. Thread-safe.</summary>
internal sealed class MeshPainter(Surface surface)
{
    // Samples this close in depth, as a share of it, lie on one sheet of surface and share one texture look-up.
    private const float SameSheet = 0.004f;

    // Trilinear filtering blurs more than it must.
    private const float SharpenLevels = 0.5f;

    /// <summary>The inside of a hem lies in shadow.</summary>
    public const float InsideShade = 0.72f;

    private readonly MipTexture texture = new(surface.Texture);
    private readonly int solidTriangles = CountSolid(surface.Triangles);

    /// <summary>Draws over what <paramref name="layer"/> already holds.</summary>
    public void Paint(PosedFrame frame, Layer layer, Grade? grade = null)
    {
        var camera = frame.Camera;
        var screen = camera.Project(frame.Vertices);
        var light = Array.ConvertAll(Normals.Of(frame.Vertices, surface.Triangles), normal => StudioLight.Shade(normal, camera));
        var facets = ArrayPool<Facet>.Shared.Rent(surface.Triangles.Length / 3);
        for (var triangle = 0; triangle < surface.Triangles.Length / 3; triangle++)
            facets[triangle] = SetUp(triangle, screen, light);
        var area = new Rectangle(layer.Left, layer.Top, layer.Picture.Width, layer.Picture.Height);
        Rasteriser.Draw(screen, surface.Triangles, area, tile => Resolve(tile, facets, layer, grade), solidTriangles);
        ArrayPool<Facet>.Shared.Return(facets);
    }

    /// <summary>The triangles before the first one with an open edge: a body's, which come before its skirt's.</summary>
    private static int CountSolid(int[] triangles)
    {
        int Next(int corner) => MeshGraph.EdgeEnd(triangles, corner);
        var corners = Enumerable.Range(0, triangles.Length);
        var edges = corners.Select(corner => (triangles[corner], Next(corner))).ToHashSet();
        return corners.FirstOrDefault(corner => !edges.Contains((Next(corner), triangles[corner])), triangles.Length) / 3;
    }

    private Facet SetUp(int triangle, Vector3[] screen, float[] light)
    {
        var corners = surface.Triangles.AsSpan(3 * triangle, 3);
        var texCoords = surface.TexCoords.AsSpan(3 * triangle, 3);
        var origin = screen[corners[0]].AsVector2();
        var (toB, toC) = (screen[corners[1]].AsVector2() - origin, screen[corners[2]].AsVector2() - origin);
        var area = Vector2.Cross(toB, toC);
        float Light(int vertex) => area > 0 ? InsideShade : light[vertex];
        var a = new Vector4(texCoords[0], Light(corners[0]), 0);
        var b = new Vector4(texCoords[1], Light(corners[1]), 0);
        var c = new Vector4(texCoords[2], Light(corners[2]), 0);
        var texels = Vector2.Cross(texCoords[1] - texCoords[0], texCoords[2] - texCoords[0]) * surface.Texture.Pixels.Length;
        var inverse = MathF.Abs(area) > 1e-9f ? 1 / area : 0;
        return new(
            origin, MathF.Log2(MathF.Abs(texels * inverse)) / 2 - SharpenLevels, a,
            ((b - a) * toC.Y - (c - a) * toB.Y) * inverse, ((c - a) * toB.X - (b - a) * toC.X) * inverse,
            Vector4.Min(a, Vector4.Min(b, c)), Vector4.Max(a, Vector4.Max(b, c)));
    }

    private void Resolve(Tile tile, Facet[] facets, Layer layer, Grade? grade)
    {
        var area = tile.Area;
        for (var y = area.Top; y < area.Bottom; y++)
        {
            var row = layer.Picture.Row(y - layer.Top);
            for (int x = area.Left, index = tile.IndexOf(x, y); x < area.Right; x++, index++)
            {
                var nearness = tile.Nearness[index];
                var pending = Vector256.GreaterThan(nearness, Vector256<float>.Zero).ExtractMostSignificantBits();
                if (pending == 0)
                    continue;
                var colour = Vector4.Zero;
                while (pending != 0)
                {
                    var sample = BitOperations.TrailingZeroCount(pending);
                    var own = Vector256.Create(tile.Nearness[index][sample]);
                    var sheet = Vector256.LessThan(Vector256.Abs(nearness - own), own * SameSheet).ExtractMostSignificantBits();
                    var shade = Shade(facets[tile.Triangles[index][sample]], new(x + 0.5f, y + 0.5f));
                    colour += shade * (BitOperations.PopCount(sheet & pending) * (1f / Tile.Samples));
                    pending &= ~sheet;
                }

                colour = grade?.Apply(colour, new(x + 0.5f, y + 0.5f)) ?? colour;
                ref var pixel = ref row[x - layer.Left];
                pixel = Colours.Pack(colour + Colours.Unpack(pixel) * (1 - colour.W * (1f / 255)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector4 Shade(in Facet facet, Vector2 pixel)
    {
        var offset = pixel - facet.Origin;
        // A pixel's centre may lie outside a thin triangle, and far outside its patch of texture.
        var values = Vector4.ClampNative(
            facet.AtOrigin + facet.Across * offset.X + facet.Down * offset.Y,
            facet.Least,
            facet.Most);
        return Vector4.MinNative((texture.Sample(values.AsVector2(), facet.Level) * values.Z).WithElement(3, 255), new(255));
    }

    /// <summary>
    /// A triangle's texture coordinates and light (X, Y and Z) as a plane over the screen. Triangles are too small for
    /// perspective to bend it.
    /// </summary>
    private readonly record struct Facet(
        Vector2 Origin, float Level, Vector4 AtOrigin, Vector4 Across, Vector4 Down, Vector4 Least, Vector4 Most);
}
