using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A picture's colours reduced to a few, so that regions can be compared by their histograms.</summary>
internal sealed class Palette
{
    public const int Size = 64;

    // Colours this far apart, in Tone's units, still count as much alike.
    private const float Likeness = 11;

    public Palette(Grid<Vector3> colours)
    {
        const int Samples = 6000;
        var random = new Random(1);
        var samples = random.GetItems(colours.Cells, Samples).Select(LumaChroma.Of).ToArray();
        var tones = LumaChroma.Cluster(samples, Size);
        Entries = colours.Map(colour => (byte)LumaChroma.Nearest(tones, LumaChroma.Of(colour)));
        Affinity = Array.ConvertAll(tones, tone => Array.ConvertAll(tones, other => LumaChroma.Alike(tone, other, Likeness)));
    }

    public Grid<byte> Entries { get; }

    /// <summary>[entry][entry]: from 1 for the same colour down to 0.</summary>
    public float[][] Affinity { get; }
}
