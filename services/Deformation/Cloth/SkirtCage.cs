namespace Reenact.Deformation;

/// <summary>
/// A coarse net of strands and rings that hangs from the hips. For every frame it starts where the legs carry it, and
/// then falls as far as its own tension and the legs let it. Thread-safe.
/// </summary>
/// <param name="rest">[ring, strand]: from the pelvis of a standing body.</param>
internal sealed class SkirtCage(Vector3[] rest)
{
    public const int Strands = 24;

    // Only the last steps look at the legs' capsules: by then the cloth is near its place, and on the right side.
    private const int Steps = 10, ClearingSteps = 3;

    // The rings round the hips lie inside the thighs' capsules, which are too round there.
    private const int FirstClearedNode = 3 * Strands;

    // The share of the way to hanging straight that a link goes in a step, and of its stretch that it hands to the link above.
    private const float Fall = 0.3f, Tug = 0.3f;

    // The share of a node's move that the node below starts with.
    private const float Carry = 0.8f;

    // Folds hold more cloth than the outline shows.
    private const float Fullness = 1.2f;
    private const int TighteningRounds = 2, IroningRounds = 2;

    /// <summary>The node so many strands further round the same ring.</summary>
    public static int Beside(int node, int strands) => node - node % Strands + (node + Strands + strands) % Strands;

    /// <param name="nodes">Where the legs carry them; changed in place. The first ring stays.</param>
    /// <param name="legs">Catch cloth that has slid along its plane to another part of a leg.</param>
    /// <param name="upright">The axes in which the cloth hangs.</param>
    /// <param name="floor">Its height, in the nodes' space.</param>
    public void Settle(Vector3[] nodes, ContactPlanes[] holds, Capsule[] legs, Quaternion upright, DampedPendulum swing, float floor)
    {
        var (links, spans) = (HangingLinks(upright, swing), Spans(nodes, holds));
        var before = new Vector3[nodes.Length];
        for (var step = 0; step < Steps; step++)
        {
            nodes.CopyTo(before, 0);
            for (var first = Strands; first < nodes.Length; first += Strands)
            {
                var ring = nodes.AsSpan(first, Strands);
                // What falls takes along what hangs from it, or the hem would need a step for every ring above.
                for (var node = first; node < first + Strands; node++)
                    nodes[node] += (nodes[node - Strands] - before[node - Strands]) * Carry;
                Drop(ring, nodes.AsSpan(first - Strands), links.AsSpan(first), first == Strands ? 0 : Tug);
                for (var round = 0; round < TighteningRounds; round++)
                {
                    Tighten(ring, spans.AsSpan(first));
                    Stop(ring, holds.AsSpan(first), floor);
                }

                if (step >= Steps - ClearingSteps && first >= FirstClearedNode)
                    Clear(ring, legs);
            }
        }

        for (var round = 0; round < IroningRounds; round++)
        {
            Iron(nodes, links);
            for (var first = Strands; first < nodes.Length; first += Strands)
            {
                Stop(nodes.AsSpan(first, Strands), holds.AsSpan(first), floor);
                if (first >= FirstClearedNode)
                    Clear(nodes.AsSpan(first, Strands), legs);
            }
        }
    }

    /// <summary>Cloth resists sharp bends. Takes the kinks out of strands that ran into the floor or a calf.</summary>
    private static void Iron(Vector3[] nodes, Vector3[] links)
    {
        var before = (Vector3[])nodes.Clone();
        for (var node = Strands; node < nodes.Length - Strands; node++)
        {
            var (fromAbove, fromBelow) = (before[node - Strands] + links[node], before[node + Strands] - links[node + Strands]);
            nodes[node] = (2 * before[node] + fromAbove + fromBelow) / 4;
        }
    }

    /// <summary>[node]: the way to it from the node above, if nothing were in the way.</summary>
    private Vector3[] HangingLinks(Quaternion upright, DampedPendulum swing)
    {
        var (links, twistPerMetre) = (new Vector3[rest.Length], swing.Twist / (rest[0].Y - rest[^1].Y));
        for (var node = Strands; node < rest.Length; node++)
        {
            var (link, outward) = (rest[node] - rest[node - Strands], rest[node] with { Y = 0 });
            var length = link.Length();
            link += (Vector3.Normalize(outward) * swing.Flare + Vector3.Cross(Vector3.UnitY, outward) * twistPerMetre) * length;
            // Cloth curves away as it trails: the hem goes furthest.
            var lean = swing.Lean * (length * (0.5f + (float)(node / Strands * Strands) / rest.Length));
            links[node] = Vector3.Normalize(Vector3.Transform(link, upright) + lean) * length;
        }

        return links;
    }

    /// <summary>[node]: how far the next in its ring may be. A stride that is too long for the cloth stretches it.</summary>
    private float[] Spans(Vector3[] nodes, ContactPlanes[] holds)
    {
        Vector3 Snug(int node) => nodes[node] - holds[node].Skin.Normal * Plane.DotCoordinate(holds[node].Skin, nodes[node]);
        var spans = new float[nodes.Length];
        for (var node = Strands; node < nodes.Length; node++)
        {
            var next = Beside(node, 1);
            var (cut, needed) = (Vector3.Distance(rest[node], rest[next]), Vector3.Distance(Snug(node), Snug(next)));
            spans[node] = Fullness * MathF.Max(cut, needed);
        }

        return spans;
    }

    private static void Drop(Span<Vector3> ring, Span<Vector3> above, ReadOnlySpan<Vector3> links, float tug)
    {
        for (var strand = 0; strand < ring.Length; strand++)
        {
            var (link, length) = (ring[strand] - above[strand], links[strand].Length());
            above[strand] += link * (tug * Excess(link, length));
            link = Vector3.Lerp(ring[strand] - above[strand], links[strand], Fall);
            ring[strand] = above[strand] + link * (1 - Excess(link, length));
        }
    }

    private static void Tighten(Span<Vector3> ring, ReadOnlySpan<float> spans)
    {
        // Even edges, then odd ones: going round in order would twist the ring.
        for (var parity = 0; parity < 2; parity++)
        {
            for (var strand = parity; strand < Strands; strand += 2)
            {
                var next = strand == Strands - 1 ? 0 : strand + 1;
                var edge = ring[next] - ring[strand];
                var pull = edge * (Excess(edge, spans[strand]) / 2);
                ring[strand] += pull;
                ring[next] -= pull;
            }
        }
    }

    private static void Stop(Span<Vector3> ring, ReadOnlySpan<ContactPlanes> holds, float floor)
    {
        var lowest = new Vector3(float.MinValue, floor, float.MinValue);
        for (var strand = 0; strand < ring.Length; strand++)
            ring[strand] = Vector3.MaxNative(holds[strand].Apply(ring[strand]), lowest);
    }

    private static void Clear(Span<Vector3> ring, Capsule[] legs)
    {
        foreach (var capsule in legs)
            foreach (ref var node in ring)
                if (capsule.Probe(node) is { Depth: > 0 } hit)
                    node += hit.Outward * hit.Depth;
    }

    /// <summary>The share of an edge by which it is too long.</summary>
    private static float Excess(Vector3 edge, float length) => float.MaxNative(1 - length / (edge.Length() + 1e-9f), 0);
}
