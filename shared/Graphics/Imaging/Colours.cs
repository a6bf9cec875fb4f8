using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>Colours as vectors of sRGB values from 0 to 255.</summary>
internal static class Colours
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 Rgb(this Rgba32 pixel) => Unpack(pixel).AsVector3();

    public static float Luma(Vector3 rgb) => Vector3.Dot(rgb, new(0.299f, 0.587f, 0.114f));

    public static Rgba32 Opaque(Vector3 rgb) => Pack(new(rgb, 255));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Unpack(Rgba32 pixel)
    {
        var bytes = Vector128.CreateScalar(Unsafe.BitCast<Rgba32, uint>(pixel)).AsByte();
        return Vector128.ConvertToSingle(Vector128.WidenLower(Vector128.WidenLower(bytes)).AsInt32()).AsVector4();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rgba32 Pack(Vector4 rgba) => PackUnclamped(Vector4.ClampNative(rgba, Vector4.Zero, new(255)));

    /// <summary>For values that are known to be in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rgba32 PackUnclamped(Vector4 rgba)
    {
        var whole = Vector128.ConvertToInt32Native((rgba + new Vector4(0.5f)).AsVector128()).AsByte();
        var bytes = Vector128.Shuffle(whole, Vector128.Create(0x0c080400u).AsByte());
        return Unsafe.BitCast<uint, Rgba32>(bytes.AsUInt32().ToScalar());
    }
}
