namespace Reenact.Deformation;

/// <summary>
/// A coarse cloth of particles, in vertical strands and horizontal rings, that hangs from the hips. It is solved by the
/// constraint projection of position-based dynamics (PBD; Müller et al., 2007), but without velocities: every frame starts where
/// the legs carry the cloth, which then falls as far as its distance and collision constraints allow. Thread-safe.
/// </summary>
/// <param name="rest">[ring, strand]: positions relative to the pelvis of a standing body.</param>
internal sealed class SkirtCage(Vector3[] rest)
{
    public const int Strands = 24;

    // Only the last iterations collide with the legs' capsules: by then the cloth is near its place, and on the right side.
    private const int Iterations = 10, CapsuleIterations = 3;

    // The rings round the hips lie inside the thighs' capsules, which are too round there.
    private const int FirstCapsuleParticle = 3 * Strands;

    // Gravity: the share of the way to hanging straight that a link goes in an iteration.
    private const float FallRate = 0.3f;

    // The share of a link's stretch that is corrected by moving its upper particle.
    private const float UpwardShare = 0.3f;

    // The share of a particle's displacement that the particle below starts with.
    private const float InheritedShare = 0.8f;

    // Folds hold more cloth than the outline shows.
    private const float Fullness = 1.2f;
    private const int RingRounds = 2, BendingRounds = 2;

    /// <summary>The particle so many strands further round the same ring.</summary>
    public static int Beside(int index, int strands) => index - index % Strands + (index + Strands + strands) % Strands;

    /// <param name="particles">Where the legs carry them; changed in place. The first ring is pinned.</param>
    /// <param name="legs">Catch cloth that has slid along its plane to another part of a leg.</param>
    /// <param name="upright">The axes in which the cloth hangs.</param>
    /// <param name="floor">Its height, in the particles' space.</param>
    public void Solve(
        Vector3[] particles, ContactPlanes[] contacts, Capsule[] legs, Quaternion upright, DampedPendulum pendulum, float floor)
    {
        var (links, limits) = (HangingLinks(upright, pendulum), RingEdgeLimits(particles, contacts));
        var before = new Vector3[particles.Length];
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            particles.CopyTo(before, 0);
            for (var first = Strands; first < particles.Length; first += Strands)
            {
                var ring = particles.AsSpan(first, Strands);
                // A falling particle takes along the one below it, or the hem would need an iteration for every ring above.
                for (var index = first; index < first + Strands; index++)
                    particles[index] += (particles[index - Strands] - before[index - Strands]) * InheritedShare;
                var above = particles.AsSpan(first - Strands);
                ProjectStrandLinks(ring, above, links.AsSpan(first), first == Strands ? 0 : UpwardShare);
                for (var round = 0; round < RingRounds; round++)
                {
                    ProjectRingEdges(ring, limits.AsSpan(first));
                    ProjectPlanes(ring, contacts.AsSpan(first), floor);
                }

                if (iteration >= Iterations - CapsuleIterations && first >= FirstCapsuleParticle)
                    ProjectCapsules(ring, legs);
            }
        }

