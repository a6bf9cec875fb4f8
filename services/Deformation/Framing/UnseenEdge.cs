using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>What a half-body photo did not show, which the frame's lower edge must hide.</summary>
internal sealed class UnseenEdge
{
    // The ring of surface at which the photo ended is this thick.
    private const float RingMetres = 0.03f;

    // A kick may lift a guessed leg to the chin. The frame gives up no more than this above the ring to hide it.
    private const float HighestLiftMetres = 0.2f;

    private readonly Rig _ring, _legs;

    private UnseenEdge(Avatar avatar)
    {
        var rig = avatar.Rig;
        Rig Below(float lowest) => ExtremeVertices.Of(rig, vertex => Hides(avatar, vertex) && rig.Vertices[vertex].Y >= lowest);
        (_ring, _legs) = (Below(avatar.SeenFrom - RingMetres), Below(float.MinValue));
    }

    /// <returns>Null for a whole body.</returns>
    public static UnseenEdge? Of(Avatar avatar) =>
        avatar.SeenFrom > 0 && new UnseenEdge(avatar) is { _legs.Vertices.Length: > 0 } edge ? edge : null;

    /// <summary>Arms move in and out of the frame, so they never count, however low they hang.</summary>
    public static bool Hides(Avatar avatar, int vertex) =>
        avatar.Rig.Vertices[vertex].Y <= avatar.SeenFrom && avatar.Rig.Weights[vertex].JointAt(0) < Joint.LeftCollar;

    /// <summary>Points that must stay below the frame.</summary>
    public IEnumerable<Vector3> In(Pose pose)
    {
        var edge = _ring.Skin(pose);
        var ceiling = edge.Select(point => point.Y).DefaultIfEmpty(pose.Root.Y).Max() + HighestLiftMetres;
        return edge.Concat(_legs.Skin(pose).Select(point => point with { Y = Math.Min(point.Y, ceiling) }));
    }
}
