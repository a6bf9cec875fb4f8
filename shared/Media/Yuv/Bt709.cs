namespace Reenact.Media;

/// <summary>ITU-R BT.709's matrix for 8-bit limited range. Each row weighs red, green and blue from 0 to 255.</summary>
internal static class Bt709
{
    public const float LumaZero = 16;
    public const float ChromaZero = 128;

    private const float LumaLevels = 219;
    private const float ChromaLevels = 224;

    private static readonly Vector3 Brightness = new(0.2126f, 0.7152f, 0.0722f);

    public static Vector3 Luma { get; } = Brightness * LumaLevels / 255;

    public static Vector3 Blue { get; } = (Vector3.UnitZ - Brightness) / (2 * (1 - Brightness.Z)) * ChromaLevels / 255;

    public static Vector3 Red { get; } = (Vector3.UnitX - Brightness) / (2 * (1 - Brightness.X)) * ChromaLevels / 255;

    public static Vector3 ToRgb(byte luma, byte blue, byte red)
    {
        var grey = (luma - LumaZero) * 255 / LumaLevels;
        var r = grey + (red - ChromaZero) * 255 / ChromaLevels * 2 * (1 - Brightness.X);
        var b = grey + (blue - ChromaZero) * 255 / ChromaLevels * 2 * (1 - Brightness.Z);
        return new(r, (grey - Brightness.X * r - Brightness.Z * b) / Brightness.Y, b);
    }
}
