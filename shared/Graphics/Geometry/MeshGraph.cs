namespace Reenact.Graphics;

/// <summary>Which vertices of a mesh share an edge.</summary>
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

    /// <summary>Moves each value half way to its neighbours' mean, a number of times.</summary>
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

    /// <summary>The vertices that can be reached from one without stepping on a barred one.</summary>
    public bool[] Reach(int start, Func<int, bool> barred)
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
    /// The field x that minimises Σ weight·|x − target|² + Σ over edges of stiffness·|xᵢ − xⱼ|², by conjugate
    /// gradients on each axis. Every connected piece needs some weight.
    /// </summary>
    public Vector3[] Interpolate(Vector3[] targets, float[] weights, Func<int, int, float> stiffness)
    {
        const int MostSteps = 600;
        const float Tolerance = 1e-9f;
        var count = targets.Length;
        var springs = new float[count][];
        var diagonal = new float[count];
        var (field, residual, direction, image) = (
            new Vector3[count],
            new Vector3[count],
            new Vector3[count],
            new Vector3[count]);
        for (var vertex = 0; vertex < count; vertex++)
        {
            springs[vertex] = Array.ConvertAll(Neighbours[vertex], neighbour => stiffness(vertex, neighbour));
            diagonal[vertex] = weights[vertex] + springs[vertex].Sum() + 1e-12f;
            residual[vertex] = targets[vertex] * weights[vertex];
        }

        var (energy, firstEnergy, tiny) = (Vector3.Zero, 0f, new Vector3(1e-30f));
        for (var step = 0; step < MostSteps; step++)
        {
            var (previous, curvature) = (energy, tiny);
            energy = Vector3.Zero;
            for (var vertex = 0; vertex < count; vertex++)
                energy += residual[vertex] * residual[vertex] / diagonal[vertex];
            firstEnergy = step == 0 ? Vector3.Sum(energy) : firstEnergy;
            if (Vector3.Sum(energy) <= Tolerance * firstEnergy)
                break;
            var keep = step == 0 ? Vector3.Zero : energy / (previous + tiny);
            for (var vertex = 0; vertex < count; vertex++)
                direction[vertex] = residual[vertex] / diagonal[vertex] + direction[vertex] * keep;
            for (var vertex = 0; vertex < count; vertex++)
            {
                var (sum, around, spring) = (direction[vertex] * diagonal[vertex], Neighbours[vertex], springs[vertex]);
                for (var edge = 0; edge < around.Length; edge++)
                    sum -= direction[around[edge]] * spring[edge];
                image[vertex] = sum;
                curvature += sum * direction[vertex];
            }

            var length = energy / curvature;
            for (var vertex = 0; vertex < count; vertex++)
            {
                field[vertex] += direction[vertex] * length;
                residual[vertex] -= image[vertex] * length;
            }
        }

        return field;
    }
}
