namespace Reenact.Body.Tests;

public class SkinningTests
{
    [Fact]
    public void Axis_angles_and_shortest_arcs_between_directions_hold_for_any_rotation()
    {
        var random = new Random(1);
        Vector3 Any() =>
            Vector3.Normalize(new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) - new Vector3(0.5f));
        for (var trial = 0; trial < 500; trial++)
        {
            var (axisAngle, from) = (Any() * random.NextSingle() * 3.1f, Any());
            var to = trial % 10 == 0 ? -from : Any();

            Assert.True(Vector3.Distance(axisAngle, Rotations.ToAxisAngle(-Rotations.FromAxisAngle(axisAngle))) < 1e-4f);
            Assert.True(Vector3.Distance(to, Vector3.Transform(from, Rotations.Between(from, to))) < 5e-3f);
        }
    }

    [Fact]
    public void Dual_quaternion_skinning_keeps_a_twisted_wrists_thickness()
    {
        var moved = Between(Joint.LeftElbow, Vector3.Zero, Joint.LeftWrist, new(3, 0, 0), point: new(0.5f, 0.03f, 0));

        Assert.Equal(0.03f, new Vector2(moved.Y, moved.Z).Length(), 1e-5f);
    }

    [Fact]
    public void A_skirt_runs_straight_between_spread_legs_instead_of_swinging_out_like_a_bell()
    {
        var moved = Between(Joint.LeftHip, new(0, 0, 1), Joint.RightHip, new(0, 0, -1), point: new(0, -0.5f, 0));

        Assert.Equal(-0.5f * MathF.Cos(1), moved.Y, 1e-5f);
    }

    [Fact]
    public void Moving_only_the_pelvis_moves_the_whole_body_rigidly()
    {
        var rig = BodyModel.Installed.Rig([]);
        var transform = new RigidTransform(Rotations.FromAxisAngle(new(0.3f, 2.9f, -1)), new(1, 2, 3));

        var posed = rig.Skin(new(transform.Apply(rig.BindPose.Root), [transform.Rotation, .. rig.BindPose.Rotations[1..]]));

        Assert.All(posed.Zip(rig.Vertices), pair =>
            Assert.True(Vector3.Distance(pair.First, transform.Apply(pair.Second)) < 1e-4f));
    }

    private static Vector3 Between(int first, Vector3 firstTurn, int second, Vector3 secondTurn, Vector3 point)
    {
        var transforms = Enumerable.Repeat(new RigidTransform(Quaternion.Identity, Vector3.Zero), Joint.Count).ToArray();
        transforms[first] = new(Rotations.FromAxisAngle(firstTurn), Vector3.Zero);
        transforms[second] = new(Rotations.FromAxisAngle(secondTurn), Vector3.Zero);
        var weights = new float[Joint.Count];
        weights[first] = weights[second] = 0.5f;
        return new DualQuaternionSkinning(transforms).Skin(point, SkinWeights.Heaviest(weights));
    }
}
