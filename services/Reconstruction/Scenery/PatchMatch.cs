using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// PatchMatch (Barnes et al., 2009) at one scale of an inpainting. It keeps a nearest-neighbour field (NNF): for each patch
/// that overlaps the hole, the most similar patch that lies wholly outside it. Its random numbers are seeded and it uses one
/// thread, so the result never varies.
/// </summary>
internal sealed class PatchMatch
{
    private const int Side = 8, Area = Side * Side;

    // Patches start at every second cell, and at every third in a picture with more cells than this.
    private const int MostDenseCells = 400_000, DenseStride = 2, SparseStride = 3;

    // A patch may be made this many levels lighter or darker to fit, which carries a backdrop's fall-off across the hole.
    private const float LargestShift = 14;

    // The share of such a shift's own error that is forgiven.
    private const float ShiftForgiven = 0.9f;

    // Perspective makes a scene alike along its rows: a patch from the picture's other end costs this many times more.
    private const float VerticalCost = 25;

    // A scale with fewer whole patches outside the hole is not searched.
    private const int FewestSources = 30;

    private readonly int _width, _height, _stride, _columns;
    private readonly Grid<bool> _isSource;
    private readonly int[] _sources;
    private readonly Patch[] _patches;
    private readonly Grid<int> _patchAt;
    private readonly Random _random = new(1);
    private int _searchRadius;

    /// <param name="cells">
    /// Red, green, blue and roughness. The hole's colours are overwritten, and its roughness is what is wanted there.
    /// </param>
    public PatchMatch(Grid<Vector4> cells, Grid<bool> hole)
    {
        (Cells, Hole, _width, _height) = (cells, hole, cells.Width, cells.Height);
        _stride = cells.Cells.Length > MostDenseCells ? SparseStride : DenseStride;
        var overlaps = OverlapsHole(hole);
        _isSource = new(_width, _height, (x, y) => x <= _width - Side && y <= _height - Side && !overlaps[x, y]);
        _sources = [.. Enumerable.Range(0, _width * _height).Where(cell => _isSource.Cells[cell])];
        _columns = Math.Max(_width - Side + _stride - 1, 0) / _stride + 1;
        _patchAt = new(_columns, Math.Max(_height - Side + _stride - 1, 0) / _stride + 1, -1);
        var found = new List<Patch>();
        for (var slot = 0; slot < _patchAt.Cells.Length && HasSources; slot++)
        {
            var x = Math.Min(slot % _columns * _stride, _width - Side);
            var y = Math.Min(slot / _columns * _stride, _height - Side);
            if (!overlaps[x, y])
                continue;
            _patchAt.Cells[slot] = found.Count;
            found.Add(new() { X = x, Y = y, Slot = slot });
        }

        _patches = [.. found];
    }

    public Grid<Vector4> Cells { get; }

    public Grid<bool> Hole { get; }

    public bool HasSources => _sources.Length >= FewestSources;

    public PatchMatch Downsampled()
    {
        var (across, down) = ((_width + 1) / 2, (_height + 1) / 2);
        return new(
            new(across, down, (x, y) => (Cells[2 * x, 2 * y] + Cells.Clamped(2 * x + 1, 2 * y)
                + Cells.Clamped(2 * x, 2 * y + 1) + Cells.Clamped(2 * x + 1, 2 * y + 1)) / 4),
            new(across, down, (x, y) => Hole[2 * x, 2 * y] || Hole.Clamped(2 * x + 1, 2 * y)
                || Hole.Clamped(2 * x, 2 * y + 1) || Hole.Clamped(2 * x + 1, 2 * y + 1)));
    }

    /// <summary>Initialises the NNF by upsampling the coarser scale's, or at random.</summary>
    public void Initialise(PatchMatch? coarser)
    {
        // In cells. A large picture only refines the coarser scale's matches, which saves time.
        const int RefiningRadius = 16;
        _searchRadius = Cells.Cells.Length > MostDenseCells ? RefiningRadius : Math.Max(_width, _height);
        foreach (ref var patch in _patches.AsSpan())
        {
            (patch.SourceY, patch.SourceX) = Math.DivRem(_sources[_random.Next(_sources.Length)], _width);
            if (coarser?.Covering((patch.X + Side / 2) / 2, (patch.Y + Side / 2) / 2) is not { } parent)
                continue;
            var (x, y) = (patch.X + 2 * (parent.SourceX - parent.X), patch.Y + 2 * (parent.SourceY - parent.Y));
            var inherits = IsSource(x, y);
            if (inherits)
                (patch.SourceX, patch.SourceY) = (x, y);
            (patch.Shift, patch.Cost) = (parent.Shift, inherits ? parent.Cost : float.MaxValue);
        }

        if (coarser is not null)
            Vote(sharply: false);
    }

