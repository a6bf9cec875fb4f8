using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering.Tests;

public class SurfelsTests
{
    private static readonly Avatar Body = Mannequin.In(default, default);
    private static readonly Surfels Discs = new(Body.Surface, Body.Rig.Vertices);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Surfels_shade_what_a_shadow_map_of_the_whole_mesh_does(int seed)
    {
        var random = new Random(seed);
        var towards = Vector3.Normalize(new(random.NextSingle() * 2 - 1, random.NextSingle(), 0.7f));
        var (posed, normals) = ArmAcross(1);
        var map = new PointShadows(Body.Surface.Triangles.Chunk(3)
            .Select(corners => (posed[corners[0]], posed[corners[1]], posed[corners[2]])));

        var pairs = map.Lit(posed, normals, towards).Zip(Discs.Visibility(posed, normals, towards), normals)
            // Fingers and a nose are smaller than a disc.
            .Where((vertex, index) =>
                Vector3.Dot(vertex.Third, towards) > 0.3f && Body.Rig.Weights[index].JointAt(0) < Joint.Head)
            .ToLookup(vertex => MathF.Round(vertex.First), vertex => vertex.Second.X);

        Assert.InRange(pairs[0].Average(), 0, 0.4f);
        Assert.InRange(pairs[1].Average(), 0.85f, 1);
    }

    [Fact]
    public void An_arm_that_crosses_the_chest_shades_it_by_degrees()
    {
        var chest = Enumerable.Range(0, Body.Rig.Vertices.Length)
            .Where(vertex => Body.Rig.Weights[vertex].JointAt(0) is Joint.Spine2 or Joint.Spine3
                && Body.Rig.Vertices[vertex].Z > 0.08f).ToArray();

        var steps = Enumerable.Range(0, 201).Select(step => ArmAcross(step / 200f))
            .Select(mesh => Discs.Visibility(mesh.Posed, mesh.Normals, Vector3.UnitZ)).ToArray();

        Assert.InRange(chest.Average(vertex => steps[0][vertex].X), 0.95f, 1);
        Assert.InRange(chest.Min(vertex => steps[^1][vertex].X), 0, 0.3f);
        Assert.InRange(chest.Max(vertex => steps[0][vertex].Y - steps[^1][vertex].Y), 0.1f, 1);
        Assert.All(steps.Zip(steps.Skip(1)), pair =>
            Assert.InRange(chest.Max(vertex => MathF.Abs(pair.First[vertex].X - pair.Second[vertex].X)), 0, 0.25f));
    }

    private static (Vector3[] Posed, Vector3[] Normals) ArmAcross(float share)
    {
        var pose = Pose.TPose(Body.Rig.BindPose.Root);
        pose.Rotations[Joint.LeftShoulder] = Rotations.AboutY(-1.5f * share)
            * Quaternion.CreateFromAxisAngle(Vector3.UnitZ, -0.4f);
        pose.Rotations[Joint.LeftElbow] = Rotations.AboutY(-1.7f * share);
        var posed = Body.Rig.Skin(pose);
        return (posed, Normals.Of(posed, Body.Surface.Triangles));
    }
}
