using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Sorts an avatar's vertices by how they move. Skirts, coat tails and long hair are connected components apart from the body.
/// </summary>
/// <param name="TrunkAndLegs">The body without its head and arms.</param>
/// <param name="Skirt">The pieces that reach below the hips.</param>
/// <param name="SkirtEdges">Their waist, hem and openings.</param>
/// <param name="Hair">The loose vertices that hang from the head.</param>
internal sealed record ClothPieces(int[] TrunkAndLegs, int[] Skirt, int[] SkirtEdges, int[] Hair)
{
    /// <summary>The part of the body's own surface that swings.</summary>
    public int[] Jacket { get; init; } = [];

    public static ClothPieces Of(Avatar avatar)
    {
        var rig = avatar.Rig;
        var graph = new MeshGraph(rig.Vertices.Length, avatar.Surface.Triangles);
        var all = Enumerable.Range(0, rig.Vertices.Length).ToArray();
        var onBody = graph.FloodFill(avatar.Surface.Triangles[0], _ => false);
        Array.Fill(onBody, true, 0, rig.Correctives?.VertexCount ?? 0);
        var hips = rig.Skeleton.ForwardKinematics(rig.BindPose)[Joint.LeftHip].Position.Y;
        var (skirt, hair, seen) = (new List<int>(), new List<int>(), (bool[])onBody.Clone());
        foreach (var start in all.Where(vertex => !seen[vertex] && graph.Neighbours[vertex].Length > 0))
        {
            var reached = graph.FloodFill(start, _ => false);
            var piece = Array.FindAll(all, vertex => reached[vertex]);
            Array.ForEach(piece, vertex => seen[vertex] = true);
            if (piece.Any(vertex => rig.Weights[vertex].WeightOf(Joint.Head) > 0))
                hair.AddRange(piece.Where(vertex => avatar.Looseness[vertex] > 0));
            else if (piece.Any(vertex => rig.Vertices[vertex].Y < hips))
                skirt.AddRange(piece);
        }

        // A boundary vertex has one triangle fewer than it has neighbours.
        var triangleCounts = new int[all.Length];
        Array.ForEach(avatar.Surface.Triangles, vertex => triangleCounts[vertex]++);
        bool IsTrunkOrLeg(int vertex) => rig.Weights[vertex].JointAt(0) is < Joint.Head and not Joint.Neck;
        return new(
            Array.FindAll(all, vertex => onBody[vertex] && IsTrunkOrLeg(vertex)),
            [.. skirt],
            [.. skirt.Where(vertex => triangleCounts[vertex] < graph.Neighbours[vertex].Length)],
            [.. hair])
        {
            Jacket = Array.FindAll(all, vertex => onBody[vertex] && avatar.Looseness[vertex] > Avatar.SwingThreshold),
        };
    }
}
