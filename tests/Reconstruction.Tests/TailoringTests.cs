using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction.Tests;

public class TailoringTests
{
    [Fact]
    public void A_jacket_hangs_past_the_waist_unless_the_silhouette_shows_one()
    {
        var body = BodyModel.Installed.Rig([]);
        var hips = body.Skeleton.Rest[Joint.LeftHip].Y;
        bool AtWaist(Vector3 point) => MathF.Abs(point.Y - hips - 0.17f) < 0.03f && MathF.Abs(point.X) < 0.2f;
        var mesh = ClothedMesh.Of(new(BodyModel.Installed), body, null);
        var materials = mesh.Parts.Zip(body.Vertices, (part, point) =>
            part == BodyPart.Torso && point.Y > hips - 0.05f ? Label.Outer : Label.Trousers).ToArray();
        var torso = Enumerable.Range(0, materials.Length).Where(vertex => mesh.Parts[vertex] == BodyPart.Torso).ToArray();
        float Gained(int[] onSilhouette) => Tailoring.Of(mesh, materials, onSilhouette).Rig.Vertices
            .Where((_, vertex) => torso.Contains(vertex) && AtWaist(body.Vertices[vertex])).Max(point => point.X)
            - torso.Select(vertex => body.Vertices[vertex]).Where(AtWaist).Max(point => point.X);

        Assert.InRange(Gained([]), 0.015f, 0.06f);
        Assert.InRange(Gained(torso), 0, 0.008f);
    }

    [Theory]
    [InlineData(0.002f, 0, 0.002f)]
    [InlineData(0.025f, 0.01f, 0.05f)]
    public void Loose_trousers_bridge_the_back_of_the_knee_and_leggings_do_not(float ease, float least, float most)
    {
        var body = BodyModel.Installed.Rig([]);
        var bare = ClothedMesh.Of(new(BodyModel.Installed), body, null);
        Vector3[] eased = [.. body.Vertices.Zip(Normals.Of(body.Vertices, bare.Triangles), (at, normal) => at + normal * ease)];
        var materials = Array.ConvertAll(bare.Parts, part => part.IsBody() ? Label.Trousers : Label.Shoe);
        var knee = body.Skeleton.ForwardKinematics(body.BindPose)[Joint.LeftKnee].Position.Y;
        float Rearmost(Vector3[] points) => points
            .Where((point, vertex) => bare.Parts[vertex] == BodyPart.LeftLeg && MathF.Abs(point.Y - knee - 0.04f) < 0.025f)
            .Min(point => point.Z);

        var hung = Tailoring.Of(bare with { Rig = body with { Vertices = eased } }, materials, []).Rig.Vertices;

        Assert.InRange(Rearmost(eased) - Rearmost(hung), least, most);
    }

    [Fact]
    public void A_lump_beside_one_thigh_does_not_widen_the_trousers()
    {
        var plain = Avatars.Of(Checkout.SamplePhoto).Fit;
        var parsed = Avatars.Builder.Parse(new(plain.Crop.Photo), [], default).Parsed;
        var beside = Vector2.Lerp(parsed.Crop[LeftHip], parsed.Crop[LeftKnee], 0.55f) + new Vector2(50, 0);
        var inside = parsed.Matte.Distance.Map(depth => depth > 0);
        inside.Stroke(beside, beside + new Vector2(0, 20), 35, true);
        parsed.Labels.Map.Stroke(beside, beside + new Vector2(0, 20), 35, Label.Trousers);
        static float Widest(AvatarFit fit) => fit.Mesh.Rig.Vertices.Zip(fit.Mesh.Bare.Vertices)
            .Where((pair, vertex) => fit.Mesh.Parts[vertex] == BodyPart.LeftLeg && pair.Second.Y is > 0.55f and < 0.72f)
            .Max(pair => pair.First.X - pair.Second.X);

        var lumpy = Avatars.Builder.Fit(parsed with { Matte = new(inside.SignedDistance()) }, new(plain.Crop.Photo), default);

        Assert.InRange(Widest(lumpy) - Widest(plain), -0.01f, 0.025f);
    }

