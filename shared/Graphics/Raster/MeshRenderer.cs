using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Graphics;

/// <summary>
/// Draws one textured mesh in any pose, with MSAA, trilinear mipmapping and soft per-vertex light. Thread-safe.
/// </summary>
internal sealed class MeshRenderer(Surface surface)
{
    // Samples whose depths differ by less than this fraction lie on one surface, and share one texture look-up.
    private const float SameSurface = 0.004f;

    // Trilinear filtering blurs more than it must, so the level of detail (LOD) is lowered by this many mipmap levels.
    private const float LodBias = 0.5f;

    // Two mipmap levels are blended only over this middle fraction of the range between them ("brilinear" filtering).
    private const float BlendedLodRange = 0.4f;

    private const uint AllSamples = (1 << Tile.Samples) - 1;

    /// <summary>The inside of a hem lies in shadow.</summary>
    public const float InsideShade = 0.72f;

    private readonly MipMap _texture = new(surface.Texture);
    private readonly Lazy<MeshRenderer>? _photoRenderer = surface.PhotoTexture is { } photo
        ? new(() => new(surface with { Texture = photo, PhotoTexture = null }))
        : null;

    private readonly int _solidTriangles = CountSolid(surface.Triangles), _firstTranslucent = surface.FirstTranslucent;

    // Each triangle's LOD if it covered one pixel: half the base-2 logarithm of its area in texels.
    private readonly float[] _texelLods =
    [
        .. surface.TexCoords.Chunk(3).Select(corners => Vector2.Cross(corners[1] - corners[0], corners[2] - corners[0]))
            .Select(area => MathF.Log2(MathF.Abs(area) * surface.Texture.Pixels.Length) / 2),
    ];

    /// <summary>Draws over what <paramref name="layer"/> already holds, on the calling thread.</summary>
    /// <param name="corrections">The light on each vertex, or empty for the <see cref="StudioLight"/>.</param>
    public void Draw(PosedFrame frame, Layer layer, ReadOnlySpan<ColourCorrection> corrections = default)
    {
        if (_photoRenderer is null || frame.ResidualWeight <= 0)
        {
            DrawPass(frame, layer, corrections);
            return;
        }

        var (count, pixels) = (layer.Picture.Width * layer.Picture.Height, layer.Picture.Pixels);
        var photoPixels = FrameArrayPool<Rgba32>.Rent(count);
        pixels.AsSpan(0, count).CopyTo(photoPixels);
        _photoRenderer.Value.DrawPass(frame, layer with { Picture = layer.Picture with { Pixels = photoPixels } }, []);
        DrawPass(frame, layer, corrections);
        for (var at = 0; at < count; at++)
        {
            if (pixels[at] == photoPixels[at])
                continue;
            var blend = Vector4.Lerp(Colours.Unpack(pixels[at]), Colours.Unpack(photoPixels[at]), frame.ResidualWeight);
            pixels[at] = Colours.Pack(blend);
        }

        FrameArrayPool<Rgba32>.Return(photoPixels);
    }

    private void DrawPass(PosedFrame frame, Layer layer, ReadOnlySpan<ColourCorrection> corrections)
    {
        var (camera, triangles) = (frame.Camera, surface.Triangles);
        var (screen, normals) = (camera.Project(frame.Vertices), Normals.Of(frame.Vertices, triangles));
        var (towardsLight, towardsCamera) = (StudioLight.Towards(camera), Vector3.Transform(Vector3.UnitZ, camera.Rotation));
        var facets = FrameArrayPool<Facet>.Rent(triangles.Length / 3);
        for (var triangle = 0; triangle < triangles.Length / 3; triangle++)
            SetUp(ref facets[triangle], triangle, screen, normals, towardsLight, towardsCamera, corrections);
        var area = new Rectangle(layer.Left, layer.Top, layer.Picture.Width, layer.Picture.Height);
        Rasteriser.Draw(screen, triangles, area, tile => Resolve(tile, facets, layer), _solidTriangles, Cores.One,
            new(_firstTranslucent, (triangle, x, y) => Opacity(in facets[triangle], x, y)));
        FrameArrayPool<Facet>.Return(facets);
    }

