using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>What a half-body photo did not show, which the frame's lower edge must hide.</summary>
internal sealed class UnseenEdge
{
    // The ring of surface at which the photo ended is this thick.
    private const float RingMetres = 0.03f;

    // A kick may lift a guessed leg to the chin. The frame gives up no more than this above the ring to hide it.
    private const float HighestLiftMetres = 0.2f;

    private readonly Rig ring, legs;

    private UnseenEdge(Avatar avatar)
    {
        var rig = avatar.Rig;
        Rig Below(float lowest) => Outline.Of(rig, vertex =>
            rig.Weights[vertex].JointAt(0) < Joint.LeftCollar
            && rig.Vertices[vertex].Y is var height && height <= avatar.SeenFrom && height >= lowest);
        (ring, legs) = (Below(avatar.SeenFrom - RingMetres), Below(float.MinValue));
    }

    /// <returns>Null for a whole body.</returns>
    public static UnseenEdge? Of(Avatar avatar) =>
        avatar.SeenFrom > 0 && new UnseenEdge(avatar) is { legs.Vertices.Length: > 0 } edge ? edge : null;

    /// <summary>Points that must stay below the frame.</summary>
    public IEnumerable<Vector3> In(Pose pose)
    {
        var edge = ring.Skin(pose);
        var ceiling = edge.Select(point => point.Y).DefaultIfEmpty(pose.Root.Y).Max() + HighestLiftMetres;
        return edge.Concat(legs.Skin(pose).Select(point => point with { Y = Math.Min(point.Y, ceiling) }));
    }
}
