using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion.Tests;

public class MotionGeneratorTests
{
    private const int FiveSeconds = 5 * MotionClip.FramesPerSecond;

    private static readonly MotionGenerator Generator = new();
    private static readonly Skeleton Body = StandardBody.Skeleton;

    public static TheoryData<string> Actions => [.. ActionCatalogue.Shipped.Actions.Select(action => action.Name)];

    public static TheoryData<string> Starts => [.. StartingPoses.ByName.Keys];

    [Theory]
    [MemberData(nameof(Actions))]
    public void Every_seed_plainly_performs_the_action(string action) => Assert.All(Enumerable.Range(0, 5), seed =>
    {
        var clip = Generate(action, 6, seed);
        Assert.Empty(ActionSigns.Missing(action, clip.Frames[clip.LeadInFrames..][..FiveSeconds]));
    });

    [Theory]
    [MemberData(nameof(Actions))]
    public void The_action_is_still_plain_at_the_end_of_a_minute(string action) =>
        Assert.Empty(ActionSigns.Missing(action, Generate(action, 60, 0).Frames[^FiveSeconds..]));

    [Theory]
    [MemberData(nameof(Starts))]
    public void A_clip_opens_on_the_photos_pose_and_leaves_it_smoothly_within_a_second(string name)
    {
        var start = StartingPoses.ByName[name];

        var clip = Generator.Generate("wave", start, 6, 0, default);

        Assert.InRange(FurthestJoint(start, clip.Frames[0]), 0, 1e-3f);
        Assert.InRange(clip.LeadInFrames, 15, 30);
        Assert.All(
            clip.Frames.Zip(clip.Frames.Skip(1)), pair => Assert.InRange(FurthestJoint(pair.First, pair.Second), 0, 0.22f));
        Assert.All(clip.Frames, pose => Assert.Equal(0, Body.Clearance(pose), 0.005f));
        Assert.Empty(ActionSigns.Missing("wave", clip.Frames[^FiveSeconds..]));
    }

    [Fact]
    public void A_seed_gives_the_same_motion_on_any_thread_and_at_any_length()
    {
        var longest = Generate("dance", 8, 7).Frames.SelectMany(Body.ForwardKinematics).ToArray();

        var clips = new[] { 0.1f, 1, 3, 8 }.AsParallel().Select(seconds => Generate("dance", seconds, 7)).ToArray();

        Assert.Equal([4, 31, 91, 241], clips.Select(clip => clip.Frames.Length).Order());
        Assert.All(clips, clip =>
            Assert.Equal(longest[..(clip.Frames.Length * Joint.Count)], clip.Frames.SelectMany(Body.ForwardKinematics)));
    }

    [Theory]
    [MemberData(nameof(Actions))]
    public void Other_seeds_give_other_performances(string action)
    {
        var first = Generate(action, 5, 0);

        var apart = ((int[])[1, 2, -1]).Select(seed => first.Frames.Zip(Generate(action, 5, seed).Frames, FurthestJoint).Max())
            .ToList();

        // One with a start may open on the same exemplar.
        Assert.InRange(ActionCatalogue.Shipped.Find(action) is { Pack: ShippedActions.BasicModel } ? apart.Min() : apart.Max(),
            action == "idle" ? 0.03f : action == "wave" ? 0.1f : 0.15f, 100);
    }

    [Fact]
    public void Each_name_and_alias_belongs_to_one_action_and_there_are_thirty_or_more()
    {
        var words = ShippedActions.All.SelectMany(action => action.Aliases.Prepend(action.Name))
            .Select(word => word.Replace("-", "")).ToList();

        Assert.Equal(words, words.Distinct());
        Assert.InRange(ShippedActions.All.Count, 30, 100);
    }

    [Theory]
    [InlineData(0.8f)]
    [InlineData(-0.8f)]
    public void A_walker_leaves_to_the_side_that_they_face(float heading) => Assert.Equal(
        Math.Sign(heading),
        Math.Sign(Generator.Generate("walk", StartingPoses.Standing.Turned(heading), 3, 0, default).Frames[^1].Root.X));

    [Theory]
    [InlineData("punch", 0.8f)]
    [InlineData("squat", -0.8f)]
    public void An_action_is_aimed_to_the_side_that_the_person_looks_to(string action, float heading) =>
        Assert.All(Enumerable.Range(0, 6), seed =>
        {
            var last = Generator.Generate(action, StartingPoses.Standing.Turned(heading), 2, seed, default).Frames[^1];
            Assert.Equal(Math.Sign(heading), Math.Sign(Body.ForwardKinematics(last)[Joint.Head].Rotation.Heading()));
        });

    [Fact]
    public void An_unknown_action_is_bad_input() =>
        Assert.Equal(ErrorCodes.UnknownAction, Assert.Throws<BadInputException>(() => Generate("fly", 1, 0)).Code);

    [Fact]
    public void Generation_can_be_cancelled() =>
        Assert.Throws<OperationCanceledException>(() =>
            Generator.Generate("run", StartingPoses.Standing, 600, 0, new(canceled: true)));

    private static MotionClip Generate(string action, float seconds, int seed) =>
        Generator.Generate(action, StartingPoses.Standing, seconds, seed, default);

    private static float FurthestJoint(Pose one, Pose other) =>
        Body.ForwardKinematics(one).Zip(Body.ForwardKinematics(other), (a, b) => Vector3.Distance(a.Position, b.Position)).Max();
}
