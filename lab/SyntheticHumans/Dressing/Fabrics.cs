using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>A cloth's colour at a position on the body, in metres.</summary>
internal delegate Vector3 Fabric(Vector3 position);

/// <summary>Samples colours and prints, in about the proportions in which people wear them.</summary>
internal static class Fabrics
{
    private static readonly Vector3[] Staples =
    [
        new(16, 16, 18), new(24, 24, 27), new(34, 32, 34), new(22, 28, 50), new(30, 44, 72), new(70, 72, 76), new(150, 150, 152),
        new(235, 233, 230), new(240, 240, 244), new(215, 198, 175), new(188, 155, 125), new(140, 100, 62), new(84, 62, 46),
        new(78, 84, 58), new(62, 88, 122), new(150, 176, 205), new(110, 30, 40),
    ];

    private static readonly Vector3[] HairColours =
    [
        new(20, 17, 17), new(28, 22, 20), new(46, 33, 27), new(72, 48, 34), new(104, 72, 48), new(140, 72, 38),
        new(176, 138, 92), new(212, 184, 140), new(160, 156, 152),
    ];

    public static Vector3 Colour(Random random)
    {
        if (random.Chance(0.62f))
            return Vary(random, random.Pick(Staples));
        var hue = random.Between(0, MathF.Tau);
        var pure = Vector3.Cos(new Vector3(hue) + new Vector3(0, 1, 2) * (MathF.Tau / 3)) * 0.65f + new Vector3(0.5f);
        return Vector3.Lerp(Vector3.One, Vector3.Clamp(pure, Vector3.Zero, Vector3.One), random.Between(0.2f, 1))
            * random.Between(90, 240);
    }

    public static Vector3 HairColour(Random random) =>
        random.Chance(0.05f) ? Colour(random) : Vary(random, random.Pick(HairColours));

    public static Fabric Any(Random random, float printChance)
    {
        var (background, ink, third, fourth) = (Colour(random), Colour(random), Colour(random), Colour(random));
        var (repeats, shift, duty) = (1 / random.Between(0.018f, 0.09f), random.Spread3(20), random.Between(0.15f, 0.6f));
        bool Band(float metres) => Fraction(metres * repeats) < duty;
        Vector3 Blots(Vector3 position) =>
            ValueNoise.At(position * repeats + shift + ValueNoise.At(position * repeats * 2.3f) * 0.4f);
        return random.Chance(printChance)
            ? random.Pick<Fabric>(
                position => Band(position.Y) ? ink : background,
                position => Band(position.X) ? ink : background,
                position => Vector3.Lerp(
                    Band(position.Y) ? ink : background, Band(position.X + position.Z) ? third : background, 0.5f),
                position => Blots(position).X > 0.55f - duty ? ink : background,
                position =>
                    Blots(position) is var blot && blot.X > 0.25f ? ink
                    : blot.Y > 0.25f ? third
                    : blot.Z > 0.3f ? fourth
                    : background,
                position => Blots(position) is var blot && blot.X > 0 ? Vector3.Lerp(ink, fourth, blot.Y + 0.5f) : background)
            : position =>
                background * (1 + 0.12f * duty * (ValueNoise.At(position * 9 + shift).X + ValueNoise.At(position * 160).Y));
    }

    /// <summary>A print that no synthetic human in the training set wears.</summary>
    public static Fabric Chevrons(Random random)
    {
        var (background, ink, repeats) = (Colour(random), Colour(random), 1 / random.Between(0.04f, 0.1f));
        return position =>
            Fraction(position.Y * repeats + MathF.Abs(Fraction(position.X * repeats / 2) - 0.5f) * 2) < 0.35f ? ink : background;
    }

    private static float Fraction(float value) => value - MathF.Floor(value);

    private static Vector3 Vary(Random random, Vector3 colour) =>
        Vector3.Min(colour * (new Vector3(1 + random.Spread(0.12f)) + random.Spread3(0.04f)), new(248));
}
