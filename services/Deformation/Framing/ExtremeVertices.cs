using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>The few hundred vertices that can be a posed mesh's outermost, so that framing need not skin every frame.</summary>
internal static class ExtremeVertices
{
    /// <summary>For each joint, its vertices that lie furthest in each of 26 directions.</summary>
    /// <param name="include">Which vertices to choose from; null for all.</param>
    public static Rig Of(Rig rig, Func<int, bool>? include = null)
    {
        int[] steps = [-1, 0, 1];
        var directions = from x in steps from y in steps from z in steps where (x, y, z) != (0, 0, 0) select new Vector3(x, y, z);
        var kept = Enumerable.Range(0, rig.Vertices.Length).Where(include ?? (_ => true))
            .GroupBy(vertex => rig.Weights[vertex].JointAt(0))
            .SelectMany(part =>
                directions.Select(direction => part.MaxBy(vertex => Vector3.Dot(rig.Vertices[vertex], direction))))
            .Distinct().ToArray();
        return rig with
        {
            Correctives = null,
            Vertices = Array.ConvertAll(kept, vertex => rig.Vertices[vertex]),
            Weights = Array.ConvertAll(kept, vertex => rig.Weights[vertex]),
        };
    }
}
