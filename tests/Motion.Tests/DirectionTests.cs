using Reenact.Body;
using Reenact.Contracts;
using Reenact.Lab;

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
            foreach (var action in ShippedActions.All.Where(action => action.Pack == ShippedActions.BasicModel))
                cases.Add(kind.Word(), action.Name);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(BasicsByModel))]
    public void Each_papers_model_performs_each_basic_action_from_a_seated_start(string model, string action)
    {
        var real = MotionMetrics.JointSpeed(Perform(Ask(action, 6))[Second..]);

        var frames = Perform(Ask(action, 7, model) with { Start = StartingPoses.ByName["seated"] })[^(5 * Second)..];

        Assert.InRange(MotionMetrics.JointSpeed(frames) / real, 0.45f, 1.6f);
        // The fine signs of the fastest two are asked of the action models alone.
        Assert.Empty(ActionSigns.Missing(action, frames).Except(["extends", "lively", "comes on at an angle"]));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_chain_does_each_action_in_its_time_with_no_jolt_between(string? model)
    {
        var frames = Perform(Ask("walk:3,wave:6", 9, model));

        Assert.InRange(Vector3.Distance(frames[Second].Root, frames[2 * Second].Root), 0.8f, 2);
        Assert.Empty(ActionSigns.Missing("wave", frames[^(5 * Second)..]));
        var jerkAtJoin = MotionMetrics.Jerk(frames[(3 * Second - 15)..(3 * Second + 15)]);
        Assert.InRange(jerkAtJoin / MotionMetrics.Jerk(frames[Second..(2 * Second + 10)]), 0, 1.5f);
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
            Assert.Equal(
                Generator.Generate(action, StartingPoses.Standing, 4, 0, default).Frames.SelectMany(Body.ForwardKinematics),
                takes[0].SelectMany(Body.ForwardKinematics));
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
        Assert.InRange(
            frames.Zip(frames.Skip(1), Furthest).Max(), 0, 1.5f * given.Frames.Zip(given.Frames.Skip(1), Furthest).Max());
        Assert.Empty(ActionSigns.Missing(action, frames[^(5 * Second)..])
            .Except(["comes on at an angle", "faces the camera", "head up and to the front"]));
    }

    [Fact]
    public void A_copied_clip_that_loops_in_the_photo_keeps_going_at_its_own_tempo_until_it_returns()
    {
        var options = new JobOptions("", Seconds: 12) { Loop = true, Background = Backgrounds.Photo };

        var frames = Perform(Direction.Of(options, StartingPoses.Standing, Gliding(), null));

        Assert.Equal(9, Vector3.Distance(frames[Second].Root, frames[10 * Second].Root), 0.01f);
        Assert.Equal(StartingPoses.Standing.Rotations, frames[^1].Rotations);
    }

    [Theory]
    [InlineData(3, 0.88f)]
    [InlineData(4.4f, 1.2f)]
    [InlineData(21, 1)]
    public void A_copied_clip_loops_at_the_nearest_tempo_that_fits(float seconds, float tempo)
    {
        var frames = Perform(new([], seconds) { Copied = Gliding(), Loops = true });

        Assert.Equal(tempo, frames[Second].Root.Z - frames[0].Root.Z, 0.01f);
    }

    [Fact]
    public void A_blend_leaves_the_upper_bodys_own_action_alone()
    {
        var plain = Ask("walk", 2, "behavior") with { Upper = "wave" };
        IEnumerable<Quaternion> Elbows(Direction direction) =>
            Perform(direction)[Second..].Select(pose => pose.Rotations[Joint.LeftElbow]);

        Assert.Equal(Elbows(plain), Elbows(plain with { Blend = new("run", 0.5) }));
    }

    [Theory]
    [InlineData(2, Ending.EaseFrames)]
    [InlineData(3, Ending.EaseFrames / 2)]
    public void An_end_pose_is_eased_into_quickly_only_where_the_model_led_up_to_it(float seconds, int frames)
    {
        var clip = Generator.Generate(Ask("wave", seconds, "controllable") with { End = StartingPoses.Standing }, 0, default);

        Assert.Equal(frames, clip.LeadOut!.Held - clip.LeadOut.First);
    }

    [Fact]
    public void Each_candidate_for_a_take_is_previewed_once()
    {
        var previews = 0;
        var choice = new TakeChoice(0, (variation, _) =>
        {
            previews++;
            return [new UnplacedFrame(StartingPoses.Standing, default).Turned(variation.Turn)];
        });

        Assert.Equal(Enumerable.Range(0, 8), Enumerable.Range(0, 8).Select(take => choice.For(take).Take));
        Assert.Equal(1 + 7 * 3, previews);
    }

    /// <summary>Three seconds at a metre a second.</summary>
    private static MotionClip Gliding() => new(
        Body, [.. Enumerable.Range(0, 3 * Second).Select(frame => StartingPoses.Standing.Moved(Vector3.UnitZ * frame / Second))]);

    private static Direction Ask(string chain, float seconds, string? model = null) => new(ActionChain.Parse(chain), seconds)
    {
        Start = StartingPoses.Standing,
        Model = model is null ? null : Enum.Parse<MotionModelKind>(model, ignoreCase: true),
    };

    private static Pose[] Perform(Direction direction) => Generator.Generate(direction, 0, default).Frames;

    private static Pose OnTheSpot(Pose pose) => pose with { Root = pose.Root * Vector3.UnitY };

    private static float Furthest(Pose one, Pose other) =>
        Body.ForwardKinematics(one).Zip(Body.ForwardKinematics(other), (a, b) => Vector3.Distance(a.Position, b.Position)).Max();
}
