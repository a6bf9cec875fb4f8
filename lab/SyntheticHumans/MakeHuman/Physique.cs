using MathNet.Numerics.Distributions;

namespace Reenact.SyntheticHumans;

/// <summary>An adult, in the terms of MakeHuman's main sliders.</summary>
/// <param name="Male">0 to 1.</param>
/// <param name="Old">0 is 25 years and 1 is 90.</param>
/// <param name="Muscle">-1 to 1 about the average, as are the rest. Weight may go past 1.</param>
internal sealed record Physique(float Male, float Old, float Muscle, float Weight, float Height)
{
    /// <summary>Local targets that vary on their own: the two ends' names, and the standard deviation.</summary>
    private static readonly (string Less, string More, float Deviation)[] Details =
    [
        Measure("upperlegheight", 0.5f),
        Measure("lowerlegheight", 0.5f),
        Measure("upperarmlenght", 0.4f),
        Measure("lowerarmlenght", 0.4f),
        Measure("napetowaist", 0.4f),
        Measure("waisttohip", 0.3f),
        Measure("neckheight", 0.5f),
        Measure("shoulder", 0.6f),
        Measure("bust", 0.4f),
        Measure("waist", 0.6f),
        Measure("hips", 0.5f),
        Measure("thighcirc", 0.5f),
        Measure("calf", 0.4f),
        Measure("upperarm", 0.5f),
        Measure("neckcirc", 0.4f),
        ("torso/torso-scale-horiz-decr", "torso/torso-scale-horiz-incr", 0.3f),
        ("hip/hip-scale-horiz-decr", "hip/hip-scale-horiz-incr", 0.3f),
    ];

    /// <summary>What grows with real obesity, which MakeHuman's own weight slider stops short of.</summary>
    private static readonly (string Target, float Amount)[] Girth =
    [
        ("torso/torso-scale-horiz-incr", 0.4f), ("torso/torso-scale-depth-incr", 0.6f), ("hip/hip-scale-horiz-incr", 0.4f),
        ("hip/hip-scale-depth-incr", 0.5f), ("measure/measure-waist-increase", 0.8f), ("stomach/stomach-pregnant-incr", 0.2f),
        ("head/head-fat", 0.5f),
    ];

    /// <summary>The targets of a random adult.</summary>
    public static List<(string Target, float Amount)> Sample(Random random)
    {
        float Gaussian(double deviation) => (float)Normal.Sample(random, 0, deviation);
        var physique = new Physique(
            Math.Clamp(random.Next(2) + Gaussian(0.15), 0, 1), MathF.Min(MathF.Abs(Gaussian(0.3)), 1),
            Math.Clamp(Gaussian(0.4), -1, 1), Math.Clamp(Gaussian(0.8) + 0.1f, -1, 2), Math.Clamp(Gaussian(0.15), -1, 1));
        var morphs = physique.Morphs().ToList();
        var girth = MathF.Max(physique.Weight - 0.5f + Gaussian(0.4), 0);
        morphs.AddRange(Girth.Select(morph => (morph.Target, morph.Amount * girth)));
        foreach (var (less, more, sigma) in Details)
        {
            var amount = Gaussian(sigma);
            morphs.Add((amount < 0 ? less : more, MathF.Abs(amount)));
        }

        var head = Gaussian(0.3);
        morphs.AddRange(
            ((string[])["horiz", "vert", "depth"]).Select(axis =>
                ($"head/head-scale-{axis}-{(head < 0 ? "less" : "more")}", MathF.Abs(head))));
        return morphs;
    }

    public IEnumerable<(string Target, float Amount)> Morphs()
    {
        foreach (var (sex, sexShare) in Between("female", "male", Male))
        {
            foreach (var (age, ageShare) in Between("young", "old", Old))
            {
                foreach (var ancestry in (string[])["african", "asian", "caucasian"])
                    yield return ($"macrodetails/{ancestry}-{sex}-{age}", sexShare * ageShare / 3);
                foreach (var (muscle, muscleShare) in AboutAverage(Muscle))
                {
                    foreach (var (weight, weightShare) in AboutAverage(Weight))
                    {
                        var build = $"{sex}-{age}-{muscle}muscle-{weight}weight";
                        var share = sexShare * ageShare * muscleShare * weightShare;
                        yield return ($"macrodetails/universal-{build}", share);
                        yield return (
                            $"macrodetails/height/{build}-{(Height < 0 ? "min" : "max")}height", share * MathF.Abs(Height));
                    }
                }
            }
        }
    }

    private static (string, float)[] Between(string low, string high, float share) => [(low, 1 - share), (high, share)];

    private static (string, float)[] AboutAverage(float value) => Between("average", value < 0 ? "min" : "max", MathF.Abs(value));

    private static (string, string, float) Measure(string name, float sigma) =>
        ($"measure/measure-{name}-decrease", $"measure/measure-{name}-increase", sigma);
}
