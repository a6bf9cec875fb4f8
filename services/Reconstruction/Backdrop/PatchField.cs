using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// One scale of a fill: for each patch that overlaps the hole, the whole patch of the scene that is most like it, found
/// by PatchMatch (Barnes et al., 2009). Its random numbers are seeded and it uses one thread, so a fill never varies.
/// </summary>
internal sealed class PatchField
{
    private const int Side = 8, Area = Side * Side;

    // Patches start at every second cell, and at every third in a picture with more cells than this.
    private const int MostDenseCells = 400_000;

    // A patch may be made this many levels lighter or darker to fit, which carries a backdrop's fall-off across the hole.
    private const float LargestShift = 14;

    // The share of such a shift's own error that is forgiven.
    private const float ShiftForgiven = 0.9f;

    // Perspective makes a scene alike along its rows: a patch from the picture's other end costs this many times more.
    private const float RiseCost = 25;
    private const int FewestSources = 30;

    private readonly int width, height, stride, columns;
    private readonly Grid<bool> isSource;
    private readonly int[] sources;
    private readonly Patch[] patches;
    private readonly Grid<int> patchAt;
    private readonly Random random = new(1);
    private int searchRadius;

    /// <param name="cells">Red, green, blue and roughness. The hole's colours are overwritten, and its roughness is what is
    /// wanted there.</param>
    public PatchField(Grid<Vector4> cells, Grid<bool> hole)
    {
        (Cells, Hole, width, height) = (cells, hole, cells.Width, cells.Height);
        stride = cells.Cells.Length > MostDenseCells ? 3 : 2;
        var touches = Touching(hole);
        isSource = new(width, height, (x, y) => x <= width - Side && y <= height - Side && !touches[x, y]);
        sources = [.. Enumerable.Range(0, width * height).Where(cell => isSource.Cells[cell])];
        columns = Math.Max(width - Side + stride - 1, 0) / stride + 1;
        patchAt = new(columns, Math.Max(height - Side + stride - 1, 0) / stride + 1, -1);
        var found = new List<Patch>();
        for (var slot = 0; slot < patchAt.Cells.Length && HasSources; slot++)
        {
            var (x, y) = (Math.Min(slot % columns * stride, width - Side), Math.Min(slot / columns * stride, height - Side));
            if (!touches[x, y])
                continue;
            patchAt.Cells[slot] = found.Count;
            found.Add(new() { X = x, Y = y, Slot = slot });
        }

        patches = [.. found];
    }

    public Grid<Vector4> Cells { get; }

    public Grid<bool> Hole { get; }

    public bool HasSources => sources.Length >= FewestSources;

    public PatchField Halved()
    {
        var (across, down) = ((width + 1) / 2, (height + 1) / 2);
        return new(
            new(across, down, (x, y) => (Cells[2 * x, 2 * y] + Cells.Clamped(2 * x + 1, 2 * y)
                + Cells.Clamped(2 * x, 2 * y + 1) + Cells.Clamped(2 * x + 1, 2 * y + 1)) / 4),
            new(across, down, (x, y) => Hole[2 * x, 2 * y] || Hole.Clamped(2 * x + 1, 2 * y)
                || Hole.Clamped(2 * x, 2 * y + 1) || Hole.Clamped(2 * x + 1, 2 * y + 1)));
    }

    /// <summary>Takes over the coarser scale's matches, or starts from random ones.</summary>
    public void Start(PatchField? coarser)
    {
        const int RefiningRadius = 16;
        searchRadius = Cells.Cells.Length > MostDenseCells ? RefiningRadius : Math.Max(width, height);
        foreach (ref var patch in patches.AsSpan())
        {
            (patch.FromY, patch.FromX) = Math.DivRem(sources[random.Next(sources.Length)], width);
            if (coarser?.Covering((patch.X + Side / 2) / 2, (patch.Y + Side / 2) / 2) is not { } parent)
                continue;
            var (x, y) = (patch.X + 2 * (parent.FromX - parent.X), patch.Y + 2 * (parent.FromY - parent.Y));
            var inherits = IsSource(x, y);
            if (inherits)
                (patch.FromX, patch.FromY) = (x, y);
            (patch.Shift, patch.Cost) = (parent.Shift, inherits ? parent.Cost : float.MaxValue);
        }

        if (coarser is not null)
            Blend(sharply: false);
    }

