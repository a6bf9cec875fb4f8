using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Which of a crop's pixels are the person.</summary>
/// <param name="Distance">The signed distance to the silhouette, in pixels: positive inside, negative outside.</param>
internal sealed record Matte(Grid<float> Distance)
{
    /// <summary>
    /// Where a carried thing or a neighbour is. The person may go on behind it, so an edge there is no silhouette.
    /// </summary>
    public Grid<bool> Hidden { get; init; } = new(1, 1);

    /// <summary>A picture's own alpha wins, unless it only rounds the corners or frames the scene.</summary>
    /// <returns>Null if it is no cut-out.</returns>
    public static Matte? OfCutOut(PersonCrop crop)
    {
        // A cut-out is mostly clear between these distances from BlazePose's mask, in pixels.
        const float Nearest = 10, Furthest = 40, Mostly = 0.6f;
        if (crop.Alpha.Cells.All(alpha => alpha > 0.5f))
            return null;
        var outside = new Grid<bool>(crop.Width, crop.Height, (x, y) => crop.MaskLogit(new(x, y)) > 0).DistanceTo();
        var around = crop.Alpha.Cells.Where((_, cell) => outside.Cells[cell] is > Nearest and < Furthest).ToArray();
        return around.Count(alpha => alpha < 0.5f) > Mostly * around.Length
            ? Of(crop.Alpha.Map(alpha => alpha > 0.5f), crop)
            : null;
    }

    /// <summary>Removes what is carried, and marks it and the neighbours as hidden.</summary>
    public Matte Without(LabelMap labels, Grid<bool> neighbours)
    {
        // The blur's radius, in each map's own cells. It widens what is hidden a little.
        const int FringeCells = 1;
        var beside = neighbours.Map(covered => covered ? 1f : 0).Blur(FringeCells);
        var carried = labels.Map.Map(label => label == Label.Carried ? 1f : 0).Blur(FringeCells);
        var own = new Grid<bool>(Distance.Width, Distance.Height, (x, y) => Distance[x, y] > 0 && carried[x, y] < 0.5f);
        return new(own.SignedDistance())
        {
            Hidden = new(Distance.Width, Distance.Height, (x, y) =>
                carried[x, y] > 0 || (!own[x, y] && beside.Clamped(x / HumanParser.Stride, y / HumanParser.Stride) > 0)),
        };
    }

    public bool Contains(Vector2 pixel) => Distance.Contains(pixel) && Distance.At(pixel) > 0;

    public Cutout CutOut(PersonCrop crop)
    {
        var corner = crop.ToFullPhoto(Vector2.Zero);
        return new(
            corner, Distance.Height / (crop.ToFullPhoto(new(0, Distance.Height)) - corner).Y,
            Distance.Map(depth => (byte)(255 * Math.Clamp(depth + 0.5f, 0, 1))));
    }

    /// <summary>
    /// Drops connected components that no landmark lies on, and closes small holes where a print matches the scene.
    /// </summary>
    public static Matte Of(Grid<bool> inside, PersonCrop crop)
    {
        // About 3 square centimetres. A larger gap lies between limbs.
        const int SpeckPixels = 120;
        var (components, sizes) = inside.LabelComponents();
        var attached = crop.Landmarks.Select(landmark => components.At(landmark.Position)).ToHashSet();
        return new(new Grid<bool>(inside.Width, inside.Height, (x, y) =>
            inside[x, y] ? attached.Contains(components[x, y]) : sizes[components[x, y]] < SpeckPixels).SignedDistance());
    }
}
