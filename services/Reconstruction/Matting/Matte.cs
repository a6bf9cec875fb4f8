using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Which of a subject's pixels are the person.</summary>
/// <param name="Depth">Pixels inside the outline; negative outside.</param>
internal sealed record Matte(Grid<float> Depth)
{
    /// <summary>
    /// Where a carried thing or a neighbour is. The person may go on behind it, so an edge there is no outline.
    /// </summary>
    public Grid<bool> Hidden { get; init; } = new(1, 1);

    /// <summary>A picture's own alpha wins, unless it only rounds the corners or frames the scene.</summary>
    /// <returns>Null if it is no cut-out.</returns>
    public static Matte? OfCutOut(PersonCrop subject)
    {
        // A cut-out is mostly clear between these distances from BlazePose's mask, in pixels.
        const float Nearest = 10, Furthest = 40, Mostly = 0.6f;
        if (subject.Alpha.Cells.All(alpha => alpha > 0.5f))
            return null;
        var outside = new Grid<bool>(subject.Width, subject.Height, (x, y) => subject.MaskLogit(new(x, y)) > 0).DistanceTo();
        var around = subject.Alpha.Cells.Where((_, cell) => outside.Cells[cell] is > Nearest and < Furthest).ToArray();
        return around.Count(alpha => alpha < 0.5f) > Mostly * around.Length
            ? Of(subject.Alpha.Map(alpha => alpha > 0.5f), subject)
            : null;
    }

    /// <summary>Less what is carried, which becomes hidden, as do the neighbours.</summary>
    public Matte Without(LabelMap labels, Grid<bool> neighbours)
    {
        var beside = neighbours.Map(covered => covered ? 1f : 0).Blur(1);
        var carried = labels.Map.Map(label => label == Label.Carried ? 1f : 0).Blur(1);
        var own = new Grid<bool>(Depth.Width, Depth.Height, (x, y) => Depth[x, y] > 0 && carried[x, y] < 0.5f);
        return new(own.DepthInside())
        {
            Hidden = new(Depth.Width, Depth.Height, (x, y) =>
                carried[x, y] > 0 || (!own[x, y] && beside.Clamped(x / HumanParser.Stride, y / HumanParser.Stride) > 0)),
        };
    }

    public bool Contains(Vector2 pixel) => Depth.Contains(pixel) && Depth.At(pixel) > 0;

    public Cutout CutOut(PersonCrop subject)
    {
        var corner = subject.ToFullPhoto(Vector2.Zero);
        return new(
            corner, Depth.Height / (subject.ToFullPhoto(new(0, Depth.Height)) - corner).Y,
            Depth.Map(depth => (byte)(255 * Math.Clamp(depth + 0.5f, 0, 1))));
    }

    /// <summary>Drops islands that no landmark lies on, and fills specks where a print matches the scene.</summary>
    public static Matte Of(Grid<bool> inside, PersonCrop subject)
    {
        // About 3 square centimetres. A larger gap lies between limbs.
        const int SpeckPixels = 120;
        var (regions, sizes) = inside.Regions();
        var attached = subject.Landmarks.Select(landmark => regions.At(landmark.Position)).ToHashSet();
        return new(new Grid<bool>(inside.Width, inside.Height, (x, y) =>
            inside[x, y] ? attached.Contains(regions[x, y]) : sizes[regions[x, y]] < SpeckPixels).DepthInside());
    }
}
