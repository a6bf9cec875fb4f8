using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Texture synthesis by image quilting (Efros and Freeman, 2001). Square patches are laid outwards from what is known, each
/// chosen to agree with its overlap. Seams are feathered, not cut. The canvas wraps: its left edge meets its right.
/// </summary>
internal sealed class ImageQuilting
{
    // The largest side, in cells, of which the sources hold enough patches is used.
    private static readonly int[] Sides = [44, 34, 26, 19, 13, 9, 6];
    private const int EnoughPatches = 140;

    // Beyond these sides, patches are compared on ever fewer of their cells: one in each stride.
    private const int SmallSide = 9, LargeSide = 26, MediumStride = 5, LargeStride = 13;

    private readonly Source[] _sources;
    private readonly int _side;
    private readonly Patch[] _patches;
    private readonly Grid<bool>[] _fits;
    private readonly Source _canvas;
    private readonly Grid<Vector3> _values;
    private readonly Grid<bool> _filled;
    private readonly Dictionary<Patch, int> _uses = [];

    private ImageQuilting(Source canvas, Source[] sources, int side, Grid<bool>[] fits)
    {
        (_canvas, _sources, _side, _fits) = (canvas, sources, side, fits);
        (_values, _filled) = (canvas.Values.Map(value => value), canvas.Valid.Map(valid => valid));
        _patches =
        [
            .. from source in Enumerable.Range(0, fits.Length)
               from cell in Enumerable.Range(0, fits[source].Cells.Length)
               where fits[source].Cells[cell]
               select new Patch(source, cell % fits[source].Width, cell / fits[source].Width),
        ];
    }

    /// <param name="canvas">Its valid cells are kept.</param>
    /// <param name="isPrint">A print's patches must line up and keep their edges. Folds need only be varied and soft.</param>
    /// <returns>Null if the sources hold no whole patch.</returns>
    public static Grid<Vector3>? Inpaint(Source canvas, Grid<bool> wanted, Source[] sources, bool isPrint)
    {
        var squares = Array.ConvertAll(sources, source => LargestSquares(source.Valid));
        int Count(int side) => squares.Sum(grid => grid.Cells.Count(largest => largest >= side));
        var side = Sides.FirstOrDefault(side => Count(side) >= EnoughPatches, Sides[^1]);
        return Count(side) == 0
            ? null
            : new ImageQuilting(canvas, sources, side, Array.ConvertAll(squares, grid => grid.Map(largest => largest >= side)))
                .Synthesise(wanted, isPrint);
    }

    /// <summary>
    /// For each cell, the side of the largest valid square that has it at its top left, by dynamic programming.
    /// </summary>
    private static Grid<int> LargestSquares(Grid<bool> valid)
    {
        var sides = new Grid<int>(valid.Width + 1, valid.Height + 1);
        for (var y = valid.Height - 1; y >= 0; y--)
            for (var x = valid.Width - 1; x >= 0; x--)
                sides[x, y] = valid[x, y] ? 1 + Math.Min(sides[x + 1, y + 1], Math.Min(sides[x + 1, y], sides[x, y + 1])) : 0;
        return sides;
    }

