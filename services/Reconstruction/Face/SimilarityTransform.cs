namespace Reenact.Reconstruction;

/// <summary>A rotation, a uniform scale and a translation.</summary>
internal readonly record struct SimilarityTransform(Quaternion Rotation, float Scale, Vector3 Translation)
{
    public Vector3 Apply(Vector3 point) => Vector3.Transform(point, Rotation) * Scale + Translation;

    public Vector3 ApplyInverse(Vector3 point) =>
        Vector3.Transform(point - Translation, Quaternion.Conjugate(Rotation)) / Scale;
}