    /// <summary>
    /// Counts the triangles before the first with a boundary edge: the closed body's, which precede the skirt's.
    /// </summary>
    private static int CountSolid(int[] triangles)
    {
        static long Edge(int from, int to) => from * 1_000_003L + to;
        var corners = Enumerable.Range(0, triangles.Length);
        var edges = corners.Select(corner => Edge(triangles[corner], MeshGraph.EdgeEnd(triangles, corner))).ToHashSet();
        bool IsBoundary(int corner) => !edges.Contains(Edge(MeshGraph.EdgeEnd(triangles, corner), triangles[corner]));
        return corners.FirstOrDefault(IsBoundary, triangles.Length) / 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetUp(ref Facet facet, int triangle, Vector3[] screen, Vector3[] normals, Vector3 towardsLight,
        Vector3 towardsCamera, ReadOnlySpan<ColourCorrection> corrections)
    {
        var corners = surface.Triangles.AsSpan(3 * triangle, 3);
        var origin = screen[corners[0]].AsVector2();
        var (toB, toC) = (screen[corners[1]].AsVector2() - origin, screen[corners[2]].AsVector2() - origin);
        var area = toB.X * toC.Y - toB.Y * toC.X;
        // The rasteriser culls a solid's back faces after snapping their corners, so only clear cases are skipped here.
        if (triangle < _solidTriangles
            && area > (MathF.Abs(toB.X) + MathF.Abs(toB.Y) + MathF.Abs(toC.X) + MathF.Abs(toC.Y) + 1) / Rasteriser.Subpixels)
            return;

        var inverseArea = MathF.Abs(area) > 1e-9f ? 1 / area : 0;
        var lod = _texelLods[triangle] - FastLog2(MathF.Abs(area) + 1e-9f) / 2 - LodBias;
        lod = lod > 0 ? float.MinNative(lod, MipMap.Levels - 1) : 0;
        var finer = (int)(lod + (1 - BlendedLodRange) / 2);
        facet.Level = Math.Min(finer, MipMap.Levels - 1);
        facet.Texels = _texture[facet.Level];
        facet.CoarserWeight = float.MaxNative((lod - finer - 0.5f) / BlendedLodRange + 0.5f, 0);

        var size = _texture.SizeOf(facet.Level);
        Span<Vector256<float>> values = stackalloc Vector256<float>[3];
        for (var corner = 0; corner < 3; corner++)
        {
            var correction = area > 0 ? ColourCorrection.Gain(InsideShade)
                : corrections.IsEmpty ? ColourCorrection.Gain(StudioLight.Shade(normals[corners[corner]], towardsLight))
                : corrections[corners[corner]];
            var texel = MipMap.TexelPosition(surface.TexCoords[3 * triangle + corner], size);
            var facing = triangle < _firstTranslucent ? 1 : MathF.Abs(Vector3.Dot(normals[corners[corner]], towardsCamera));
            values[corner] = Vector256.Create(new Vector4(texel, correction.OffsetGain.W, correction.Edge).AsVector128(),
                correction.OffsetGain.AsVector128().WithElement(3, 255 + facing));
        }

        var (a, b, c) = (values[0], values[1], values[2]);
        facet.GradientX = ((b - a) * toC.Y - (c - a) * toB.Y) * inverseArea;
        facet.GradientY = ((c - a) * toB.X - (b - a) * toC.X) * inverseArea;
        (facet.Origin, facet.AtOrigin) = (origin - new Vector2(0.5f), a);
        (facet.Min, facet.Max) =
            (Vector256.MinNative(a, Vector256.MinNative(b, c)), Vector256.MaxNative(a, Vector256.MaxNative(b, c)));
    }

    /// <summary>Hair fades where it is seen edge on, or a card would show as a fin.</summary>
    private float Opacity(in Facet facet, int x, int y) => facet.At(x, y) is var values
        ? SampleTexture(in facet, values.GetLower())[3] / 255 * Easing.SmoothStep(0.18f, 0.5f, values[7] - 255)
        : 0;

    /// <summary>A float's bits, read as an integer, give its base-2 logarithm to within a twentieth.</summary>
    private static float FastLog2(float value) => BitConverter.SingleToInt32Bits(value) * (1f / (1 << 23)) - 126.957f;

    /// <summary>
    /// Shades a tile and resolves its MSAA samples to pixels. Shading one pixel is a long chain of dependent steps, so each step
    /// runs over a whole row, which lets the processor overlap many pixels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resolve(Tile tile, Facet[] facets, Layer layer)
    {
        var area = tile.Area;
        Span<(int X, int Facet)> interior = stackalloc (int, int)[Tile.Side];
        Span<Vector256<float>> values = stackalloc Vector256<float>[Tile.Side];
        Span<Vector128<float>> colours = stackalloc Vector128<float>[Tile.Side];
        Span<MipMap.Tap> taps = stackalloc MipMap.Tap[Tile.Side];
        for (var y = area.Top; y < area.Bottom; y++)
        {
            var row = layer.Picture.Row(y - layer.Top).Slice(area.Left - layer.Left, area.Width);
            var drawn = MemoryMarshal.Cast<Vector256<int>, int>(tile.Triangles.AsSpan(tile.IndexOf(area.Left, y), row.Length));
            var depths = tile.InverseDepth.AsSpan(tile.IndexOf(area.Left, y), row.Length);
            var (start, edgePixels) = (new Vector2(area.Left, y), 0u);
            var found = interior[..Classify(depths, drawn, interior, ref edgePixels)];
            Interpolate(found, facets, start, values);
            var betweenLevels = Locate(found, facets, values, taps);
            // The edge pixels are resolved here, while the prefetched texels arrive.
            for (; edgePixels != 0; edgePixels &= edgePixels - 1)
            {
                var x = BitOperations.TrailingZeroCount(edgePixels);
                var samples = drawn.Slice(x * Tile.Samples, Tile.Samples);
                ResolveEdgePixel(ref row[x], facets, samples, in depths[x], start + new Vector2(x, 0));
            }

            Fetch(taps[..found.Length], values, colours);
            for (; betweenLevels != 0; betweenLevels &= betweenLevels - 1)
            {
                var at = BitOperations.TrailingZeroCount(betweenLevels);
                colours[at] = BlendCoarserLevel(colours[at], in facets[found[at].Facet], values[at].GetLower());
            }

            for (var at = 0; at < found.Length; at++)
                row[found[at].X] = Colours.PackUnclamped(Shade(colours[at], values[at]));
        }
    }

    /// <summary>Lists the interior pixels, which one surface covers whole, and sets a bit for each other covered pixel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Classify(ReadOnlySpan<Vector256<float>> depths, ReadOnlySpan<int> drawn,
        Span<(int X, int Facet)> interior, ref uint edgePixels)
    {
        var (count, touched) = (0, 0u);
        for (var x = 0; x < depths.Length; x++)
        {
            var isWhole = SameSurfaceMask(depths[x], drawn[(x * Tile.Samples)..], 0) == AllSamples ? 1 : 0;
            interior[count] = (x, drawn[x * Tile.Samples]);
            count += isWhole;
            touched |= (uint)((depths[x].AsInt32() != Vector256<int>.Zero ? 1 : 0) - isWhole) << x;
        }

        edgePixels = touched;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Interpolate(ReadOnlySpan<(int X, int Facet)> pixels, Facet[] facets, Vector2 start,
        Span<Vector256<float>> values)
    {
        for (var at = 0; at < pixels.Length; at++)
            values[at] = facets[pixels[at].Facet].At(start.X + pixels[at].X, start.Y);
    }

    /// <returns>A bit for each pixel that blends two mipmap levels.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint Locate(
        ReadOnlySpan<(int X, int Facet)> pixels, Facet[] facets, ReadOnlySpan<Vector256<float>> values, Span<MipMap.Tap> taps)
    {
        var betweenLevels = 0u;
        for (var at = 0; at < pixels.Length; at++)
        {
            ref var facet = ref facets[pixels[at].Facet];
            _texture.Prefetch(taps[at] = facet.Texels.Locate(values[at].GetLower()));
            betweenLevels |= (facet.CoarserWeight > 0 ? 1u : 0) << at;
        }

        return betweenLevels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Fetch(ReadOnlySpan<MipMap.Tap> taps, ReadOnlySpan<Vector256<float>> values, Span<Vector128<float>> colours)
    {
        for (var at = 0; at < taps.Length; at++)
            colours[at] = _texture.Bilinear(taps[at], values[at].GetLower());
    }

    /// <summary>Resolves a pixel on the silhouette, or where one part of the body passes in front of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void ResolveEdgePixel(
        ref Rgba32 pixel, Facet[] facets, ReadOnlySpan<int> drawn, in Vector256<float> inverseDepths, Vector2 at)
    {
        var pending = Vector256.GreaterThan(inverseDepths, Vector256<float>.Zero).ExtractMostSignificantBits();
        var (colour, edge) = (Vector4.Zero, 0f);
        while (pending != 0)
        {
            var sample = BitOperations.TrailingZeroCount(pending);
            var sameSurface = SameSurfaceMask(inverseDepths, drawn, sample) | 1u << sample;
            ref var facet = ref facets[drawn[sample]];
            var values = facet.At(at.X, at.Y);
            colour += Shade(SampleTexture(in facet, values.GetLower()), values) *
                (BitOperations.PopCount(sameSurface & pending) * (1f / Tile.Samples));
            edge = values[3];
            pending &= ~sameSurface;
        }

        colour *= 1 + edge * (1 - colour.W * (1f / 255));
        pixel = Colours.Pack(colour + Colours.Unpack(pixel) * (1 - colour.W * (1f / 255)));
    }

