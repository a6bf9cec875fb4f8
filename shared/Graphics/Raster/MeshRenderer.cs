using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>Draws one textured mesh in any pose: anti-aliased, mip-mapped and softly lit. Thread-safe.</summary>
internal sealed class MeshRenderer(Surface surface)
{
    // Samples this close in depth, as a share of it, lie on one sheet of surface and share one texture look-up.
    private const float SameSheet = 0.004f;

    // Trilinear filtering blurs more than it must. Two levels are mixed only over the middle of the way between them.
    private const float SharpenLevels = 0.5f, MixedLevels = 0.4f;

    private const uint AllSamples = (1 << Tile.Samples) - 1;

    /// <summary>The inside of a hem lies in shadow.</summary>
    public const float InsideShade = 0.72f;

    private readonly MipMap _texture = new(surface.Texture);
    private readonly Lazy<MeshRenderer>? _ofPhoto = surface.PhotoTexture is { } photo
        ? new(() => new(surface with { Texture = photo, PhotoTexture = null }))
        : null;

    private readonly int _solidTriangles = CountSolid(surface.Triangles), _firstSheer = surface.FirstSheer;

    // The base-2 logarithm of each triangle's area in texels, halved.
    private readonly float[] _texelLevels =
    [
        .. surface.TexCoords.Chunk(3).Select(corners => Vector2.Cross(corners[1] - corners[0], corners[2] - corners[0]))
            .Select(area => MathF.Log2(MathF.Abs(area) * surface.Texture.Pixels.Length) / 2),
    ];

    /// <summary>Draws over what <paramref name="layer"/> already holds, on the calling thread.</summary>
    /// <param name="touches">The light on each vertex, or empty for the <see cref="StudioLight"/>.</param>
    public void Paint(PosedFrame frame, Layer layer, ReadOnlySpan<ColourCorrection> touches = default)
    {
        if (_ofPhoto is null || frame.Moment <= 0)
        {
            Draw(frame, layer, touches);
            return;
        }

        var (count, pixels) = (layer.Picture.Width * layer.Picture.Height, layer.Picture.Pixels);
        var shown = FrameArrayPool<Rgba32>.Rent(count);
        pixels.AsSpan(0, count).CopyTo(shown);
        _ofPhoto.Value.Draw(frame, layer with { Picture = layer.Picture with { Pixels = shown } }, []);
        Draw(frame, layer, touches);
        for (var at = 0; at < count; at++)
        {
            if (pixels[at] != shown[at])
                pixels[at] = Colours.Pack(Vector4.Lerp(Colours.Unpack(pixels[at]), Colours.Unpack(shown[at]), frame.Moment));
        }

        FrameArrayPool<Rgba32>.Return(shown);
    }

    private void Draw(PosedFrame frame, Layer layer, ReadOnlySpan<ColourCorrection> touches)
    {
        var (camera, triangles) = (frame.Camera, surface.Triangles);
        var (screen, normals) = (camera.Project(frame.Vertices), Normals.Of(frame.Vertices, triangles));
        var (towardsLight, towardsCamera) = (StudioLight.Towards(camera), Vector3.Transform(Vector3.UnitZ, camera.Rotation));
        var facets = FrameArrayPool<Facet>.Rent(triangles.Length / 3);
        for (var triangle = 0; triangle < triangles.Length / 3; triangle++)
            SetUp(ref facets[triangle], triangle, screen, normals, towardsLight, towardsCamera, touches);
        var area = new Rectangle(layer.Left, layer.Top, layer.Picture.Width, layer.Picture.Height);
        Rasteriser.Draw(screen, triangles, area, tile => Resolve(tile, facets, layer), _solidTriangles, Cores.One,
            new(_firstSheer, (triangle, x, y) => Opacity(in facets[triangle], x, y)));
        FrameArrayPool<Facet>.Return(facets);
    }

