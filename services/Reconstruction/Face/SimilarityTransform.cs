namespace Reenact.Reconstruction;

/// <summary>A rotation, a uniform scale and a translation.</summary>
internal readonly record struct SimilarityTransform(Quaternion Rotation, float Scale, Vector3 Shift)
{
    public Vector3 Apply(Vector3 point) => Vector3.Transform(point, Rotation) * Scale + Shift;

    public Vector3 Undo(Vector3 point) =>
        Vector3.Transform(point - Shift, Quaternion.Conjugate(Rotation)) / Scale;
}