    [Fact]
    public void A_hem_is_cut_where_the_texture_has_it_and_stands_out_from_a_closed_body()
    {
        var body = BodyModel.Installed.Rig([]);
        var (mesh, hem) = (ClothedMesh.Of(new(BodyModel.Installed), body, null), body.Skeleton.Rest[Joint.LeftHip].Y + 0.1f);
        Label At(Vector3 point) => point.Y > hem ? Label.Outer : Label.Trousers;
        var surface = new Surface(
            mesh.Triangles, Array.ConvertAll(mesh.Triangles, vertex => new Vector2(body.Vertices[vertex].Y)), new(1, 1));

        var (cut, painted, _) = new LayerEdges(mesh, Array.ConvertAll(body.Vertices, At), point => At(point.Of(body.Vertices)))
            .Cut(surface, body.Vertices);

        var walls = Enumerable.Range(mesh.VertexCount, cut.VertexCount - mesh.VertexCount).Chunk(2)
            .Where(wall => cut.Parts[wall[0]] == BodyPart.Torso)
            .Select(wall => wall.Select(vertex => cut.Bare.Vertices[vertex].Y).Zip(wall).OrderBy(side => side.First)
                .Select(side => cut.Rig.Vertices[side.Second] - body.BindPose.Root with { Y = hem }).ToArray())
            .ToArray();
        Assert.Empty(MeshBoundary.Edges(painted.Triangles));
        Assert.InRange(walls.Average(wall => MathF.Abs(wall[0].Y)), 0, 0.004f);
        Assert.InRange(walls.Average(wall => wall[1].Length() - wall[0].Length()), 0.004f, 0.01f);
        Assert.All(painted.Triangles.Zip(painted.TexCoords), corner =>
            Assert.Equal(cut.Bare.Vertices[corner.First].Y, corner.Second.X, 1e-5f));
    }

    [Theory]
    [InlineData(0.16f, 0.14f, 0.18f)]
    [InlineData(0.08f, 0.07f, 0.1f)]
    public void A_hat_reaches_as_far_forwards_as_it_does_sideways(float brim, float least, float most)
    {
        var pixels = (from y in Enumerable.Range(0, 40)
                      from x in Enumerable.Range(0, 120)
                      let place = new Vector2(x - 60, y + 15) * 0.0034f
                      where MathF.Abs(place.X) < (y < 6 ? brim : 0.08f)
                      select (new Vector2(x, y), place)).ToArray();

        var hat = Headwear.Of(
            new(Contracts.HairLength.Short, 0, pixels) { HasHat = true },
            new(new(120, 40, Label.Hat), new(1, 1)),
            0.11f)!.Value.Points;

        Assert.InRange(hat.Max(point => point.Z), least, most);
        Assert.InRange(hat.Max(point => point.Y), 0.175f, 0.2f);
    }

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(0.3f, 0, 0, 0)]
    [InlineData(0.08f, 0.08f, 0, 0)]
    [InlineData(0.14f, 0.14f, 0.04f, 0.08f)]
    [InlineData(0.3f, 0.3f, 0.04f, 0.08f)]
    public void Only_two_pitched_feet_get_heels_and_the_photographed_shape_stays(float left, float right, float least, float most)
    {
        var flat = Avatars.Of(Checkout.SamplePhoto).Avatar;
        var pose = Pose.TPose(flat.Rig.Skeleton.Rest[Joint.Pelvis]);
        pose.Rotations[Joint.LeftAnkle] = Quaternion.CreateFromAxisAngle(Vector3.UnitX, left);
        pose.Rotations[Joint.RightAnkle] = Quaternion.CreateFromAxisAngle(Vector3.UnitX, right);
        var before = flat with { PhotoPose = pose };

        var shod = Footwear.On(before);

        var ankle = shod.Rig.Skeleton.ForwardKinematics(shod.Rig.BindPose)[Joint.LeftAnkle].Position;
        float Lowest(Func<float, bool> along) => shod.Rig.Vertices.Where(point => along(point.Z - ankle.Z)).Min(point => point.Y);
        Assert.InRange((shod.Rig.Skeleton.Rest[Joint.Head] - flat.Rig.Skeleton.Rest[Joint.Head]).Y, least, most);
        Assert.All([Lowest(z => z < 0), Lowest(z => z > 0.08f)], height => Assert.InRange(height, -0.008f, 0.008f));
        Assert.InRange(before.AsPhotographed().Zip(shod.AsPhotographed(), Vector3.Distance).Max(), 0, 1e-5f);
    }
}
