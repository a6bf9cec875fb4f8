namespace Reenact.Graphics;

/// <summary>A mesh's vertex adjacency: which vertices share an edge.</summary>
internal sealed class MeshGraph
{
    public MeshGraph(int vertexCount, int[] triangles)
    {
        var sets = new List<int>[vertexCount];
        for (var vertex = 0; vertex < vertexCount; vertex++)
            sets[vertex] = [];
        for (var corner = 0; corner < triangles.Length; corner++)
        {
            var (from, to) = (triangles[corner], EdgeEnd(triangles, corner));
            if (sets[from].Contains(to))
                continue;
            sets[from].Add(to);
            sets[to].Add(from);
        }

        Neighbours = Array.ConvertAll(sets, set => set.ToArray());
    }

    public int[][] Neighbours { get; }

    /// <summary>The vertex at the other end of the edge that starts at a triangle's corner.</summary>
    public static int EdgeEnd(int[] triangles, int corner) => triangles[corner % 3 == 2 ? corner - 2 : corner + 1];

    public Vector3 MeanAround(int vertex, Vector3[] values)
    {
        var sum = Vector3.Zero;
        foreach (var neighbour in Neighbours[vertex])
            sum += values[neighbour];
        return Neighbours[vertex].Length == 0 ? values[vertex] : sum / Neighbours[vertex].Length;
    }

    /// <summary>Laplacian smoothing: each round moves each value half way to its neighbours' mean.</summary>
    public Vector3[] Smooth(Vector3[] values, int rounds)
    {
        for (var round = 0; round < rounds; round++)
        {
            var next = new Vector3[values.Length];
            for (var vertex = 0; vertex < next.Length; vertex++)
                next[vertex] = (values[vertex] + MeanAround(vertex, values)) / 2;
            values = next;
        }

        return values;
    }

    /// <summary>Flood fill: the vertices that can be reached from one without stepping on a barred one.</summary>
    public bool[] FloodFill(int start, Func<int, bool> barred)
    {
        var reached = new bool[Neighbours.Length];
        var pending = new Stack<int>([start]);
        while (pending.TryPop(out var vertex))
        {
            if (reached[vertex] || barred(vertex))
                continue;
            reached[vertex] = true;
            foreach (var neighbour in Neighbours[vertex])
                pending.Push(neighbour);
        }

        return reached;
    }

    /// <summary>
    /// Laplacian interpolation: the field x that minimises Σ weight·|x − target|² + Σ over edges of stiffness·|xᵢ − xⱼ|². Every
    /// connected component needs some weight.
    /// </summary>
    public Vector3[] Interpolate(Vector3[] targets, float[] weights, Func<int, int, float> stiffness)
    {
        var count = targets.Length;
        var springs = new float[count][];
        var diagonal = new float[count];
        var rightSide = new Vector3[count];
        for (var vertex = 0; vertex < count; vertex++)
        {
            springs[vertex] = Array.ConvertAll(Neighbours[vertex], neighbour => stiffness(vertex, neighbour));
            diagonal[vertex] = weights[vertex] + springs[vertex].Sum() + 1e-12f;
            rightSide[vertex] = targets[vertex] * weights[vertex];
        }

        return ConjugateGradient.Solve(Neighbours, springs, diagonal, rightSide);
    }
}