        for (var round = 0; round < BendingRounds; round++)
        {
            SmoothBending(particles, links);
            for (var first = Strands; first < particles.Length; first += Strands)
            {
                ProjectPlanes(particles.AsSpan(first, Strands), contacts.AsSpan(first), floor);
                if (first >= FirstCapsuleParticle)
                    ProjectCapsules(particles.AsSpan(first, Strands), legs);
            }
        }
    }

    /// <summary>Bending stiffness: takes the kinks out of strands that ran into the floor or a calf.</summary>
    private static void SmoothBending(Vector3[] particles, Vector3[] links)
    {
        var before = (Vector3[])particles.Clone();
        for (var index = Strands; index < particles.Length - Strands; index++)
        {
            var fromAbove = before[index - Strands] + links[index];
            var fromBelow = before[index + Strands] - links[index + Strands];
            particles[index] = (2 * before[index] + fromAbove + fromBelow) / 4;
        }
    }

    /// <summary>For each particle, the vector to it from the one above if it hung freely.</summary>
    private Vector3[] HangingLinks(Quaternion upright, DampedPendulum pendulum)
    {
        var (links, twistPerMetre) = (new Vector3[rest.Length], pendulum.Twist / (rest[0].Y - rest[^1].Y));
        for (var index = Strands; index < rest.Length; index++)
        {
            var (link, outward) = (rest[index] - rest[index - Strands], rest[index] with { Y = 0 });
            var length = link.Length();
            var spread = Vector3.Normalize(outward) * pendulum.Flare + Vector3.Cross(Vector3.UnitY, outward) * twistPerMetre;
            link += spread * length;
            // Cloth curves away as it trails: the hem goes furthest.
            var lean = pendulum.Lean * (length * (0.5f + (float)(index / Strands * Strands) / rest.Length));
            links[index] = Vector3.Normalize(Vector3.Transform(link, upright) + lean) * length;
        }

        return links;
    }

    /// <summary>
    /// For each particle, the greatest distance to the next in its ring. A stride that is too long for the cloth stretches it.
    /// </summary>
    private float[] RingEdgeLimits(Vector3[] particles, ContactPlanes[] contacts)
    {
        Vector3 OnSkinPlane(int index) =>
            particles[index] - contacts[index].Skin.Normal * Plane.DotCoordinate(contacts[index].Skin, particles[index]);
        var limits = new float[particles.Length];
        for (var index = Strands; index < particles.Length; index++)
        {
            var next = Beside(index, 1);
            var restLength = Vector3.Distance(rest[index], rest[next]);
            var needed = Vector3.Distance(OnSkinPlane(index), OnSkinPlane(next));
            limits[index] = Fullness * MathF.Max(restLength, needed);
        }

        return limits;
    }

    /// <summary>Applies gravity, and the distance constraints down the strands, which resist only stretching.</summary>
    private static void ProjectStrandLinks(
        Span<Vector3> ring, Span<Vector3> above, ReadOnlySpan<Vector3> links, float upwardShare)
    {
        for (var strand = 0; strand < ring.Length; strand++)
        {
            var (link, length) = (ring[strand] - above[strand], links[strand].Length());
            above[strand] += link * (upwardShare * Excess(link, length));
            link = Vector3.Lerp(ring[strand] - above[strand], links[strand], FallRate);
            ring[strand] = above[strand] + link * (1 - Excess(link, length));
        }
    }

    /// <summary>The distance constraints round a ring, which resist only stretching.</summary>
    private static void ProjectRingEdges(Span<Vector3> ring, ReadOnlySpan<float> limits)
    {
        // Red-black Gauss-Seidel: even edges, then odd ones. Going round in order would twist the ring.
        for (var parity = 0; parity < 2; parity++)
        {
            for (var strand = parity; strand < Strands; strand += 2)
            {
                var next = strand == Strands - 1 ? 0 : strand + 1;
                var edge = ring[next] - ring[strand];
                var correction = edge * (Excess(edge, limits[strand]) / 2);
                ring[strand] += correction;
                ring[next] -= correction;
            }
        }
    }

    private static void ProjectPlanes(Span<Vector3> ring, ReadOnlySpan<ContactPlanes> contacts, float floor)
    {
        var lowest = new Vector3(float.MinValue, floor, float.MinValue);
        for (var strand = 0; strand < ring.Length; strand++)
            ring[strand] = Vector3.MaxNative(contacts[strand].Apply(ring[strand]), lowest);
    }

    private static void ProjectCapsules(Span<Vector3> ring, Capsule[] legs)
    {
        foreach (var capsule in legs)
            foreach (ref var particle in ring)
                if (capsule.Penetration(particle) is { Depth: > 0 } hit)
                    particle += hit.Outward * hit.Depth;
    }

    /// <summary>The share of an edge by which it is too long.</summary>
    private static float Excess(Vector3 edge, float length) => float.MaxNative(1 - length / (edge.Length() + 1e-9f), 0);
}
