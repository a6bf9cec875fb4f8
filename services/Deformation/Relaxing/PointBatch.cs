using System.Runtime.CompilerServices;

namespace Reenact.Deformation;

/// <summary>
/// One point in each of several frames, a frame to each SIMD lane. Frames share a mesh's topology, so they fill a
/// vector with no shuffling.
/// </summary>
internal readonly record struct PointBatch(Vector<float> X, Vector<float> Y, Vector<float> Z)
{
    public static int Count => Vector<float>.Count;

    public Vector3 this[int lane] => new(X[lane], Y[lane], Z[lane]);

    public static PointBatch Of(Vector3 point) => new(new(point.X), new(point.Y), new(point.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointBatch operator +(in PointBatch one, in PointBatch other) =>
        new(one.X + other.X, one.Y + other.Y, one.Z + other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointBatch operator -(in PointBatch one, in PointBatch other) =>
        new(one.X - other.X, one.Y - other.Y, one.Z - other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointBatch operator *(in PointBatch one, float scale) => one * new Vector<float>(scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointBatch operator *(in PointBatch one, Vector<float> scale) =>
        new(one.X * scale, one.Y * scale, one.Z * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Dot(in PointBatch other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointBatch Cross(in PointBatch other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointBatch Unit() => this * (Vector<float>.One / Vector.SquareRoot(Dot(this) + new Vector<float>(1e-30f)));
}
