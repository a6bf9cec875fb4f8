using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>A texture with ever smaller copies of itself, so that a distant print does not shimmer.</summary>
internal sealed class MipMap
{
    // Below a sixteenth, neighbouring charts of an atlas would run into each other.
    public const int Levels = 5;

    // Keeps a place short of the last texel, so that there is always one to its right and one below.
    private const float Inset = 1.002f;

    // Every level, one after another.
    private readonly Rgba32[] _texels;
    private readonly Level[] _levels = new Level[Levels];

    // From a place in each level to the same place in the next.
    private readonly (Vector128<float> Scale, Vector128<float> Shift, Vector128<float> Most)[] _halvings;

    public MipMap(Picture texture)
    {
        texture = texture.Width > 1 && texture.Height > 1 ? texture : Widened(texture);
        _levels[0] = new(0, texture.Width, texture.Height);
        for (var level = 1; level < Levels; level++)
        {
            var finer = _levels[level - 1];
            _levels[level] = new(finer.End, Math.Max(2, finer.Width / 2), Math.Max(2, finer.Height / 2));
        }

        _texels = GC.AllocateUninitializedArray<Rgba32>(_levels[^1].End);
        texture.Pixels.AsSpan(0, _levels[0].End).CopyTo(_texels);
        for (var level = 1; level < Levels; level++)
            Halve(level - 1);
        _halvings = [.. Enumerable.Range(1, Levels - 1).Select(level =>
        {
            var (scale, most) = (SizeOf(level) / SizeOf(level - 1), SizeOf(level) - new Vector2(Inset));
            return (scale.AsVector128(), ((scale - Vector2.One) / 2).AsVector128(), most.AsVector128());
        })];
    }

    public Level this[int level] => _levels[level];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2 SizeOf(int level) => new(_levels[level].Width, _levels[level].Height);

    /// <returns>In texels from the first one's centre, within a level of this size.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 Place(Vector2 texCoord, Vector2 size) =>
        Vector2.MinNative(Vector2.MaxNative(texCoord * size - new Vector2(0.5f), Vector2.Zero), size - new Vector2(Inset));

    /// <param name="level">The base-2 logarithm of the texels that one pixel spans.</param>
    /// <returns>RGBA from 0 to 255.</returns>
    public Vector4 Sample(Vector2 texCoord, float level)
    {
        Vector4 At(int whole) => Bilinear(whole, Place(texCoord, SizeOf(whole)).AsVector128()).AsVector4();
        return !(level > 0) ? At(0) : level >= Levels - 1 ? At(Levels - 1)
            : Vector4.Lerp(At((int)level), At((int)level + 1), level % 1);
    }

    /// <param name="place">Starts with what <see cref="Place"/> gave for this level.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Bilinear(int level, Vector128<float> place) => Bilinear(_levels[level].Locate(place), place);

    /// <summary>The same place in the next level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> BilinearBelow(int level, Vector128<float> place) => Bilinear(
        level + 1,
        Vector128.MinNative(Vector128.MaxNative(place * _halvings[level].Scale + _halvings[level].Shift, Vector128<float>.Zero),
            _halvings[level].Most));

    /// <summary>Has the processor start to load texels that will be wanted soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Prefetch(Tap tap)
    {
        if (!Sse.IsSupported)
            return;
        // A prefetch never faults, so the array need not be pinned.
        var first = (Rgba32*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_texels)) + tap.Upper;
        Sse.Prefetch0(first);
        Sse.Prefetch0(first + (tap.Lower - tap.Upper));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Bilinear(Tap tap, Vector128<float> place)
    {
        var share = place - Vector128.Floor(place);
        var (upper, lower) = (Pair(ref _texels[tap.Upper]), Pair(ref Unsafe.Subtract(ref _texels[tap.Lower + 1], 1)));
        var both = upper + (lower - upper) * share[1];
        return both.GetLower() + (both.GetUpper() - both.GetLower()) * share[0];
    }

    /// <summary>Two neighbouring texels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(ref Rgba32 first)
    {
        var bytes = Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<ulong>(ref first.R)).AsByte();
        return Vector256.ConvertToSingle(Avx2.IsSupported
            ? Avx2.ConvertToVector256Int32(bytes)
            : Vector256.WidenLower(Vector128.WidenLower(bytes).ToVector256Unsafe()).AsInt32());
    }

    private static Picture Widened(Picture picture)
    {
        var (width, height) = (Math.Max(picture.Width, 2), Math.Max(picture.Height, 2));
        return new(
            width, height,
            [.. Enumerable.Range(0, width * height)
            .Select(at => picture[at % width % picture.Width, at / width % picture.Height])]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Halve(int level)
    {
        var (half, step, size) = (_levels[level + 1], Vector2.One / SizeOf(level + 1), SizeOf(level));
        for (var y = 0; y < half.Height; y++)
            for (var x = 0; x < half.Width; x++)
                _texels[half.Start + y * half.Width + x] = Colours.PackWithin(
                    Bilinear(level, Place(new Vector2(x + 0.5f, y + 0.5f) * step, size).AsVector128()).AsVector4());
    }

    /// <summary>Where the upper and the lower pair of texels round a place start.</summary>
    public readonly record struct Tap(int Upper, int Lower);

    public readonly record struct Level(int Start, int Width, int Height)
    {
        public int End => Start + Width * Height;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Tap Locate(Vector128<float> place)
        {
            var whole = Vector128.ConvertToInt32Native(place);
            var upper = Start + whole[1] * Width + whole[0];
            return new(upper, upper + Width);
        }
    }
}
