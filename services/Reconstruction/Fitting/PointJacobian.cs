namespace Reenact.Reconstruction;

/// <summary>A point of the posed body and its Jacobian, in the camera's space, in metres.</summary>
/// <param name="Derivatives">The Jacobian's columns: one for each of <see cref="BodyState"/>'s unknowns.</param>
internal readonly record struct PointJacobian(Vector3 Position, Vector3[] Derivatives)
{
    public static PointJacobian WeightedSum(PointJacobian first, float firstWeight, PointJacobian second, float secondWeight)
    {
        var derivatives = new Vector3[first.Derivatives.Length];
        for (var unknown = 0; unknown < derivatives.Length; unknown++)
            derivatives[unknown] = first.Derivatives[unknown] * firstWeight + second.Derivatives[unknown] * secondWeight;
        return new(first.Position * firstWeight + second.Position * secondWeight, derivatives);
    }

    public static PointJacobian operator -(PointJacobian to, PointJacobian from) => WeightedSum(to, 1, from, -1);

    public PointJacobian Midpoint(PointJacobian other) => WeightedSum(this, 0.5f, other, 0.5f);

    /// <summary>The gradient of the position's dot product with a fixed vector: that residual's Jacobian row.</summary>
    public float[] GradientAlong(Vector3 direction)
    {
        var gradient = new float[Derivatives.Length];
        for (var unknown = 0; unknown < gradient.Length; unknown++)
            gradient[unknown] = Vector3.Dot(Derivatives[unknown], direction);
        return gradient;
    }
}