    public void Match(bool backwards)
    {
        var step = backwards ? 1 : -1;
        for (var turn = 0; turn < patches.Length; turn++)
        {
            ref var patch = ref patches[backwards ? patches.Length - 1 - turn : turn];
            patch.Cost = float.MaxValue;
            Try(ref patch, patch.FromX, patch.FromY);
            var (row, column) = Math.DivRem(patch.Slot, columns);
            Borrow(ref patch, patchAt.Clamped(column + step, row));
            Borrow(ref patch, patchAt.Clamped(column, row + step));
            for (var radius = searchRadius; radius >= 1; radius /= 3)
                Try(ref patch, patch.FromX + random.Next(-radius, radius + 1), patch.FromY + random.Next(-radius, radius + 1));
            if (searchRadius >= width)
                Try(ref patch, random.Next(width), patch.Y);
        }
    }

    /// <summary>Sets each colour in the hole to a mean of the matched patches that cover it.</summary>
    /// <param name="sharply">Whether a patch counts mostly near its middle, so that few are mixed and grain survives.</param>
    public void Blend(bool sharply)
    {
        const float NoiseCost = 2 * Area;
        var spread = sharply ? 0.5f * stride : Side / 2f;
        var bell = Enumerable.Range(0, Side)
            .Select(at => MathF.Exp(-MathF.Pow((at + 0.5f - Side / 2) / spread, 2) / 2)).ToArray();
        var (sums, weights) = (new Vector4[width * height], new float[width * height]);
        foreach (var patch in patches)
        {
            var trust = 1 / (Math.Min(patch.Cost, 1e9f) + NoiseCost);
            for (var y = 0; y < Side; y++)
            {
                var (to, from) = ((patch.Y + y) * width + patch.X, (patch.FromY + y) * width + patch.FromX);
                for (var x = 0; x < Side; x++)
                {
                    var weight = trust * bell[x] * bell[y];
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
    private static Grid<bool> Touching(Grid<bool> hole)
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
        patchAt.Clamped((x - Side / 2) / stride, (y - Side / 2) / stride) is >= 0 and var index ? patches[index] : null;

    private bool IsSource(int x, int y) => (uint)x < width && (uint)y < height && isSource[x, y];

    private void Borrow(ref Patch patch, int neighbour)
    {
        if (neighbour < 0)
            return;
        ref var other = ref patches[neighbour];
        var (x, y) = (other.FromX + patch.X - other.X, other.FromY + patch.Y - other.Y);
        if (x != patch.FromX || y != patch.FromY)
            Try(ref patch, x, y);
    }

    private void Try(ref Patch patch, int fromX, int fromY)
    {
        if (!IsSource(fromX, fromY))
            return;
        var (sum, squares) = (Vector256<float>.Zero, Vector256<float>.Zero);
        for (var y = 0; y < Side; y++)
        {
            var ours = MemoryMarshal.Cast<Vector4, Vector256<float>>(Cells.Cells.AsSpan((patch.Y + y) * width + patch.X, Side));
            var theirs = MemoryMarshal.Cast<Vector4, Vector256<float>>(Cells.Cells.AsSpan((fromY + y) * width + fromX, Side));
            var (a, b, c, d) = (ours[0] - theirs[0], ours[1] - theirs[1], ours[2] - theirs[2], ours[3] - theirs[3]);
            sum += a + b + (c + d);
            squares += a * a + b * b + (c * c + d * d);
        }

        var mean = (sum.GetLower() + sum.GetUpper()).AsVector4() / Area;
        var shift = Vector4.ClampNative(mean, new(-LargestShift), new(LargestShift)).WithElement(3, 0);
        var error = Math.Max(Vector256.Sum(squares) - ShiftForgiven * Area * Vector4.Dot(shift, 2 * mean - shift), 0);
        var cost = error * (1 + RiseCost * Math.Abs(fromY - patch.Y) / height);
        if (cost < patch.Cost)
            (patch.FromX, patch.FromY, patch.Shift, patch.Cost) = (fromX, fromY, shift, cost);
    }

    /// <summary>A patch's top left corner and its match's, and the colour to add to the match.</summary>
    private struct Patch
    {
        public int X, Y, Slot, FromX, FromY;
        public Vector4 Shift;
        public float Cost;
    }
}
