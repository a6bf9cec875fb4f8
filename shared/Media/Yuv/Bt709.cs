namespace Reenact.Media;

/// <summary>
/// ITU-R BT.709's RGB to YCbCr matrix, for 8-bit limited range. Each row weighs red, green and blue from 0 to 255.
/// </summary>
internal static class Bt709
{
    public const float LumaZero = 16;
    public const float ChromaZero = 128;

    private const float LumaLevels = 219;
    private const float ChromaLevels = 224;

    private static readonly Vector3 LumaWeights = new(0.2126f, 0.7152f, 0.0722f);

    public static Vector3 Luma { get; } = LumaWeights * LumaLevels / 255;

    public static Vector3 Cb { get; } = (Vector3.UnitZ - LumaWeights) / (2 * (1 - LumaWeights.Z)) * ChromaLevels / 255;

    public static Vector3 Cr { get; } = (Vector3.UnitX - LumaWeights) / (2 * (1 - LumaWeights.X)) * ChromaLevels / 255;

    public static Vector3 ToRgb(byte luma, byte cb, byte cr)
    {
        var grey = (luma - LumaZero) * 255 / LumaLevels;
        var r = grey + (cr - ChromaZero) * 255 / ChromaLevels * 2 * (1 - LumaWeights.X);
        var b = grey + (cb - ChromaZero) * 255 / ChromaLevels * 2 * (1 - LumaWeights.Z);
        return new(r, (grey - LumaWeights.X * r - LumaWeights.Z * b) / LumaWeights.Y, b);
    }
}
