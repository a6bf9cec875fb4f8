using System.Runtime.CompilerServices;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>
/// Soft self-shadows and ambient occlusion, cast by a few hundred discs that stand for the surface (surfels: Bunnell, 2005).
/// Each term is a smooth function of the pose, so there is no shadow map whose texels could flicker. Thread-safe.
/// </summary>
internal sealed class Surfels
{
    private const int Count = 192;

    // In metres above a vertex's tangent plane: a disc fades in between these, so a surface does not shade itself.
    private const float Clearance = 0.01f, Horizon = 0.03f;

    // The tangent of the light's angular radius.
    private const float Softness = 0.22f;

    // A shadow's radius over its disc's.
    private const float Spread = 1.6f;

    // In ambient occlusion, the weight of each of a limb's two sides.
    private const float EachSide = 0.6f;

    // A limb covers a place twice, with its near side and its far one, and must leave it all but dark.
    private const float Opacity = 1.9f;

    private readonly int[] _triangles, _owners;

    /// <param name="rest">A pose with the limbs apart.</param>
    public Surfels(Surface surface, Vector3[] rest)
    {
        // Two points whose normals are at right angles count as this far apart, even if they coincide.
        const float NormalWeightMetres = 0.05f;
        _triangles = surface.Triangles[..(3 * surface.FirstTranslucent)];
        var normals = Normals.Of(rest, _triangles);
        _owners = FarthestPointSampling.Cluster(_triangles.Length / 3, Count, (triangle, seedTriangle) =>
        {
            var (own, seed) = (_triangles[3 * triangle], _triangles[3 * seedTriangle]);
            return Vector3.DistanceSquared(rest[own], rest[seed])
                + NormalWeightMetres * NormalWeightMetres * (1 - Vector3.Dot(normals[own], normals[seed]));
        });
    }

    /// <returns>For each vertex, the fraction of the key light that reaches it (X), and of the ambient light (Y).</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector2[] Visibility(Vector3[] vertices, Vector3[] normals, Vector3 towards)
    {
        var (discs, visibility, lanes) = (Discs(vertices), new Vector2[vertices.Length], Vector<float>.Count);
        Span<float> block = stackalloc float[6 * lanes];
        var (zero, one) = (Vector<float>.Zero, Vector<float>.One);
        for (var first = 0; first < vertices.Length; first += lanes)
        {
            for (var lane = 0; lane < lanes; lane++)
            {
                var vertex = Math.Min(first + lane, vertices.Length - 1);
                var (point, normal) = (vertices[vertex], normals[vertex]);
                (block[lane], block[lanes + lane], block[2 * lanes + lane]) = (point.X, point.Y, point.Z);
                (block[3 * lanes + lane], block[4 * lanes + lane], block[5 * lanes + lane]) = (normal.X, normal.Y, normal.Z);
            }

            Vector<float> x = new(block), y = new(block[lanes..]), z = new(block[(2 * lanes)..]);
            Vector<float> nx = new(block[(3 * lanes)..]), ny = new(block[(4 * lanes)..]), nz = new(block[(5 * lanes)..]);
            var (shadow, occlusion) = (zero, zero);
            foreach (ref readonly var disc in discs.AsSpan())
            {
                var dx = new Vector<float>(disc.Centre.X) - x;
                var dy = new Vector<float>(disc.Centre.Y) - y;
                var dz = new Vector<float>(disc.Centre.Z) - z;
                var height = dx * nx + dy * ny + dz * nz;
                if (Vector.LessThanAll(height, new(Clearance)))
                    continue;
                var above = Vector.ClampNative((height - new Vector<float>(Clearance)) * (1 / (Horizon - Clearance)), zero, one);
                var (squared, along) = (dx * dx + dy * dy + dz * dz, dx * towards.X + dy * towards.Y + dz * towards.Z);
                // The disc's form factor.
                occlusion += above * height * Vector.Abs(dx * disc.Facing.X + dy * disc.Facing.Y + dz * disc.Facing.Z)
                    / (squared * (squared * MathF.PI + new Vector<float>(disc.Area)) + new Vector<float>(1e-9f));
                // The shadow's total darkness stays the same as its penumbra widens.
                var narrowness = one
                    / (along * along * (Softness * Softness) + new Vector<float>(Spread * Spread / MathF.PI * disc.Area));
                var inside = Vector.MaxNative(one - (squared - along * along) * narrowness, zero);
                shadow += above * Vector.ClampNative(along * (1 / Horizon), zero, one) * inside * inside * narrowness
                    * (3 / MathF.PI * MathF.Abs(Vector3.Dot(disc.Facing, towards)));
            }

            var (lit, open) = (Vector.Exp(-Opacity * shadow), Vector.Exp(-EachSide * occlusion));
            for (var lane = 0; lane < lanes && first + lane < vertices.Length; lane++)
                visibility[first + lane] = new(lit[lane], open[lane]);
        }

        return visibility;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Disc[] Discs(Vector3[] vertices)
    {
        var discs = new Disc[Count];
        for (var triangle = 0; triangle < _owners.Length; triangle++)
        {
            var first = 3 * triangle;
            var (a, b, c) = (vertices[_triangles[first]], vertices[_triangles[first + 1]], vertices[_triangles[first + 2]]);
            var facing = Vector3.Cross(b - a, c - a) / 2;
            var area = facing.Length();
            ref var disc = ref discs[_owners[triangle]];
            disc = new(disc.Centre + (a + b + c) * (area / 3), disc.Facing + facing, disc.Area + area);
        }

        return [.. discs.Where(disc => disc.Area > 0).Select(disc => disc with { Centre = disc.Centre / disc.Area })];
    }

    /// <param name="Facing">Its vector area: the normal, times the area projected along it.</param>
    private readonly record struct Disc(Vector3 Centre, Vector3 Facing, float Area);
}
