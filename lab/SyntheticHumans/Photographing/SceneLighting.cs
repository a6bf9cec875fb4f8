namespace Reenact.SyntheticHumans;

/// <summary>One broad key light, and a sky that is brighter above. Strengths are in linear light.</summary>
/// <param name="Key">The unit direction towards it.</param>
internal sealed record SceneLighting(Vector3 Key, Vector3 KeyColour, Vector3 Sky)
{
    public static SceneLighting Any(Random random)
    {
        var (around, share) = (random.Between(-1.2f, 1.2f), random.Between(0.3f, 0.8f));
        var (warmth, exposure) = (new Vector3(1, 0, -1.3f) * random.Spread(0.1f), random.Between(0.95f, 1.35f));
        return new(
            Vector3.Normalize(new(MathF.Sin(around), random.Between(0.1f, 1), MathF.Cos(around))),
            (Vector3.One + warmth) * share * exposure * 1.15f, (Vector3.One - warmth) * (1 - share) * exposure);
    }

    /// <param name="visibility">The unoccluded shares of the key light (X) and of the sky (Y).</param>
    /// <returns>A factor on sRGB values.</returns>
    public Vector3 Shade(Vector3 normal, Vector2 visibility)
    {
        const float Wrap = 0.25f, Bounce = 0.015f;
        var key = MathF.Max(Vector3.Dot(normal, Key) + Wrap, 0) / (1 + Wrap) * visibility.X;
        return Vector3.SquareRoot(
            KeyColour * key + Sky * ((0.85f + 0.25f * normal.Y) * (0.1f + 0.9f * visibility.Y)) + new Vector3(Bounce));
    }
}
