using System.Numerics.Tensors;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Finds the shadows that a person casts in a photo: what is darker than the unshadowed surface, and joined to them.
/// </summary>
internal sealed class CastShadows
{
    // What is lower than this darkens the floor, and any floor this near to it may be in its shadow.
    private const float TouchingMetres = 0.12f;

    // On a plain floor a shadow can be told from a pattern, and is followed this far.
    private const float ReachMetres = 0.6f;

    // A surface is plain if, over most of it, luma deviates from its mean within the grain by less than this fraction.
    private const float GrainMetres = 0.0125f, PlainShare = 0.025f, Most = 0.75f;

    // A shadow's fringe is darker than the unshadowed surface by more than this fraction of its brightness.
    private const float LeastDarkening = 0.05f;

    // Pixels. What is this near to the person is joined to them.
    private const float Joined = 2;

    // What is brighter than this many thirds of its row is a highlight.
    private const int HighlightThirds = 2;

    private readonly Picture _scene;
    private readonly Grid<float> _toPerson, _meanLuma, _deviation;
    private readonly float _pixelsPerMetre;

    public CastShadows(Picture scene, Grid<bool> person, float pixelsPerMetre)
    {
        (_scene, _pixelsPerMetre, _toPerson) = (scene, pixelsPerMetre, person.DistanceTo());
        var grain = Math.Max(1, (int)(GrainMetres * pixelsPerMetre));
        var weight = person.Map(isPerson => isPerson ? 0f : 1).Blur(grain);
        Grid<float> LocalMean(Func<int, int, float> value)
        {
            var sum = new Grid<float>(scene.Width, scene.Height, (x, y) => person[x, y] ? 0 : value(x, y)).Blur(grain);
            return new(scene.Width, scene.Height, (x, y) => sum[x, y] / Math.Max(weight[x, y], 1e-3f));
        }

        _meanLuma = LocalMean((x, y) => Colours.Luma(scene[x, y].Rgb()));
        _deviation = LocalMean((x, y) => Math.Abs(Colours.Luma(scene[x, y].Rgb()) - _meanLuma[x, y]));
    }

    public Grid<bool> OnFloor(Camera camera, Vector3[] posed)
    {
        // Perspective flattens the floor by this factor, so this grid's distances are roughly those along it.
        const float Flattening = 4;
        var feet = new Grid<bool>((int)(_scene.Width / Flattening) + 1, _scene.Height);
        static Vector2 Along(float x, float y) => new(x / Flattening, y);
        foreach (var vertex in posed.Where(vertex => vertex.Y < TouchingMetres))
        {
            if (camera.Project(vertex with { Y = 0 }) is var seen && feet.Contains(Along(seen.X, seen.Y)))
                feet.At(Along(seen.X, seen.Y)) = true;
        }

        var steps = feet.DistanceTo();
        var toFeet = new Grid<float>(_scene.Width, _scene.Height, (x, y) => steps.At(Along(x, y)) * Flattening / _pixelsPerMetre);
        var floor = Where(cell => toFeet.Cells[cell] < ReachMetres);
        var isPlain = IsPlain(floor);
        return Touching(
            Darker(floor).Where(cell => isPlain || toFeet.Cells[cell] < TouchingMetres),
            cell => toFeet.Cells[cell] < 2 * TouchingMetres, _ => true);
    }

    /// <summary>
    /// On a plain wall only. A shadow there has the wall's hue, which tells it from a door or a skirting board.
    /// </summary>
    public Grid<bool> OnWall()
    {
        // A shadow keeps at least this fraction of the wall's brightness, and its hue differs by at most this.
        const float Darkest = 0.35f, SameHue = 0.3f;

        // The fraction of a shadow's cells that must pass both tests.
        const float NearlyAll = 0.9f;
        var wall = Where(_ => true);
        if (!IsPlain(wall))
            return new(_scene.Width, _scene.Height);
        static Vector3 Hue(Vector3 colour) => colour / (Colours.Luma(colour) + 1);
        var (open, hue) = (FitWallLight(wall), Hue(LumaChroma.Dominant([.. wall.Select(cell => _scene.Pixels[cell].Rgb())])));
        bool IsShade(int cell) =>
            Luma(cell) > Darkest * open(cell) && Vector3.Distance(Hue(_scene.Pixels[cell].Rgb()), hue) < SameHue;
        return Touching(
            wall.Where(cell => Luma(cell) < open(cell) * (1 - LeastDarkening)), _ => true,
            component => component.Count(IsShade) > NearlyAll * component.Length);
    }

