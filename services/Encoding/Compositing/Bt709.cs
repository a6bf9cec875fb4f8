namespace Reenact.Encoding;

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
}
