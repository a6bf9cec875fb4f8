namespace Reenact.Graphics;

/// <summary>The edges of a mesh that have a triangle on one side only.</summary>
internal static class MeshBoundary
{
    /// <summary>Each is directed as its triangle winds.</summary>
    public static (int From, int To)[] Edges(int[] triangles)
    {
        var edges = triangles.Select((from, corner) => (From: from, To: MeshGraph.EdgeEnd(triangles, corner))).ToArray();
        var all = edges.ToHashSet();
        return Array.FindAll(edges, edge => !all.Contains((edge.To, edge.From)));
    }

    /// <summary>The vertices round a mesh that has one hole or rim, in order.</summary>
    public static int[] Loop(int[] triangles)
    {
        var next = Edges(triangles).ToDictionary();
        List<int> loop = [next.Keys.Min()];
        while (next[loop[^1]] != loop[0])
            loop.Add(next[loop[^1]]);
        return [.. loop];
    }
}
