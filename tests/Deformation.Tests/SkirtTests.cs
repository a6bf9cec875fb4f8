using Reenact.Body;
using Reenact.Reconstruction;

namespace Reenact.Deformation.Tests;

public class SkirtTests
{
    private static readonly FittedModel Model = new(BodyModel.Installed);
    private static readonly int BodyVertices = Model.Model.Template.Length;

    [Fact]
    public void A_wide_skirt_keeps_its_shape_when_standing_and_falls_onto_raised_thighs()
    {
        var (rig, drape) = Dressed(flare: 0.3f);
        var (standing, sitting) = (rig.Skin(rig.BindPose), rig.Skin(Sitting(rig)));
        var stiffTop = sitting.Skip(BodyVertices).Where(vertex => vertex.Z > 0.25f).Max(vertex => vertex.Y);

        drape.Apply(rig.BindPose, standing);
        drape.Apply(Sitting(rig), sitting);

        Assert.All(standing.Zip(rig.Vertices, Vector3.Distance), distance => Assert.InRange(distance, 0, 1e-3f));
        Assert.InRange(
            stiffTop - sitting.Skip(BodyVertices).Where(vertex => vertex.Z > 0.25f).Max(vertex => vertex.Y),
            0.04f,
            0.3f);
    }

    [Fact]
    public void A_bent_knee_does_not_pierce_the_skirt()
    {
        var (rig, drape) = Dressed(flare: 0.3f);
        var posed = rig.Skin(Sitting(rig));

        drape.Apply(Sitting(rig), posed);

        var knee = rig.Skeleton.Place(Sitting(rig))[Joint.LeftKnee].Position;
        Assert.InRange(posed.Skip(BodyVertices).Min(vertex => Vector3.Distance(vertex, knee)), 0.055f, 0.12f);
    }

    private static Pose Sitting(Rig rig)
    {
        var pose = Pose.TPose(rig.BindPose.Root);
        foreach (var leg in Leg.Both)
        {
            pose.Rotations[leg.Hip] = Rotations.FromAxisAngle(new(-1.6f, 0, 0));
            pose.Rotations[leg.Knee] = Rotations.FromAxisAngle(new(2, 0, 0));
        }

        return pose;
    }

    private static (Rig Rig, SkirtDrape Drape) Dressed(float flare)
    {
        var figure = Skirt.AddTo(Figure.Of(Model, Model.Model.Rig([])), new(1.3f));
        var hips = figure.Rig.BindPose.Root.Y;
        var rig = figure.Rig with
        {
            Vertices =
            [
                .. figure.Rig.Vertices.Select(
                    (point, vertex) =>
                        vertex < BodyVertices
                            ? point
                            : point + Vector3.Normalize(point with { Y = 0 }) * flare * Math.Max(hips - point.Y, 0)),
            ],
        };
        return (rig, new(rig, figure.Triangles));
    }
}
