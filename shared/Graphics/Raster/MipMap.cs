using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>A mipmap: a texture with successively halved copies of itself, so that a distant print does not alias.</summary>
internal sealed class MipMap
{
    // Below a sixteenth, neighbouring charts of an atlas would run into each other.
    public const int Levels = 5;

    // Keeps a position short of the last texel, so that there is always one to its right and one below.
    private const float Inset = 1.002f;

    // Every level, one after another.
    private readonly Rgba32[] _texels;
    private readonly Level[] _levels = new Level[Levels];

    // Maps a texel position in each level to the same position in the next.
    private readonly (Vector128<float> Scale, Vector128<float> Shift, Vector128<float> Max)[] _toNextLevel;

    public MipMap(Picture texture)
    {
        texture = texture.Width > 1 && texture.Height > 1 ? texture : AtLeastTwoByTwo(texture);
        _levels[0] = new(0, texture.Width, texture.Height);
        for (var level = 1; level < Levels; level++)
        {
            var finer = _levels[level - 1];
            _levels[level] = new(finer.End, Math.Max(2, finer.Width / 2), Math.Max(2, finer.Height / 2));
        }

        _texels = GC.AllocateUninitializedArray<Rgba32>(_levels[^1].End);
        texture.Pixels.AsSpan(0, _levels[0].End).CopyTo(_texels);
        for (var level = 1; level < Levels; level++)
            Downsample(level - 1);
        _toNextLevel = [.. Enumerable.Range(1, Levels - 1).Select(level =>
        {
            var (scale, max) = (SizeOf(level) / SizeOf(level - 1), SizeOf(level) - new Vector2(Inset));
            return (scale.AsVector128(), ((scale - Vector2.One) / 2).AsVector128(), max.AsVector128());
        })];
    }

    public Level this[int level] => _levels[level];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2 SizeOf(int level) => new(_levels[level].Width, _levels[level].Height);

    /// <returns>The position in texels from the first texel's centre, clamped to a level of this size.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector2 TexelPosition(Vector2 texCoord, Vector2 size) =>
        Vector2.MinNative(Vector2.MaxNative(texCoord * size - new Vector2(0.5f), Vector2.Zero), size - new Vector2(Inset));

    /// <summary>Trilinear sampling.</summary>
    /// <param name="lod">The level of detail (LOD): the base-2 logarithm of the texels that one pixel spans.</param>
    /// <returns>RGBA from 0 to 255.</returns>
    public Vector4 Sample(Vector2 texCoord, float lod)
    {
        Vector4 At(int level) => Bilinear(level, TexelPosition(texCoord, SizeOf(level)).AsVector128()).AsVector4();
        return !(lod > 0) ? At(0) : lod >= Levels - 1 ? At(Levels - 1)
            : Vector4.Lerp(At((int)lod), At((int)lod + 1), lod % 1);
    }

    /// <param name="position">Its first two lanes are what <see cref="TexelPosition"/> gave for this level.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Bilinear(int level, Vector128<float> position) => Bilinear(_levels[level].Locate(position), position);

    /// <summary>Samples the next coarser level, at a position that is given in this level's texels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> BilinearCoarser(int level, Vector128<float> position)
    {
        var scaled = position * _toNextLevel[level].Scale + _toNextLevel[level].Shift;
        var clamped = Vector128.MinNative(Vector128.MaxNative(scaled, Vector128<float>.Zero), _toNextLevel[level].Max);
        return Bilinear(level + 1, clamped);
    }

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
    public Vector128<float> Bilinear(Tap tap, Vector128<float> position)
    {
        var fraction = position - Vector128.Floor(position);
        var (upper, lower) = (Pair(ref _texels[tap.Upper]), Pair(ref Unsafe.Subtract(ref _texels[tap.Lower + 1], 1)));
        var both = upper + (lower - upper) * fraction[1];
        return both.GetLower() + (both.GetUpper() - both.GetLower()) * fraction[0];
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

    private static Picture AtLeastTwoByTwo(Picture picture)
    {
        var (width, height) = (Math.Max(picture.Width, 2), Math.Max(picture.Height, 2));
        var pixels = Enumerable.Range(0, width * height)
            .Select(at => picture[at % width % picture.Width, at / width % picture.Height]);
        return new(width, height, [.. pixels]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Downsample(int level)
    {
        var (half, step, size) = (_levels[level + 1], Vector2.One / SizeOf(level + 1), SizeOf(level));
        for (var y = 0; y < half.Height; y++)
            for (var x = 0; x < half.Width; x++)
                _texels[half.Start + y * half.Width + x] = Colours.PackUnclamped(
                    Bilinear(level, TexelPosition(new Vector2(x + 0.5f, y + 0.5f) * step, size).AsVector128()).AsVector4());
    }

    /// <summary>The indices of the upper and the lower pair of texels that a bilinear look-up reads.</summary>
    public readonly record struct Tap(int Upper, int Lower);

    public readonly record struct Level(int Start, int Width, int Height)
    {
        public int End => Start + Width * Height;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Tap Locate(Vector128<float> position)
        {
            var whole = Vector128.ConvertToInt32Native(position);
            var upper = Start + whole[1] * Width + whole[0];
            return new(upper, upper + Width);
        }
    }
}
