using System.Runtime.CompilerServices;
using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>A tapered capsule, as a limb's collider: a sphere whose radius changes as it is swept along a segment.</summary>
internal readonly record struct Capsule(Vector3 Start, Vector3 Axis, float StartRadius, float EndRadius)
{
    private const int Slices = 5;

    /// <summary>Fits a capsule round the points along a bone, leaving out the tips of what sticks out most.</summary>
    public static Capsule Around(Vector3[] points, Vector3 from, Vector3 to)
    {
        var bone = new Capsule(from, to - from, 0, 0);
        Vector3 Middle(bool farHalf)
        {
            var offsets =
                points.Where(point => bone.Along(point) > 0.5f == farHalf).Select(bone.Offset).DefaultIfEmpty().ToArray();
            var (low, high) = BoundingBox.Of(offsets);
            return Vector3.Lerp(low, high, 0.5f);
        }

        var (start, end) = (from + Middle(farHalf: false), to + Middle(farHalf: true));
        var axis = new Capsule(start, end - start, 0, 0);
        var widest = points.GroupBy(point => Math.Min((int)(axis.Along(point) * Slices), Slices - 1))
            .Select(slice => new Vector2((slice.Key + 0.5f) / Slices, slice.Max(point => axis.Offset(point).Length())))
            .DefaultIfEmpty().ToArray();
        var mean = widest.Aggregate(Vector2.Add) / widest.Length;
        // The least-squares line through the slices' radii.
        var taper = widest.Sum(slice => (slice.X - mean.X) * (slice.Y - mean.Y))
            / (widest.Sum(slice => (slice.X - mean.X) * (slice.X - mean.X)) + 1e-6f);
        return axis with { StartRadius = mean.Y - taper * mean.X, EndRadius = mean.Y + taper * (1 - mean.X) };
    }

    public Capsule Transformed(RigidTransform transform) =>
        this with { Start = transform.Apply(Start), Axis = Vector3.Transform(Axis, transform.Rotation) };

    public Capsule Grown(float metres) => this with { StartRadius = StartRadius + metres, EndRadius = EndRadius + metres };

    /// <returns>A point's penetration depth, which is negative outside, and the outward normal.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float Depth, Vector3 Outward) Penetration(Vector3 point)
    {
        var along = Along(point);
        var offset = point - Start - Axis * along;
        var distance = offset.Length() + 1e-9f;
        return (float.Lerp(StartRadius, EndRadius, along) - distance, offset / distance);
    }

    private Vector3 Offset(Vector3 point) => point - Start - Axis * Along(point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Along(Vector3 point) =>
        float.ClampNative(Vector3.Dot(point - Start, Axis) / (Axis.LengthSquared() + 1e-9f), 0, 1);
}