    /// <summary>
    /// A bit for each sample on the same surface as the given one. Hair is never one surface with what it lies on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint SameSurfaceMask(in Vector256<float> inverseDepths, ReadOnlySpan<int> drawn, int sample)
    {
        var own = inverseDepths[sample];
        var translucent = Vector256.GreaterThanOrEqual(Vector256.Create(drawn), Vector256.Create(_firstTranslucent));
        var near = Vector256.LessThan(Vector256.Abs(inverseDepths - Vector256.Create(own)), Vector256.Create(own * SameSurface));
        var translucentMask = translucent.ExtractMostSignificantBits();
        return near.ExtractMostSignificantBits() & (drawn[sample] >= _firstTranslucent ? translucentMask : ~translucentMask);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> SampleTexture(in Facet facet, Vector128<float> position)
    {
        var colour = _texture.Bilinear(facet.Texels.Locate(position), position);
        return facet.CoarserWeight > 0 ? BlendCoarserLevel(colour, in facet, position) : colour;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> BlendCoarserLevel(Vector128<float> colour, in Facet facet, Vector128<float> position) =>
        colour + (_texture.BilinearCoarser(facet.Level, position) - colour) * facet.CoarserWeight;

    /// <returns>Opaque, and from 0 to 255.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Shade(Vector128<float> colour, Vector256<float> values) =>
        Vector128.MinNative(Vector128.MaxNative(colour * values[2] + values.GetUpper(), Vector128<float>.Zero),
            Vector128.Create(255f)).AsVector4();

    /// <summary>
    /// A triangle's attributes as plane equations in screen space. The eight lanes are: 0 and 1, the texel position; 2, the gain;
    /// 3, the edge correction; 4 to 6, the colour to add; 7, 255 plus the cosine to the camera. Triangles are too small to need
    /// perspective-correct interpolation.
    /// </summary>
    private struct Facet
    {
        public Vector256<float> AtOrigin, GradientX, GradientY, Min, Max;
        public Vector2 Origin;
        public int Level;
        public MipMap.Level Texels;

        /// <summary>The weight of the next coarser mipmap level.</summary>
        public float CoarserWeight;

        /// <summary>
        /// Clamped, as a pixel's centre may lie outside a thin triangle, and far outside its part of the texture.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<float> At(float x, float y) => Vector256.MinNative(
            Vector256.MaxNative(AtOrigin + GradientX * (x - Origin.X) + GradientY * (y - Origin.Y), Min), Max);
    }
}
