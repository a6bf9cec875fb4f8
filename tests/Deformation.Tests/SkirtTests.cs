using Reenact.Body;
using Xunit.Abstractions;

namespace Reenact.Deformation.Tests;

public class SkirtTests(ITestOutputHelper output)
{
    private static readonly Avatar Wide = Performers.Person().InSkirt(length: 0.6f, flare: 0.3f);

    private static readonly Dictionary<string, Avatar> Wearers = new()
    {
        ["short and narrow"] = Performers.Person().InSkirt(length: 0.4f, flare: 0.03f),
        ["long and wide"] = Performers.Person().InSkirt(length: 0.72f, flare: 0.2f),
        ["open, on a broad body"] = Performers.Person(girth: 1.3f).InSkirt(length: 0.6f, flare: 0.05f, open: true),
    };

    [Fact]
    public void A_wide_skirt_keeps_its_shape_on_someone_who_stands_still()
    {
        var pose = Wide.Posed("standing");

        var moves = Wide.Deformed(pose).Zip(Wide.Rig.Skin(pose), Vector3.Distance).Skip(Wardrobe.BodyVertices);

        Assert.InRange(moves.Max(), 0, 0.015f);
    }

    [Fact]
    public void A_wide_skirt_lies_on_raised_thighs_and_hangs_behind_them()
    {
        var pose = Wide.Posed("deep squat");
        var knee = Wide.Rig.Skeleton.ForwardKinematics(pose)[Joint.LeftKnee].Position;
        float AboveKnees(Vector3[] posed) =>
            posed.Skip(Wardrobe.BodyVertices).Where(vertex => vertex.Z > knee.Z - 0.1f).Max(vertex => vertex.Y) - knee.Y;

        var (skinned, draped) = (Wide.Rig.Skin(pose), Wide.Deformed(pose));

        output.WriteLine($"Above the knees: {AboveKnees(skinned):F3} m skinned, {AboveKnees(draped):F3} m draped");
        Assert.InRange(AboveKnees(skinned), 0.18f, 1);
        Assert.InRange(AboveKnees(draped), 0.05f, 0.15f);
        Assert.InRange(draped.Hem()[Wardrobe.Columns / 2].Y, 0, 0.05f);
    }

    [Fact]
    public void A_short_skirt_stays_on_the_lap()
    {
        var wearer = Performers.Person().InSkirt(length: 0.3f, flare: 0.03f);
        var pose = wearer.Posed("deep squat");

        var front = wearer.Deformed(pose).Hem()[Wardrobe.Columns / 16];

        Assert.InRange(front.Z - wearer.Rig.Skeleton.ForwardKinematics(pose)[Joint.LeftHip].Position.Z, 0.22f, 0.35f);
    }

    [Theory]
    [InlineData("walk")]
    [InlineData("run")]
    [InlineData("squat")]
    [InlineData("jumping-jacks")]
    public void Legs_stay_inside_skirts_and_coats(string action)
    {
        foreach (var (name, wearer) in Wearers)
        {
            var (rig, shot) = (wearer.Rig, wearer.Doing(action));
            var hips = rig.Skeleton.ForwardKinematics(rig.BindPose)[Joint.LeftHip].Position.Y;
            var legs = MeshMeasures.Edges(BodyModel.Installed.Triangles, vertex =>
                rig.Weights[vertex].JointAt(0) is <= Joint.RightKnee && rig.Vertices[vertex].Y < hips - 0.1f);
            var cloth = wearer.Surface.Triangles[BodyModel.Installed.Triangles.Length..];
            var frames = Enumerable.Range(0, 10).Select(step => 40 + 7 * step).ToArray();

            var skinned = frames.Average(frame => MeshMeasures.Crossings(legs, cloth, rig.Skin(shot.Performance.Frames[frame])));
            var draped = frames.Average(frame => MeshMeasures.Crossings(legs, cloth, shot.Frame(frame).Vertices));

            output.WriteLine($"{action}, {name}: of {legs.Length} edges, {skinned:F1} cross skinned, {draped:F1} draped");
            Assert.InRange(draped, 0, 0.005 * legs.Length);
        }
    }

    [Fact]
    public void A_skirt_swings_on_when_its_wearer_stops_and_then_comes_to_rest()
    {
        const int Stop = 40;
        var (standing, deformer) = (Wide.Posed("standing"), new Deformer(Wide));
        var clip = new MotionClip(
            Wide.Rig.Skeleton,
            [.. Enumerable.Range(0, 90).Select(frame => standing.Moved(new(0, 0, 0.04f * Math.Min(frame, Stop))))]);
        var still = Wide.Deformed(standing).Hem().Mean().Z;
        float Ahead(int frame) => deformer.At(clip, frame / 30.0, clip.Frames[frame].Root with { Y = 0 }).Hem().Mean().Z - still;

        Assert.InRange(Ahead(Stop - 1), -0.06f, -0.01f);
        Assert.InRange(Ahead(Stop + 6), 0.03f, 0.2f);
        Assert.InRange(Ahead(Stop + 45), -0.001f, 0.001f);
    }

    [Theory]
    [InlineData("walk")]
    [InlineData("squat")]
    public void A_skirt_never_jumps_from_one_instant_to_the_next(string action)
    {
        var (performance, deformer) = (Wide.Doing(action).Performance, new Deformer(Wide));

        // A thousandth of a second, in which the fastest foot goes 5 mm.
        var jumps = Enumerable.Range(0, 40).Select(step => step * 0.083).Select(seconds =>
            deformer.At(performance, seconds, default)
                .Zip(deformer.At(performance, seconds + 0.001, default), Vector3.Distance).Max());

        Assert.InRange(jumps.Max(), 0, 0.012f);
    }

    [Fact]
    public void Frames_are_the_same_in_any_order_and_the_first_is_the_photos()
    {
        var (forwards, backwards) = (Wide.Doing("run"), Wide.Doing("run"));
        int[] frames = [0, 30, 31, 90];

        var reversed = frames.Reverse().Select(frame => backwards.Frame(frame).Vertices).Reverse();

        Assert.Equal(frames.Select(frame => forwards.Frame(frame).Vertices), reversed);
        Assert.InRange(Wide.Rig.Skin(Wide.PhotoPose).Zip(forwards.Frame(0).Vertices, Vector3.Distance).Max(), 0, 0.002f);
        Assert.Equal([1, 0, 0, 0], frames.Select(frame => forwards.Frame(frame).ResidualWeight));
    }
}
