using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// The shape that hanging cloth takes round a part of the body: in each direction from the part's axis, the convex hull of
/// its profile along that axis.
/// </summary>
internal sealed class ProfileHull
{
    private const float RingMetres = 0.025f;

    private readonly Vector3 _top, _down;
    private readonly int _sectors;
    private readonly Grid<float> _radii;

    /// <param name="top">Where the axis begins.</param>
    /// <param name="down">The axis's direction, which must be near the vertical.</param>
    /// <param name="length">Metres along the axis.</param>
    public ProfileHull(IEnumerable<Vector3> points, Vector3 top, Vector3 down, float length, int sectors)
    {
        (_top, _down, _sectors) = (top, down, sectors);
        var profile = new Grid<float>(sectors, (int)(length / RingMetres) + 1);
        foreach (var point in points)
            profile.At(CellOf(point)) = MathF.Max(profile.At(CellOf(point)), Outward(point).Length());
        // The hull at a ring is the outermost of the chords between any ring above and any below.
        _radii = new(sectors, profile.Height, (x, y) => (
            from above in Enumerable.Range(0, y + 1)
            from below in Enumerable.Range(y, profile.Height - y)
            select float.Lerp(profile[x, above], profile[x, below], (y - above) / MathF.Max(below - above, 1))).Max());
    }

    public int Rings => _radii.Height;

    /// <summary>A point's sector and ring.</summary>
    public Vector2 CellOf(Vector3 point) => new(
        (MathF.Atan2(Outward(point).X, Outward(point).Z) / MathF.Tau + 0.5f) * _sectors,
        Vector3.Dot(point - _top, _down) / RingMetres);

    public Vector3 Outward(Vector3 point) => point - _top - _down * Vector3.Dot(point - _top, _down);

    /// <summary>How far a point lies inside the hull, in metres.</summary>
    public float SlackAt(Vector3 point) => _radii.Sample(CellOf(point)) - Outward(point).Length();
}
