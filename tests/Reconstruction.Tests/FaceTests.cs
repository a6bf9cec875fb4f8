using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction.Tests;

public class FaceTests
{
    private static readonly CanonicalFace Canonical = CanonicalFace.Installed;

    [Theory]
    [InlineData(0.6f, 0, 0.1f)]
    [InlineData(-0.4f, 0.5f, -0.3f)]
    public void A_turned_or_bowed_face_is_frontalised_without_stretching(float yaw, float pitch, float roll)
    {
        var rotation = Quaternion.CreateFromYawPitchRoll(yaw, pitch, roll);

        var face = FaceFit.Of(Array.ConvertAll(Canonical.Vertices, point =>
            Vector3.Transform(point, rotation) * new Vector3(700, -700, -700) + new Vector3(90, 40, 0)));

        Assert.Equal(1, MathF.Abs(Quaternion.Dot(rotation, face.Rotation)), 1e-4f);
        Assert.Equal(700, face.Scale, 1f);
        Assert.InRange(face.Shape.Zip(Canonical.Vertices, Vector3.Distance).Max(), 0, 5e-4f);
    }

    [Fact]
    public void Any_body_stays_closed_when_a_face_is_grafted_on()
    {
        var (model, random) = (new FittedModel(BodyModel.Installed), new Random(1));
        var face = FaceFit.Of(Array.ConvertAll(Canonical.Vertices, point => point * new Vector3(600, -600, -600)));
        for (var trial = 0; trial < 12; trial++)
        {
            var body = model.Model.Rig([.. model.Model.ShapeBasis.Select(_ => 4 * random.NextSingle() - 2)]);

            var mesh = FaceGraft.Onto(ClothedMesh.Of(model, body, null), model.Model, face, 1 / 600f);

            Assert.Empty(MeshBoundary.Edges(mesh.Triangles));
            Assert.InRange(
                mesh.Triangles.Chunk(3).Where(corners => corners.Any(mesh.IsFace))
                    .Max(corners => Vector3.Distance(mesh.Rig.Vertices[corners[0]], mesh.Rig.Vertices[corners[1]])),
                0.01f,
                0.07f);
        }
    }

    [Fact]
    public void The_samples_face_lies_on_its_landmarks_and_its_eyelids_and_lips_are_edges()
    {
        int[][] rims =
        [
            [33, 7, 163, 144, 145, 153, 154, 155, 133, 173, 157, 158, 159, 160, 161, 246],
            [78, 95, 88, 178, 87, 14, 317, 402, 318, 324, 308, 415, 310, 311, 312, 13, 82, 81, 80, 191],
        ];
        var sample = Avatars.Of(Checkout.SamplePhoto).Fit;
        var (graph, first) = (new MeshGraph(sample.Mesh.VertexCount, sample.Surface.Triangles), sample.Mesh.Face.Start.Value);

        var drawn = sample.Camera.Project(sample.Registered[sample.Mesh.Face]);

        Assert.InRange(
            drawn.Zip(sample.Parsed.Face!.Pixels, (at, pixel) => Vector2.Distance(at.AsVector2(), pixel)).Max(), 0, 1);
        Assert.InRange(Vector2.Distance(CanonicalFace.LeftEye(drawn).AsVector2(), sample.Crop[LandmarkIndex.LeftEye]), 0, 8);
        Assert.All(rims.SelectMany(rim => rim.Zip([.. rim[1..], rim[0]])), edge =>
            Assert.Contains(first + edge.Second, graph.Neighbours[first + edge.First]));
    }

    [Fact]
    public void A_blank_wall_has_no_face() => Assert.Null(new FaceLandmarker().Find(_ => new(180), new(50, 50), new(50, 90)));

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(0.8f, 1, 1)]
    [InlineData(0.8f, 0.8f, 0.9f)]
    public void Only_a_tint_that_the_scene_and_the_skin_share_is_a_cast(float sceneRed, float skinRed, float mostRed)
    {
        var cast = ColourCast.Of(new(40, 40, new Vector3(200 * sceneRed, 200, 200)), new(new(200 * skinRed, 156, 132)));

        Assert.InRange(cast.X / cast.Z, mostRed == 1 ? 0.99f : 0.8f, mostRed + 0.01f);
    }
}
