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

    // The inside of a hem or cuff lies in shadow.
    private const float InsideShade = 0.7f;

    private readonly MipTexture texture = new(surface.Texture);
    private readonly float[] texelAreas = TexelAreas(surface);

    /// <summary>Draws over what <paramref name="layer"/> already holds.</summary>
    public void Paint(PosedFrame frame, Layer layer)
    {
        var camera = frame.Camera;
        var screen = camera.Project(frame.Vertices);
        var light = Array.ConvertAll(Normals.Of(frame.Vertices, surface.Triangles), normal => StudioLight.Shade(normal, camera));
        var area = new Rectangle(layer.Left, layer.Top, layer.Picture.Width, layer.Picture.Height);
        Rasteriser.Draw(screen, surface.Triangles, area, tile => Resolve(tile, screen, light, layer));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resolve(Tile tile, Vector3[] screen, float[] light, Layer layer)
    {
        for (var y = tile.Area.Top; y < tile.Area.Bottom; y++)
        {
            var row = layer.Picture.Row(y - layer.Top);
            for (var x = tile.Area.Left; x < tile.Area.Right; x++)
            {
                var index = tile.IndexOf(x, y);
                var nearness = tile.Nearness[index];
                var pending = Vector256.GreaterThan(nearness, Vector256<float>.Zero).ExtractMostSignificantBits();
                if (pending == 0)
                    continue;
                var colour = Vector4.Zero;
                while (pending != 0)
                {
                    var sample = BitOperations.TrailingZeroCount(pending);
                    var own = Vector256.Create(nearness[sample]);
                    var sheet = pending & Vector256.LessThan(Vector256.Abs(nearness - own), own * SameSheet).ExtractMostSignificantBits();
                    var shade = Shade(tile.Triangles[index][sample], new(x + 0.5f, y + 0.5f), screen, light);
                    colour += shade * (BitOperations.PopCount(sheet) / (float)Tile.Samples);
                    pending &= ~sheet;
                }

                ref var pixel = ref row[x - layer.Left];
                pixel = Colours.Pack(colour + new Vector4(pixel.R, pixel.G, pixel.B, pixel.A) * (1 - colour.W / 255));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector4 Shade(int triangle, Vector2 pixel, Vector3[] screen, float[] light)
    {
        var corners = surface.Triangles.AsSpan(3 * triangle, 3);
        var texCoords = surface.TexCoords.AsSpan(3 * triangle, 3);
        var (a, b, c) = (screen[corners[0]], screen[corners[1]], screen[corners[2]]);
        var weights = Rasteriser.CornerWeights(a, b, c, pixel);
        var pixelArea = Vector2.Cross((c - a).AsVector2(), (b - a).AsVector2());
        var level = RoughLog2(texelAreas[triangle] / MathF.Abs(pixelArea)) / 2 - SharpenLevels;
        var colour = texture.Sample(texCoords[0] * weights.X + texCoords[1] * weights.Y + texCoords[2] * weights.Z, level);
        var shade = Vector3.Dot(weights, new(light[corners[0]], light[corners[1]], light[corners[2]]));
        return Vector4.MinNative((colour * (pixelArea < 0 ? shade * InsideShade : shade)).AsVector128().WithElement(3, 255).AsVector4(), new(255));
    }

    /// <summary>A float's bits, read as a number, are its logarithm to within 0.09.</summary>
    private static float RoughLog2(float value) => BitConverter.SingleToInt32Bits(value) / (float)(1 << 23) - 127;

    private static float[] TexelAreas(Surface surface) =>
    [
        .. surface.TexCoords.Chunk(3).Select(corner =>
            MathF.Abs(Vector2.Cross(corner[1] - corner[0], corner[2] - corner[0])) * surface.Texture.Pixels.Length),
    ];
}
