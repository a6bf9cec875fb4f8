using Reenact.Body;

namespace Reenact.Reconstruction.Tests;

public class TailoringTests
{
    [Fact]
    public void A_jacket_hangs_past_the_waist_unless_the_outline_shows_one()
    {
        var body = BodyModel.Installed.Rig([]);
        var hips = body.Skeleton.Rest[Joint.LeftHip].Y;
        bool AtWaist(Vector3 point) => MathF.Abs(point.Y - hips - 0.17f) < 0.03f && MathF.Abs(point.X) < 0.2f;
        var figure = Figure.Of(new(BodyModel.Installed), body, null);
        var worn = figure.Parts.Zip(body.Vertices, (part, point) =>
            part == BodyPart.Torso && point.Y > hips - 0.05f ? Label.Outer : Label.Trousers).ToArray();
        var torso = Enumerable.Range(0, worn.Length).Where(vertex => figure.Parts[vertex] == BodyPart.Torso).ToArray();
        float Gained(int[] outlined) => Tailoring.Of(figure, worn, outlined).Rig.Vertices
            .Where((_, vertex) => torso.Contains(vertex) && AtWaist(body.Vertices[vertex])).Max(point => point.X)
            - torso.Select(vertex => body.Vertices[vertex]).Where(AtWaist).Max(point => point.X);

        Assert.InRange(Gained([]), 0.015f, 0.06f);
        Assert.InRange(Gained(torso), 0, 0.008f);
    }

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(0.3f, 0, 0, 0)]
    [InlineData(0.3f, 0.3f, 0.04f, 0.08f)]
    public void Only_two_pitched_feet_get_heels_and_the_photographed_shape_stays(float left, float right, float least, float most)
    {
        var flat = Avatars.Of(Checkout.SamplePhoto).Avatar;
        var pose = Pose.TPose(flat.Rig.Skeleton.Rest[Joint.Pelvis]);
        pose.Rotations[Joint.LeftAnkle] = Quaternion.CreateFromAxisAngle(Vector3.UnitX, left);
        pose.Rotations[Joint.RightAnkle] = Quaternion.CreateFromAxisAngle(Vector3.UnitX, right);
        var before = flat with { PhotoPose = pose };

        var shod = Footwear.On(before);

        var ankle = shod.Rig.Skeleton.Place(shod.Rig.BindPose)[Joint.LeftAnkle].Position;
        float Lowest(Func<float, bool> along) => shod.Rig.Vertices.Where(point => along(point.Z - ankle.Z)).Min(point => point.Y);
        Assert.InRange((shod.Rig.Skeleton.Rest[Joint.Head] - flat.Rig.Skeleton.Rest[Joint.Head]).Y, least, most);
        Assert.All([Lowest(z => z < 0), Lowest(z => z > 0.08f)], height => Assert.InRange(height, -0.008f, 0.008f));
        Assert.InRange(before.AsPhotographed().Zip(shod.AsPhotographed(), Vector3.Distance).Max(), 0, 1e-5f);
    }
}
