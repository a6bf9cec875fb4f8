using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>A rotation, a uniform scale and a shift.</summary>
internal readonly record struct SimilarityTransform(Quaternion Rotation, float Scale, Vector3 Shift)
{
    /// <summary>The one that best lays points on others (Procrustes analysis), for turns of less than half a circle.</summary>
    public static SimilarityTransform Between(Vector3[] from, Vector3[] to)
    {
        const int Steps = 60;
        var (start, end) = (from.Aggregate(Vector3.Add) / from.Length, to.Aggregate(Vector3.Add) / to.Length);
        var (rotation, size) = (Quaternion.Identity, from.Sum(point => Vector3.DistanceSquared(point, start)));
        var agreement = to.Zip(from, (one, other) => (one - end).Length() * (other - start).Length()).Sum();
        IEnumerable<(Vector3 From, Vector3 To)> Turned() =>
            from.Zip(to, (one, other) => (Vector3.Transform(one - start, rotation), other - end));
        for (var step = 0; step < Steps; step++)
        {
            var torque = Turned().Aggregate(Vector3.Zero, (sum, pair) => sum + Vector3.Cross(pair.From, pair.To));
            rotation = Quaternion.Normalize(Rotations.FromAxisAngle(torque / agreement) * rotation);
        }

        var scale = Turned().Sum(pair => Vector3.Dot(pair.From, pair.To)) / size;
        return new(rotation, scale, end - Vector3.Transform(start, rotation) * scale);
    }

    public Vector3 Apply(Vector3 point) => Vector3.Transform(point, Rotation) * Scale + Shift;

    public Vector3 Undo(Vector3 point) => Vector3.Transform(point - Shift, Quaternion.Conjugate(Rotation)) / Scale;
}
