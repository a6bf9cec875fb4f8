using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Colour quantisation by k-means, so that regions can be compared by their histograms.</summary>
internal sealed class Palette
{
    public const int Size = 64;

    // Colours this far apart, in LumaChroma's units, still count as much alike.
    private const float AffinitySigma = 11;

    public Palette(Grid<Vector3> colours)
    {
        const int Samples = 6000;
        var random = new Random(1);
        var samples = random.GetItems(colours.Cells, Samples).Select(LumaChroma.Of).ToArray();
        var centres = KMeans.Cluster(samples, Size);
        Entries = colours.Map(colour => (byte)NearestNeighbour.IndexOf(centres, LumaChroma.Of(colour)));
        Affinity = Array.ConvertAll(centres, centre =>
            Array.ConvertAll(centres, other => LumaChroma.Gaussian(centre, other, AffinitySigma)));
    }

    public Grid<byte> Entries { get; }

    /// <summary>[entry][entry]: from 1 for the same colour down to 0.</summary>
    public float[][] Affinity { get; }
}
