using System.Runtime.CompilerServices;
using Reenact.Graphics;
using Reenact.Media;

namespace Reenact.Encoding;

/// <summary>A seamless paper sweep under soft light, in a grey against which both white and black clothes stand out.</summary>
internal static class StudioBackdrop
{
    // Levels are sRGB from 0 to 255; places are fractions of the frame's width or height from its top left corner.
    private const float WallLevel = 186;
    private const float WallGlowLevels = 26;
    private const float FloorLevel = 196;
    private const float FloorPoolLevels = 24;
    private const float CoveShadeLevels = 7;

    // The wall curves into the floor well above the feet, which stand at about 0.9.
    private const float CoveTop = 0.6f;
    private const float CoveBottom = 0.8f;

    // In heights of the frame: the glow lies towards the key light, and the person's shadow away from it.
    private const float GlowOffset = 0.3f;

    // Slightly cool, which sets off skin.
    private static readonly Vector3 Tint = new(0.985f, 1, 1.025f);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static YuvFrame Draw(int width, int height)
    {
        // The lights keep their size beside the person, whatever the frame's shape.
        var spread = Math.Max(0.42f, 0.3f * width / height);
        var across = Enumerable.Range(0, width)
            .Select(x => Gaussian((x + 0.5f - width / 2f) / height - GlowOffset * StudioLight.KeyDirection.X, spread)).ToArray();
        var (luma, cb, cr) = (Vector3.Dot(Tint, Bt709.Luma), Vector3.Dot(Tint, Bt709.Cb), Vector3.Dot(Tint, Bt709.Cr));
        var frame = new YuvFrame(width, height);
        // Dither of about one level hides banding. It is seeded, so every chunk has the same.
        var dither = new Random(1);
        for (var y = 0; y < height; y++)
        {
            var (unlit, lit) = LevelsAt((y + 0.5f) / height);
            var row = frame.Luma(0, y);
            for (var x = 0; x < width; x++)
                row[x] = (byte)(
                    Bt709.LumaZero + luma * (unlit + lit * across[x]) + dither.NextSingle() + dither.NextSingle() - 0.5f);
            // One chroma for the whole sweep, since a step in hue shows more than a step in brightness.
            frame.Cb(0, y)[..(width / 2)].Fill((byte)MathF.Round(Bt709.ChromaZero + cb * FloorLevel));
            frame.Cr(0, y)[..(width / 2)].Fill((byte)MathF.Round(Bt709.ChromaZero + cr * FloorLevel));
        }

        return frame;
    }

    /// <returns>A row's level far from the lights, and what they add in its middle.</returns>
    private static (float Unlit, float Lit) LevelsAt(float down)
    {
        var floor = Easing.SmoothStep(CoveTop, CoveBottom, down);
        var shade = CoveShadeLevels * Gaussian(down - (CoveTop + CoveBottom) / 2 + 0.02f, 0.07f);
        return (
            float.Lerp(WallLevel, FloorLevel, floor) - shade,
            float.Lerp(WallGlowLevels * Gaussian(down - 0.38f, 0.42f), FloorPoolLevels * Gaussian(down - 0.87f, 0.2f), floor));
    }

    private static float Gaussian(float offset, float spread) => MathF.Exp(-offset * offset / (spread * spread));
}