    /// <summary>
    /// A wall's own light falls off smoothly. It is fitted as a cubic polynomial, by robust least squares so that
    /// shadows do not drag it down.
    /// </summary>
    private Func<int, float> FitWallLight(int[] cells)
    {
        const int Samples = 1500, Steps = 12;

        // Sigmas in log luma, for a sample that is brighter than the fit and for one that is darker.
        const float Brighter = 0.03f, Darker = 0.08f;

        // In sigmas: the scale of the robust loss. Darker samples may be shadow, so they lose their pull sooner.
        const float BrighterScale = 4, DarkerScale = 1;
        float[] Terms(int cell)
        {
            var (x, y) = (2f * (cell % _scene.Width) / _scene.Width - 1, 2f * (cell / _scene.Width) / _scene.Height - 1);
            return [1, x, y, x * x, x * y, y * y, x * x * x, x * x * y, x * y * y, y * y * y];
        }

        var samples = Array.ConvertAll(new Random(1).GetItems(cells, Samples), cell => (Terms(cell), MathF.Log(Luma(cell) + 1)));
        float[] start = [samples.Average(sample => sample.Item2), .. new float[Terms(0).Length - 1]];
        var (weights, _) = LevenbergMarquardt.Minimise(start, Steps, (unknowns, sum) =>
        {
            foreach (var (terms, wanted) in samples)
            {
                var error = TensorPrimitives.Dot<float>(terms, unknowns) - wanted;
                sum.Add(error, terms, error < 0 ? Brighter : Darker, lossScale: error < 0 ? BrighterScale : DarkerScale);
            }
        });
        return cell => MathF.Exp(TensorPrimitives.Dot<float>(Terms(cell), weights)) - 1;
    }

    private int[] Where(Func<int, bool> wanted) =>
        [.. Enumerable.Range(0, _meanLuma.Cells.Length).Where(cell => _toPerson.Cells[cell] > 0 && wanted(cell))];

    private bool IsPlain(int[] cells) =>
        cells.Count(cell => _deviation.Cells[cell] < PlainShare * _meanLuma.Cells[cell]) > Most * cells.Length;

    /// <summary>
    /// The cells that are darker than the unshadowed surface, which is their row's brighter end unless that is a highlight.
    /// </summary>
    private IEnumerable<int> Darker(int[] cells) =>
        from row in cells.GroupBy(cell => cell / _scene.Width, (_, all) => all.ToArray())
        let open = Math.Min(
            Math.Max(Luma(row[0]), Luma(row[^1])), row.Select(Luma).Order().ElementAt(row.Length * HighlightThirds / 3))
        from cell in row
        where Luma(cell) < open * (1 - LeastDarkening)
        select cell;

    private float Luma(int cell) => _meanLuma.Cells[cell];

    /// <summary>The connected components of dark cells that meet the person where they may, and that pass for a shadow.</summary>
    private Grid<bool> Touching(IEnumerable<int> dark, Func<int, bool> mayMeet, Func<int[], bool> isShadow)
    {
        var (all, marked) = (dark.ToList(), new Grid<bool>(_scene.Width, _scene.Height));
        all.ForEach(cell => marked.Cells[cell] = true);
        var (components, _) = marked.LabelComponents();
        var shadows = all.GroupBy(cell => components.Cells[cell])
            .Where(component => component.Any(cell => _toPerson.Cells[cell] < Joined && mayMeet(cell))
                && isShadow([.. component]))
            .Select(component => component.Key).ToHashSet();
        return components.Map(shadows.Contains);
    }
}
