using System.Runtime.CompilerServices;

namespace Reenact.Deformation;

/// <summary>
/// The sparse Cholesky factorisation, as L·D·Lᵀ, of a positive definite matrix. A solve takes all axes of several frames in one
/// pass, which Math.NET, with no sparse factors, cannot. Thread-safe.
/// </summary>
internal sealed class SparseCholesky
{
    // A vertex's influence dies away within a few edges, so much of the factor is too small to matter.
    private const double DropTolerance = 1e-4;

    // The unknowns in the order of their elimination, and where the column of each starts in the entries.
    private readonly int[] _order;
    private readonly int[] _starts;
    private readonly (int Row, float Value)[] _entries;
    private readonly float[] _inversePivots;

    /// <param name="offDiagonal">Each pair of unknowns once, in either order.</param>
    public SparseCholesky(float[] diagonal, IEnumerable<(int Row, int Column, float Value)> offDiagonal)
    {
        var count = diagonal.Length;
        var pivots = Array.ConvertAll(diagonal, value => (double)value);
        var rows = Array.ConvertAll(diagonal, _ => new List<(int Column, double Value)>());
        foreach (var (row, column, value) in offDiagonal)
        {
            rows[row].Add((column, value));
            rows[column].Add((row, value));
        }

        (_order, _starts, _inversePivots) = (new int[count], new int[count + 1], new float[count]);
        var (factor, done, positions) = (new List<(int, float)>(), new bool[count], new int[count]);
        // Minimum degree ordering: the unknown with the fewest neighbours goes first, which limits fill-in.
        long Rank(int unknown) => (long)rows[unknown].Count * count + unknown;
        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, count).Select(unknown => (unknown, Rank(unknown))));
        for (var step = 0; queue.TryDequeue(out var unknown, out var rank);)
        {
            if (done[unknown] || rank != Rank(unknown))
                continue;
            foreach (var (neighbour, value) in rows[unknown])
            {
                var multiplier = value / pivots[unknown];
                pivots[neighbour] -= multiplier * value;
                Eliminate(rows[neighbour], neighbour, rows[unknown], unknown, multiplier, positions);
                if (Math.Abs(multiplier) > DropTolerance)
                    factor.Add((neighbour, (float)multiplier));
                queue.Enqueue(neighbour, Rank(neighbour));
            }

            (done[unknown], _order[step], _inversePivots[unknown]) = (true, unknown, (float)(1 / pivots[unknown]));
            _starts[++step] = factor.Count;
        }

        _entries = [.. factor];
    }

    /// <summary>Forward substitution, then back substitution.</summary>
    /// <param name="values">The right-hand side, which becomes the solution.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<PointBatch> values)
    {
        for (var step = 0; step < _order.Length; step++)
        {
            var known = values[_order[step]];
            foreach (var (row, value) in _entries.AsSpan(_starts[step].._starts[step + 1]))
                values[row] -= known * value;
        }

        for (var step = _order.Length - 1; step >= 0; step--)
        {
            var sum = values[_order[step]] * _inversePivots[_order[step]];
            foreach (var (row, value) in _entries.AsSpan(_starts[step].._starts[step + 1]))
                sum -= values[row] * value;
            values[_order[step]] = sum;
        }
    }

    /// <param name="positions">Scratch space for the position in <paramref name="row"/> of each column that it has.</param>
    private static void Eliminate(
        List<(int Column, double Value)> row, int own, List<(int Column, double Value)> pivotRow, int pivot, double multiplier,
        int[] positions)
    {
        for (var position = 0; position < row.Count; position++)
            positions[row[position].Column] = position;
        foreach (var (column, value) in pivotRow)
        {
            if (positions[column] is var position && position < row.Count && row[position].Column == column)
                row[position] = (column, row[position].Value - multiplier * value);
            else if (column != own)
                row.Add((column, -multiplier * value));
        }

        row[positions[pivot]] = row[^1];
        row.RemoveAt(row.Count - 1);
    }
}