    /// <summary>One iteration: each patch tries its neighbours' matches (propagation), and then a random search.</summary>
    public void Iterate(bool backwards)
    {
        // The random search's radius is divided by this after each try.
        const int Narrowing = 3;
        var step = backwards ? 1 : -1;
        for (var turn = 0; turn < _patches.Length; turn++)
        {
            ref var patch = ref _patches[backwards ? _patches.Length - 1 - turn : turn];
            patch.Cost = float.MaxValue;
            TryCandidate(ref patch, patch.SourceX, patch.SourceY);
            var (row, column) = Math.DivRem(patch.Slot, _columns);
            Propagate(ref patch, _patchAt.Clamped(column + step, row));
            Propagate(ref patch, _patchAt.Clamped(column, row + step));
            for (var radius = _searchRadius; radius >= 1; radius /= Narrowing)
            {
                var x = patch.SourceX + _random.Next(-radius, radius + 1);
                var y = patch.SourceY + _random.Next(-radius, radius + 1);
                TryCandidate(ref patch, x, y);
            }

            if (_searchRadius >= _width)
                TryCandidate(ref patch, _random.Next(_width), patch.Y);
        }
    }

    /// <summary>Voting: sets each colour in the hole to a weighted mean of the matched patches that cover it.</summary>
    /// <param name="sharply">Whether a patch counts mostly near its middle, so that few are mixed and grain survives.</param>
    public void Vote(bool sharply)
    {
        // Added to each patch's cost, so that a perfect match does not outvote all the others.
        const float NoiseCost = 2 * Area;
        var sigma = sharply ? 0.5f * _stride : Side / 2f;
        var gaussian = Enumerable.Range(0, Side)
            .Select(at => MathF.Exp(-MathF.Pow((at + 0.5f - Side / 2) / sigma, 2) / 2)).ToArray();
        var (sums, weights) = (new Vector4[_width * _height], new float[_width * _height]);
        foreach (var patch in _patches)
        {
            var trust = 1 / (Math.Min(patch.Cost, 1e9f) + NoiseCost);
            for (var y = 0; y < Side; y++)
            {
                var (to, from) = ((patch.Y + y) * _width + patch.X, (patch.SourceY + y) * _width + patch.SourceX);
                for (var x = 0; x < Side; x++)
                {
                    var weight = trust * gaussian[x] * gaussian[y];
                    sums[to + x] += (Cells.Cells[from + x] + patch.Shift) * weight;
                    weights[to + x] += weight;
                }
            }
        }

        for (var cell = 0; cell < sums.Length; cell++)
        {
            if (Hole.Cells[cell])
                Cells.Cells[cell] = (sums[cell] / weights[cell]) with { W = Cells.Cells[cell].W };
        }
    }

    /// <summary>Whether the patch whose top left corner is at each cell has any of the hole in it.</summary>
    private static Grid<bool> OverlapsHole(Grid<bool> hole)
    {
        for (var reach = 1; reach < Side; reach *= 2)
        {
            var narrower = hole;
            hole = new(hole.Width, hole.Height, (x, y) => narrower[x, y] || narrower.Clamped(x + reach, y)
                || narrower.Clamped(x, y + reach) || narrower.Clamped(x + reach, y + reach));
        }

        return hole;
    }

    private Patch? Covering(int x, int y) =>
        _patchAt.Clamped((x - Side / 2) / _stride, (y - Side / 2) / _stride) is >= 0 and var index ? _patches[index] : null;

    private bool IsSource(int x, int y) => (uint)x < _width && (uint)y < _height && _isSource[x, y];

    private void Propagate(ref Patch patch, int neighbour)
    {
        if (neighbour < 0)
            return;
        ref var other = ref _patches[neighbour];
        var (x, y) = (other.SourceX + patch.X - other.X, other.SourceY + patch.Y - other.Y);
        if (x != patch.SourceX || y != patch.SourceY)
            TryCandidate(ref patch, x, y);
    }

    /// <summary>Keeps a candidate if its cost, a sum of squared differences (SSD), is the lowest so far.</summary>
    private void TryCandidate(ref Patch patch, int sourceX, int sourceY)
    {
        if (!IsSource(sourceX, sourceY))
            return;
        var (sum, squares) = (Vector256<float>.Zero, Vector256<float>.Zero);
        for (var y = 0; y < Side; y++)
        {
            var ours = MemoryMarshal.Cast<Vector4, Vector256<float>>(Cells.Cells.AsSpan((patch.Y + y) * _width + patch.X, Side));
            var theirs =
                MemoryMarshal.Cast<Vector4, Vector256<float>>(Cells.Cells.AsSpan((sourceY + y) * _width + sourceX, Side));
            var (a, b, c, d) = (ours[0] - theirs[0], ours[1] - theirs[1], ours[2] - theirs[2], ours[3] - theirs[3]);
            sum += a + b + (c + d);
            squares += a * a + b * b + (c * c + d * d);
        }

        var mean = (sum.GetLower() + sum.GetUpper()).AsVector4() / Area;
        var shift = Vector4.ClampNative(mean, new(-LargestShift), new(LargestShift)).WithElement(3, 0);
        var error = Math.Max(Vector256.Sum(squares) - ShiftForgiven * Area * Vector4.Dot(shift, 2 * mean - shift), 0);
        var cost = error * (1 + VerticalCost * Math.Abs(sourceY - patch.Y) / _height);
        if (cost < patch.Cost)
            (patch.SourceX, patch.SourceY, patch.Shift, patch.Cost) = (sourceX, sourceY, shift, cost);
    }

    /// <summary>A patch's top left corner and its match's, and the colour to add to the match.</summary>
    private struct Patch
    {
        public int X, Y, Slot, SourceX, SourceY;
        public Vector4 Shift;
        public float Cost;
    }
}