    /// <summary>The triangles before the first one with an open edge: a body's, which come before its skirt's.</summary>
    private static int CountSolid(int[] triangles)
    {
        static long Edge(int from, int to) => from * 1_000_003L + to;
        var corners = Enumerable.Range(0, triangles.Length);
        var edges = corners.Select(corner => Edge(triangles[corner], MeshGraph.EdgeEnd(triangles, corner))).ToHashSet();
        return corners.FirstOrDefault(corner => !edges.Contains(Edge(MeshGraph.EdgeEnd(triangles, corner), triangles[corner])),
            triangles.Length) / 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetUp(ref Facet facet, int triangle, Vector3[] screen, Vector3[] normals, Vector3 towardsLight,
        Vector3 towardsCamera, ReadOnlySpan<ColourCorrection> touches)
    {
        var corners = surface.Triangles.AsSpan(3 * triangle, 3);
        var origin = screen[corners[0]].AsVector2();
        var (toB, toC) = (screen[corners[1]].AsVector2() - origin, screen[corners[2]].AsVector2() - origin);
        var area = toB.X * toC.Y - toB.Y * toC.X;
        // The rasteriser skips a solid's backs, but judges them after snapping their corners.
        if (triangle < _solidTriangles && area > (MathF.Abs(toB.X) + MathF.Abs(toB.Y) + MathF.Abs(toC.X) + MathF.Abs(toC.Y) + 1) /
            Rasteriser.Subpixels)
            return;

        var inverse = MathF.Abs(area) > 1e-9f ? 1 / area : 0;
        var level = _texelLevels[triangle] - RoughLog2(MathF.Abs(area) + 1e-9f) / 2 - SharpenLevels;
        level = level > 0 ? float.MinNative(level, MipMap.Levels - 1) : 0;
        var finer = (int)(level + (1 - MixedLevels) / 2);
        facet.Level = Math.Min(finer, MipMap.Levels - 1);
        facet.Texels = _texture[facet.Level];
        facet.Coarser = float.MaxNative((level - finer - 0.5f) / MixedLevels + 0.5f, 0);

        var size = _texture.SizeOf(facet.Level);
        Span<Vector256<float>> values = stackalloc Vector256<float>[3];
        for (var corner = 0; corner < 3; corner++)
        {
            var touch = area > 0 ? ColourCorrection.Gain(InsideShade)
                : touches.IsEmpty ? ColourCorrection.Gain(StudioLight.Shade(normals[corners[corner]], towardsLight))
                : touches[corners[corner]];
            var texel = MipMap.Place(surface.TexCoords[3 * triangle + corner], size);
            var facing = triangle < _firstSheer ? 1 : MathF.Abs(Vector3.Dot(normals[corners[corner]], towardsCamera));
            values[corner] = Vector256.Create(new Vector4(texel, touch.Tone.W, touch.Edge).AsVector128(),
                touch.Tone.AsVector128().WithElement(3, 255 + facing));
        }

        var (a, b, c) = (values[0], values[1], values[2]);
        facet.Across = ((b - a) * toC.Y - (c - a) * toB.Y) * inverse;
        facet.Down = ((c - a) * toB.X - (b - a) * toC.X) * inverse;
        (facet.Origin, facet.AtOrigin) = (origin - new Vector2(0.5f), a);
        (facet.Least, facet.Most) =
            (Vector256.MinNative(a, Vector256.MinNative(b, c)), Vector256.MaxNative(a, Vector256.MaxNative(b, c)));
    }

    /// <summary>Hair fades where it is seen edge on, or a card would show as a fin.</summary>
    private float Opacity(in Facet facet, int x, int y) => facet.At(x, y) is var values
        ? Texel(in facet, values.GetLower())[3] / 255 * Easing.SmoothStep(0.18f, 0.5f, values[7] - 255)
        : 0;

    /// <summary>A float's bits, read as a number, are its logarithm to within a twentieth.</summary>
    private static float RoughLog2(float value) => BitConverter.SingleToInt32Bits(value) * (1f / (1 << 23)) - 126.957f;

    /// <summary>
    /// A pixel is one long chain of dependent steps. Taken a step at a time for a whole row, the processor works on many at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resolve(Tile tile, Facet[] facets, Layer layer)
    {
        var area = tile.Area;
        Span<(int X, int Facet)> inner = stackalloc (int, int)[Tile.Side];
        Span<Vector256<float>> values = stackalloc Vector256<float>[Tile.Side];
        Span<Vector128<float>> colours = stackalloc Vector128<float>[Tile.Side];
        Span<MipMap.Tap> taps = stackalloc MipMap.Tap[Tile.Side];
        for (var y = area.Top; y < area.Bottom; y++)
        {
            var row = layer.Picture.Row(y - layer.Top).Slice(area.Left - layer.Left, area.Width);
            var drawn = MemoryMarshal.Cast<Vector256<int>, int>(tile.Triangles.AsSpan(tile.IndexOf(area.Left, y), row.Length));
            var depths = tile.Nearness.AsSpan(tile.IndexOf(area.Left, y), row.Length);
            var (start, mixed) = (new Vector2(area.Left, y), 0u);
            var found = inner[..Sort(depths, drawn, inner, ref mixed)];
            Interpolate(found, facets, start, values);
            var betweenLevels = Locate(found, facets, values, taps);
            // The texels arrive meanwhile.
            for (; mixed != 0; mixed &= mixed - 1)
            {
                var x = BitOperations.TrailingZeroCount(mixed);
                Mix(ref row[x], facets, drawn.Slice(x * Tile.Samples, Tile.Samples), in depths[x], start + new Vector2(x, 0));
            }

            Fetch(taps[..found.Length], values, colours);
            for (; betweenLevels != 0; betweenLevels &= betweenLevels - 1)
            {
                var at = BitOperations.TrailingZeroCount(betweenLevels);
                colours[at] = WithCoarser(colours[at], in facets[found[at].Facet], values[at].GetLower());
            }

            for (var at = 0; at < found.Length; at++)
                row[found[at].X] = Colours.PackWithin(Lit(colours[at], values[at]));
        }
    }

    /// <summary>Lists the pixels that one sheet covers whole, and sets a bit for each other one that is touched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Sort(ReadOnlySpan<Vector256<float>> depths, ReadOnlySpan<int> drawn,
        Span<(int X, int Facet)> inner, ref uint mixed)
    {
        var (count, touched) = (0, 0u);
        for (var x = 0; x < depths.Length; x++)
        {
            var isWhole = Sheet(depths[x], drawn[(x * Tile.Samples)..], 0) == AllSamples ? 1 : 0;
            inner[count] = (x, drawn[x * Tile.Samples]);
            count += isWhole;
            touched |= (uint)((depths[x].AsInt32() != Vector256<int>.Zero ? 1 : 0) - isWhole) << x;
        }

        mixed = touched;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Interpolate(ReadOnlySpan<(int X, int Facet)> pixels, Facet[] facets, Vector2 start,
        Span<Vector256<float>> values)
    {
        for (var at = 0; at < pixels.Length; at++)
            values[at] = facets[pixels[at].Facet].At(start.X + pixels[at].X, start.Y);
    }

    /// <returns>A bit for each pixel that mixes two levels.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint Locate(
        ReadOnlySpan<(int X, int Facet)> pixels, Facet[] facets, ReadOnlySpan<Vector256<float>> values, Span<MipMap.Tap> taps)
    {
        var betweenLevels = 0u;
        for (var at = 0; at < pixels.Length; at++)
        {
            ref var facet = ref facets[pixels[at].Facet];
            _texture.Prefetch(taps[at] = facet.Texels.Locate(values[at].GetLower()));
            betweenLevels |= (facet.Coarser > 0 ? 1u : 0) << at;
        }

        return betweenLevels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fetch(ReadOnlySpan<MipMap.Tap> taps, ReadOnlySpan<Vector256<float>> values, Span<Vector128<float>> colours)
    {
        for (var at = 0; at < taps.Length; at++)
            colours[at] = _texture.Bilinear(taps[at], values[at].GetLower());
    }

    /// <summary>A pixel on the outline, or where one part of the body passes before another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Mix(ref Rgba32 pixel, Facet[] facets, ReadOnlySpan<int> drawn, in Vector256<float> nearness,
        Vector2 at)
    {
        var pending = Vector256.GreaterThan(nearness, Vector256<float>.Zero).ExtractMostSignificantBits();
        var (colour, edge) = (Vector4.Zero, 0f);
        while (pending != 0)
        {
            var sample = BitOperations.TrailingZeroCount(pending);
            var sheet = Sheet(nearness, drawn, sample) | 1u << sample;
            ref var facet = ref facets[drawn[sample]];
            var values = facet.At(at.X, at.Y);
            colour += Lit(Texel(in facet, values.GetLower()), values) *
                (BitOperations.PopCount(sheet & pending) * (1f / Tile.Samples));
            edge = values[3];
            pending &= ~sheet;
        }

        colour *= 1 + edge * (1 - colour.W * (1f / 255));
        pixel = Colours.Pack(colour + Colours.Unpack(pixel) * (1 - colour.W * (1f / 255)));
    }

