using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion.Tests;

public class DirectionTests
{
    private const int Second = MotionClip.FramesPerSecond;

    private static readonly MotionGenerator Generator = new();
    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static TheoryData<string?> Models => [null, "behavior", "belfusion", "controllable"];

    public static TheoryData<string, string> BasicsByModel()
    {
        var cases = new TheoryData<string, string>();
        foreach (var kind in Enum.GetValues<MotionModelKind>())
        {
            foreach (var action in ShippedActions.All.Where(action => action.Pack == ShippedActions.BasicPack))
                cases.Add(kind.Word(), action.Name);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(BasicsByModel))]
    public void Each_papers_model_performs_each_basic_action_from_a_seated_start(string model, string action)
    {
        var real = MotionMeasures.JointSpeed(Perform(Ask(action, 6))[Second..]);

        var frames = Perform(Ask(action, 7, model) with { Start = StartingPoses.ByName["seated"] })[^(5 * Second)..];

        Assert.InRange(MotionMeasures.JointSpeed(frames) / real, 0.45f, 1.6f);
        // The fine signs of the fastest two are asked of the packs alone.
        Assert.Empty(ActionSigns.Missing(action, frames).Except(["extends", "lively", "comes on at an angle"]));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_chain_does_each_action_in_its_time_with_no_jolt_between(string? model)
    {
        var frames = Perform(Ask("walk:3,wave:6", 9, model));

        Assert.InRange(Vector3.Distance(frames[Second].Root, frames[2 * Second].Root), 0.8f, 2);
        Assert.Empty(ActionSigns.Missing("wave", frames[^(5 * Second)..]));
        Assert.InRange(MotionMeasures.Jerk(frames[(3 * Second - 15)..(3 * Second + 15)]) /
            MotionMeasures.Jerk(frames[Second..(2 * Second + 10)]), 0, 1.5f);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_arms_wave_while_the_legs_walk(string? model)
    {
        var frames = Perform(Ask("walk", 7, model) with { Upper = "wave" })[^(5 * Second)..];

        Assert.Empty(ActionSigns.Missing("walk", frames).Except(["comes on at an angle"]));
        Assert.Empty(ActionSigns.Missing("wave", frames).Except(["stays on the spot", "other hand down", "clear of the face"]));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_blend_of_walking_and_running_goes_at_a_pace_between_them(string? model)
    {
        float Pace(double weight) => Perform(Ask("walk", 5, model) with { Blend = new("run", weight) }) is var frames
            ? Vector3.Distance(frames[^1].Root, frames[Second].Root) / 4
            : 0;

        Assert.InRange(Pace(0.5), Pace(0) * 1.1f, Pace(1) * 0.95f);
    }

    [Theory]
    [InlineData("dance", 4)]
    [InlineData("walk", 2.5f)]
    [InlineData("bow", 3)]
    [InlineData("walk:2,clap:2", 4)]
    [InlineData("wave", 0.1f)]
    public void A_loop_ends_as_it_began_and_moves_on_at_the_same_speed(string chain, float seconds)
    {
        var frames = Perform(Ask(chain, seconds) with { Start = null, Loops = true });

        var round = (int)MathF.Round(seconds * Second);
        Assert.InRange(Furthest(OnTheSpot(frames[0]), OnTheSpot(frames[round])), 0, 1e-3f);
        float Move(int frame) => Furthest(OnTheSpot(frames[frame]), OnTheSpot(frames[frame + 1]));
        Assert.InRange(Move(round - 1), 0, 2 * Math.Max(Move(0), Move(round - 2)) + 0.005f);
    }

    [Theory]
    [InlineData(null, 5)]
    [InlineData(null, 0.1f)]
    [InlineData("controllable", 5)]
    public void A_clip_finishes_in_the_pose_that_was_given(string? model, float seconds)
    {
        var end = StartingPoses.ByName["leaping"];

        var frames = Perform(Ask("walk", seconds, model) with { End = end });

        Assert.InRange(Furthest(OnTheSpot(frames[^1]), OnTheSpot(end.Moved(-Body.Lowest(end) * Vector3.UnitY))), 0, 1e-3f);
        if (seconds > 1)
            Assert.InRange(frames.Zip(frames.Skip(1), Furthest).Max(), 0, 0.25f);
    }

    [Theory]
    [InlineData(null, "wave")]
    [InlineData(null, "macarena")]
    [InlineData("controllable", "walk")]
    public void Takes_all_differ_and_the_first_is_the_clip_without_takes(string? model, string action)
    {
        var takes = Enumerable.Range(0, 4).Select(take => Generator.Generate(Ask(action, 4, model), take, default).Frames)
            .ToList();

        if (model is null)
            Assert.Equal(Generator.Generate(action, StartingPoses.Standing, 4, 0, default).Frames.SelectMany(Body.Place),
                takes[0].SelectMany(Body.Place));
        Assert.All(takes.SelectMany((one, index) => takes.Skip(index + 1).Select(other => one.Zip(other, Furthest).Average())),
            apart => Assert.InRange(apart, 0.06f, 100));
    }

    [Theory]
    [InlineData("walk")]
    [InlineData("jumping-jacks")]
    public void A_clip_that_is_continued_goes_on_as_it_was_going(string action)
    {
        var given = Generator.Generate(Ask(action, 3) with { Start = null }, 0, default);

        var frames = Perform(new([], 9) { Copied = given, Continues = true });

        Assert.Equal(given.Frames, frames[..given.Frames.Length]);
        Assert.InRange(frames.Zip(frames.Skip(1), Furthest).Max(), 0,
            1.5f * given.Frames.Zip(given.Frames.Skip(1), Furthest).Max());
        Assert.Empty(ActionSigns.Missing(action, frames[^(5 * Second)..])
            .Except(["comes on at an angle", "faces the camera", "head up and to the front"]));
    }

    private static Direction Ask(string chain, float seconds, string? model = null) => new(ActionChain.Parse(chain), seconds)
    {
        Start = StartingPoses.Standing,
        Model = model is null ? null : Enum.Parse<MotionModelKind>(model, ignoreCase: true),
    };

    private static Pose[] Perform(Direction direction) => Generator.Generate(direction, 0, default).Frames;

    private static Pose OnTheSpot(Pose pose) => pose with { Root = pose.Root * Vector3.UnitY };

    private static float Furthest(Pose one, Pose other) =>
        Body.Place(one).Zip(Body.Place(other), (a, b) => Vector3.Distance(a.Position, b.Position)).Max();
}
