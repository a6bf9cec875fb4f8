using MathNet.Numerics.LinearAlgebra;
using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>
/// Turns SMPL into the body that reconstruction expects: in the built-in body's bind pose, on the floor, in shoes, and with
/// markers. Above the shoes, posing it gives just what SMPL's own formula does.
/// </summary>
internal static class SmplBody
{
    /// <exception cref="InvalidDataException">Its message ends a sentence that begins "The file".</exception>
    public static BodyModel From(SmplArrays smpl, BodyModel builtIn)
    {
        var offsets = smpl.Correctives.Between(Pose.TPose(Vector3.Zero), new(Vector3.Zero, builtIn.BindRotations));
        var (bodies, joints) = (new Vector3[smpl.Bodies.Length][], new Vector3[smpl.Bodies.Length][]);
        var (sole, pelvis) = (0, builtIn.Joints(builtIn.Template)[Joint.Pelvis]);
        for (var index = 0; index < bodies.Length; index++)
        {
            var (skeleton, pose) = (new Skeleton(smpl.Joints[index]), new Pose(pelvis, builtIn.BindRotations));
            var skinning = new LinearBlendSkinning(skeleton, pose);
            var bound = smpl.Bodies[index].Zip(offsets, Vector3.Add)
                .Zip(smpl.Weights, (point, skin) => Vector3.Transform(point, skinning.Blend(skin))).ToArray();
            // SMPL grows about its chest. Keeping one vertex on the floor instead leaves the shape space linear.
            sole = index == 0 ? Array.IndexOf(bound, bound.MinBy(point => point.Y)) : sole;
            var drop = Vector3.UnitY * bound[sole].Y;
            bodies[index] = Array.ConvertAll(bound, point => point - drop);
            joints[index] = Array.ConvertAll(skeleton.ForwardKinematics(pose), joint => joint.Position - drop);
        }

        var shoes = Shoes(bodies[0], smpl.Triangles, joints[0][Joint.LeftAnkle].Y);
        bodies = Array.ConvertAll(bodies, body => body.Zip(shoes, Vector3.Add).ToArray());
        var model = new BodyModel(
            bodies[0],
            [.. bodies.Skip(1).Select(body => body.Zip(bodies[0], Vector3.Subtract).ToArray())],
            [.. Enumerable.Range(0, Joint.Count).Select(joint => Regress(bodies, Array.ConvertAll(joints, all => all[joint])))],
            smpl.Weights,
            smpl.Triangles,
            builtIn.BindRotations,
            Markers: [])
        { Correctives = smpl.Correctives };
        return model with { Markers = SmplMarkers.Find(model, builtIn) };
    }

    /// <summary>
    /// One joint's regressor: the minimum-norm weights that give the joint exactly in each of some bodies, and
    /// so in every mix of them.
    /// </summary>
    public static WeightedVertex[] Regress(Vector3[][] bodies, Vector3[] joint)
    {
        // Vertices from all over make up for a shape direction that hardly changes those nearby.
        const int Nearby = 100, Scattered = 60;
        const double Ridge = 1e-10;
        var all = Enumerable.Range(0, bodies[0].Length).ToArray();
        int[] terms =
        [
            .. all.OrderBy(vertex => Vector3.DistanceSquared(bodies[0][vertex], joint[0])).Take(Nearby)
                .Union(all.Where(vertex => vertex % (all.Length / Scattered) == 0)),
        ];
        // Each row asks that the weighted offsets from the joint cancel. The last row asks that the weights add up to 1.
        var last = 3 * bodies.Length;
        var rows = Matrix<double>.Build.Dense(last + 1, terms.Length, (row, term) =>
            row == last ? 1 : (double)bodies[row / 3][terms[term]][row % 3] - joint[row / 3][row % 3]);
        var gram = rows.TransposeAndMultiply(rows) + Matrix<double>.Build.DenseIdentity(last + 1) * Ridge;
        var weights = rows.TransposeThisAndMultiply(gram.Solve(CreateVector.Dense(last + 1, row => row == last ? 1.0 : 0)));
        return [.. terms.Select((vertex, term) => new WeightedVertex(vertex, (float)weights[term]))];
    }

    /// <returns>For each vertex, the offset that hides the toes and the arch.</returns>
    private static Vector3[] Shoes(Vector3[] body, int[] triangles, float ankleHeight)
    {
        const int SmoothingRounds = 2, BridgingRounds = 24;
        const float LeatherMetres = 0.004f;
        var graph = new MeshGraph(body.Length, triangles);
        var share = Array.ConvertAll(body, point => Easing.SmoothStep(ankleHeight, 0.6f * ankleHeight, point.Y));
        var smooth = graph.Smooth(body, SmoothingRounds);
        var normals = Normals.Of(smooth, triangles);
        var cast = body
            .Select((point, vertex) => Vector3.Lerp(point, smooth[vertex] + normals[vertex] * LeatherMetres, share[vertex]))
            .ToArray();
        var shod = Hollows.Bridge(cast, triangles, graph, share, BridgingRounds);
        return [.. shod.Zip(body, (shoe, bare) => shoe with { Y = MathF.Max(shoe.Y, 0) } - bare)];
    }
}