    /// <summary>A bit for each sample that lies with the given one. Hair is never one sheet with what it lies on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Sheet(in Vector256<float> nearness, ReadOnlySpan<int> drawn, int sample)
    {
        var own = nearness[sample];
        var sheer = Vector256.GreaterThanOrEqual(Vector256.Create(drawn), Vector256.Create(_firstSheer))
            .ExtractMostSignificantBits();
        return Vector256.LessThan(Vector256.Abs(nearness - Vector256.Create(own)), Vector256.Create(own * SameSheet))
            .ExtractMostSignificantBits() & (drawn[sample] >= _firstSheer ? sheer : ~sheer);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Texel(in Facet facet, Vector128<float> place)
    {
        var colour = _texture.Bilinear(facet.Texels.Locate(place), place);
        return facet.Coarser > 0 ? WithCoarser(colour, in facet, place) : colour;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> WithCoarser(Vector128<float> colour, in Facet facet, Vector128<float> place) =>
        colour + (_texture.BilinearBelow(facet.Level, place) - colour) * facet.Coarser;

    /// <returns>Opaque, and from 0 to 255.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Lit(Vector128<float> colour, Vector256<float> values) =>
        Vector128.MinNative(Vector128.MaxNative(colour * values[2] + values.GetUpper(), Vector128<float>.Zero),
            Vector128.Create(255f)).AsVector4();

    /// <summary>
    /// A triangle as a plane over the screen, with eight values: its place in the texture, its light, its edge, the colour to
    /// add, and 255 plus its cosine to the camera. Triangles are too small for perspective to bend it.
    /// </summary>
    private struct Facet
    {
        public Vector256<float> AtOrigin, Across, Down, Least, Most;
        public Vector2 Origin;
        public int Level;
        public MipMap.Level Texels;

        /// <summary>The share of the next level.</summary>
        public float Coarser;

        /// <summary>A pixel's centre may lie outside a thin triangle, and far outside its patch of texture.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<float> At(float x, float y) =>
            Vector256.MinNative(Vector256.MaxNative(AtOrigin + Across * (x - Origin.X) + Down * (y - Origin.Y), Least), Most);
    }
}