    private Grid<Vector3> Synthesise(Grid<bool> wanted, bool isPrint)
    {
        // The patches that are tried at each place, and the steps of hill climbing that line up a print's best one.
        const int PrintCandidates = 160, FoldCandidates = 4, RefiningRounds = 3;

        // A seam is feathered over a patch's side divided by these.
        const float PrintSharpness = 8, FoldSharpness = 3;
        var (candidates, feather) = isPrint ? (PrintCandidates, _side / PrintSharpness) : (FoldCandidates, _side / FoldSharpness);
        // Patches overlap by a third.
        var (random, step, fromKnown) = (new Random(1), _side * 2 / 3, _canvas.Valid.DistanceTo());
        var byRow = _patches.ToLookup(patch => (_sources[patch.Source].FirstRow + patch.Y) / step)
            .Where(row => row.Key is not null).ToDictionary(row => row.Key!.Value, row => row.ToArray());
        var places = from y in Enumerable.Range(0, _values.Height / step + 2)
                     from x in Enumerable.Range(0, _values.Width / step + 1)
                     let place = (X: x * step, Y: (y - 1) * step)
                     orderby fromKnown.Clamped((place.X + _side / 2) % _values.Width, place.Y + _side / 2)
                     select place;
        foreach (var (left, top) in places)
        {
            if (!Cells(left, top, 1).Any(cell => wanted[cell.X, cell.Y] && !_filled[cell.X, cell.Y]))
                continue;
            var stride = _side > LargeSide ? LargeStride : _side > SmallSide ? MediumStride : 1;
            var overlap = Cells(left, top, stride).Where(cell => _filled[cell.X, cell.Y])
                .Select(cell => (cell.Across, cell.Down, _values[cell.X, cell.Y])).ToArray();
            float Cost(Patch patch) => OverlapError(patch, overlap, top);
            // Half of the candidates come from about the same height, where stripes and borders go on.
            var sameHeight = byRow.GetValueOrDefault((_canvas.FirstRow + top) / step ?? -1, _patches);
            var best = Enumerable.Range(0, candidates)
                .Select(index => index % 2 == 0 ? _patches : sameHeight)
                .Select(pool => pool[random.Next(pool.Length)])
                .MinBy(Cost);
            for (var round = 0; isPrint && round < RefiningRounds; round++)
                best = Neighbours(best).MinBy(Cost);
            Paste(best, left, top, feather);
            _uses[Block(best)] = _uses.GetValueOrDefault(Block(best)) + 1;
        }

        return _values;
    }

    private Patch Block(Patch patch) => new(patch.Source, 2 * patch.X / _side, 2 * patch.Y / _side);

    private IEnumerable<Patch> Neighbours(Patch patch) =>
        from y in Enumerable.Range(patch.Y - 1, 3)
        from x in Enumerable.Range(patch.X - 1, 3)
        where x >= 0 && y >= 0 && _fits[patch.Source].Clamped(x, y)
        select new Patch(patch.Source, x, y);

    /// <summary>A patch's cells on the canvas. Each row is sampled from another column, so no stripe falls between.</summary>
    private IEnumerable<(int X, int Y, int Across, int Down)> Cells(int left, int top, int stride)
    {
        for (var down = Math.Max(-top, 0); down < _side && top + down < _values.Height; down++)
            for (var across = down * 3 % stride; across < _side; across += stride)
                yield return ((left + across) % _values.Width, top + down, across, down);
    }

    /// <summary>The sum of squared differences (SSD) over the overlap, with penalties for distance and reuse.</summary>
    private float OverlapError(Patch patch, (int Across, int Down, Vector3 Value)[] overlap, int top)
    {
        // A patch from this many rows away, or from elsewhere, must fit a quarter better to be chosen.
        const float FarRows = 60, FarCost = 0.25f;

        // Without this, the flattest patch would be laid over and over.
        const float ReuseCost = 0.15f;
        var (source, sum) = (_sources[patch.Source], 1e-6f);
        foreach (var (across, down, value) in overlap)
            sum += Vector3.DistanceSquared(source.Values[patch.X + across, patch.Y + down], value);
        var apart = source.FirstRow + patch.Y - (_canvas.FirstRow + top) is { } rows ? Math.Abs(rows) / FarRows : 1;
        return sum * (1 + FarCost * MathF.Min(apart, 1)) * (1 + ReuseCost * _uses.GetValueOrDefault(Block(patch)));
    }

    private void Paste(Patch patch, int left, int top, float feather)
    {
        foreach (var (x, y, across, down) in Cells(left, top, 1))
        {
            if (_canvas.Valid[x, y])
                continue;
            // The seam lies in the middle of the overlap, a sixth of the way in.
            var inside = Math.Min(Math.Min(across, _side - 1 - across), Math.Min(down, _side - 1 - down)) + 0.5f - _side / 6f;
            var share = _filled[x, y] ? Easing.SmoothStep(-feather / 2, feather / 2, inside) : 1;
            _values[x, y] = Vector3.Lerp(_values[x, y], _sources[patch.Source].Values[patch.X + across, patch.Y + down], share);
            _filled[x, y] = true;
        }
    }

    /// <param name="FirstRow">Its place among rows that correspond; null if it lies elsewhere on the body.</param>
    internal sealed record Source(Grid<Vector3> Values, Grid<bool> Valid, int? FirstRow);

    private readonly record struct Patch(int Source, int X, int Y);
}
