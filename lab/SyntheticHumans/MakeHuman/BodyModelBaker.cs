using MathNet.Numerics.LinearAlgebra;
using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>Builds a body of SMPL's form from MakeHuman, since SMPL's own files may not be redistributed.</summary>
internal static class BodyModelBaker
{
    // Shortest edges in metres: fingers and the face need detail, and the rest only has to bend well.
    private const float HandEdge = 0.005f, HeadEdge = 0.007f, BodyEdge = 0.011f;

    public static BodyModel Bake(MakeHumanPackage package)
    {
        var pca = ShapePca.Of(package);
        var bodies = pca.BasisBodies();
        var mannequin = new Mannequin(package, pca.Mean);
        var skins = bodies.AsParallel().AsOrdered().Select(mannequin.Dress).ToArray();
        var jointWeights = MakeHumanSkeleton.JointWeights(package.Base);

        var markers = Array.ConvertAll(
            new MarkerPositions(package, pca.Mean).All(), position => Nearest(skins[0], position).First());
        var shortestEdge = skins[0]
            .Select((_, vertex) => markers.Contains(vertex) ? 0 : ShortestEdge(jointWeights[vertex])).ToArray();
        var (kept, triangles) = EdgeCollapse.Run(skins[0], package.Base.Triangles, shortestEdge);
        skins = Array.ConvertAll(skins, skin => Array.ConvertAll(kept, vertex => skin[vertex]));

        var joints = Array.ConvertAll(bodies, body => MakeHumanSkeleton.Joints(package, body));
        return new(
            skins[0],
            [.. skins.Skip(1).Select(skin => skin.Zip(skins[0], Vector3.Subtract).ToArray())],
            [.. Enumerable.Range(0, Joint.Count).Select(joint => Regress(skins, Array.ConvertAll(joints, all => all[joint])))],
            SmoothWeights(Array.ConvertAll(kept, vertex => jointWeights[vertex]), new(kept.Length, triangles)),
            triangles,
            MakeHumanSkeleton.BindRotations(package, pca.Mean),
            Array.ConvertAll(markers, vertex => Array.BinarySearch(kept, vertex)));
    }

    private static float ShortestEdge(float[] jointWeights) => SkinWeights.Heaviest(jointWeights).JointAt(0) switch
    {
        >= Joint.LeftWrist => HandEdge,
        Joint.Head => HeadEdge,
        _ => BodyEdge,
    };

    private static IEnumerable<int> Nearest(Vector3[] vertices, Vector3 position) =>
        Enumerable.Range(0, vertices.Length).OrderBy(vertex => Vector3.DistanceSquared(vertices[vertex], position));

    /// <summary>Ridge regression of a joint on the vertices around it, over the mean body and the PCA components.</summary>
    private static WeightedVertex[] Regress(Vector3[][] skins, Vector3[] joint)
    {
        const int Terms = 160;
        const double Ridge = 1e-5;
        var near = Nearest(skins[0], joint[0]).Take(Terms).ToArray();
        // Each row asks that the weighted offsets from the joint cancel. The last row asks that the weights add up to 1.
        var offsets = Matrix<double>.Build.Dense(3 * skins.Length + 1, Terms, (row, term) =>
            row == 3 * skins.Length ? 1 : (skins[row / 3][near[term]] - joint[row / 3])[row % 3]);
        var normal = offsets.TransposeThisAndMultiply(offsets) + Matrix<double>.Build.DenseIdentity(Terms) * Ridge;
        var weights = normal.Cholesky().Solve(offsets.Row(3 * skins.Length));
        var total = weights.Sum();
        return [.. near.Select((vertex, term) => new WeightedVertex(vertex, (float)(weights[term] / total)))];
    }

    /// <summary>
    /// Laplacian smoothing of the skin weights. Merging twist bones leaves steps in them, which would crease at
    /// the shoulders and hips.
    /// </summary>
    private static SkinWeights[] SmoothWeights(float[][] jointWeights, MeshGraph graph)
    {
        const int Rounds = 1;
        for (var round = 0; round < Rounds; round++)
        {
            var before = jointWeights;
            jointWeights =
            [
                .. before.Select((own, vertex) => own
                    .Select((weight, joint) => (weight + graph.Neighbours[vertex].Average(other => before[other][joint])) / 2)
                    .ToArray()),
            ];
        }

        return Array.ConvertAll(jointWeights, byJoint => SkinWeights.Heaviest(byJoint));
    }
}
