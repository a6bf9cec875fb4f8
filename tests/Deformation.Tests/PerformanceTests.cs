using CsCheck;
using Reenact.Body;
using Reenact.Motion;
using Reenact.Motion.Tests;

namespace Reenact.Deformation.Tests;

public class PerformanceTests
{
    public static TheoryData<string> Actions => [.. ActionCatalogue.Shipped.Actions.Select(action => action.Name)];

    public static TheoryData<string> Starts => [.. StartingPoses.ByName.Keys];

    [Theory]
    [MemberData(nameof(Starts))]
    public void The_first_frame_is_the_photos_pose_and_nothing_sinks_on_the_way_out_of_it(string start)
    {
        var avatar = Performers.Person(StartingPoses.ByName[start], size: 0.8f);

        var shot = avatar.Doing("squat");

        Assert.InRange(avatar.Rig.Skin(avatar.PhotoPose).Zip(shot.Frame(0).Vertices, Vector3.Distance).Max(), 0, 0.002f);
        Assert.All(shot.Performance.Frames[..40], pose => Assert.InRange(Lowest(avatar, pose), -0.005f, 0.04f));
    }

    [Theory]
    [MemberData(nameof(Actions))]
    public void Soles_neither_sink_nor_hover_and_leaps_still_fly(string action)
    {
        var avatar = Performers.Person(size: 1.1f);

        // Only some basketball shots are jump shots.
        var shot = avatar.Doing(action, seed: action == "basketball-shot" ? 2 : 0);

        var heights = shot.Performance.ActionFrames().Select(pose => Lowest(avatar, pose)).Order().ToArray();
        // Fingertips that reach for the toes may graze the floor.
        Assert.InRange(heights[0], action == "toe-touch" ? -0.01f : -0.005f, 0.005f);
        if (ActionCatalogue.Shipped.Find(action)!.Leaps)
            Assert.InRange(heights[^1], action == "jump" ? 0.15f : 0.02f, 0.7f);
        else
            Assert.InRange(heights[heights.Length * 9 / 10], -0.005f, 0.01f);
    }

    [Theory]
    [MemberData(nameof(Actions))]
    public void A_foot_on_the_floor_does_not_slide(string action)
    {
        var avatar = Performers.Person(size: 0.85f);
        var skeleton = avatar.Rig.Skeleton;

        var frames = avatar.Doing(action).Performance.ActionFrames().Select(skeleton.ForwardKinematics).ToArray();

        var slips = (
            from pair in frames.Zip(frames.Skip(1))
            from leg in Leg.Both
            where Math.Max(
                skeleton.SoleHeight(leg, pair.First[leg.Ankle]), skeleton.SoleHeight(leg, pair.Second[leg.Ankle])) < 0.005f
            select skeleton.Slip(leg, pair.First[leg.Ankle], pair.Second[leg.Ankle]).Length()).Order().ToArray();
        Assert.InRange(slips[slips.Length * 9 / 10], 0, 0.002f);
    }

    [Theory]
    [InlineData("wave")]
    [InlineData("walk")]
    public void A_broad_persons_hands_stay_outside_their_hips(string action)
    {
        var avatar = Performers.Person(girth: 1.5f);
        var clip = avatar.Clip(action);

        var plain = new MotionClip(avatar.Rig.Skeleton, Retargeter.Retarget(clip, avatar), clip.LeadInFrames);

        Assert.InRange(DeepestHand(avatar, plain), 0.03f, 1);
        Assert.InRange(DeepestHand(avatar, avatar.Doing(action).Performance), 0, 0.01f);
    }

    [Theory]
    [InlineData(0.5f, 0.35f)]
    [InlineData(-1.5f, -0.95f)]
    [InlineData(3, 0)]
    public void Part_of_the_photos_head_turn_is_kept_unless_the_face_was_unseen(float inPhoto, float kept)
    {
        var avatar = Performers.Person(StartingPoses.Standing.Turned(inPhoto));

        var heads = avatar.Doing("wave").Performance.ActionFrames()
            .Select(pose => avatar.Rig.Skeleton.ForwardKinematics(pose)[Joint.Head].Rotation);

        Assert.Equal(kept, heads.Mean().Heading(), 0.06f);
    }

    [Fact]
    public void Two_bone_IK_reaches_any_target_within_the_legs_length_with_the_knee_bent_forwards()
    {
        var (skeleton, leg) = (Performers.Person().Rig.Skeleton, Leg.Both[0]);
        Gen.Select(Gen.Float[-0.25f, 0.25f], Gen.Float[0.1f, 0.4f], Gen.Float[-0.25f, 0.25f]).Seeded().Sample(
            (x, y, z) =>
            {
                var pose = Pose.TPose(skeleton.Rest[Joint.Pelvis]);
                var target = skeleton.Rest[leg.Ankle] + new Vector3(x, y, z);
                TwoBoneIk.Solve(skeleton, pose, leg, new(Quaternion.Identity, target));
                return Vector3.Distance(skeleton.ForwardKinematics(pose)[leg.Ankle].Position, target) < 1e-3f &&
                    pose.Rotations[leg.Knee].X > 0;
            });
    }

    private static float Lowest(Avatar avatar, Pose pose) => avatar.Rig.Skin(pose).Min(vertex => vertex.Y);

    /// <summary>How far the knuckles get behind the nearest skin of the hips, judged on the posed mesh itself.</summary>
    private static float DeepestHand(Avatar avatar, MotionClip clip) =>
        clip.ActionFrames().Where((_, frame) => frame % 5 == 0).Max(pose =>
        {
            var world = avatar.Rig.Skeleton.ForwardKinematics(pose);
            var skin = avatar.Rig.Skin(pose)
                .Where((_, vertex) => avatar.Rig.Weights[vertex].JointAt(0) <= Joint.Spine1).ToArray();
            return Arm.Both.Max(arm =>
            {
                var hand = world[arm.Fingers].Position;
                var outwards = Vector3.Normalize((hand - pose.Root) with { Y = 0 });
                var aside = Vector3.Cross(outwards, Vector3.UnitY);
                return skin.Select(point => point - hand)
                    .Where(offset => Math.Abs(offset.Y) < 0.03f && Math.Abs(Vector3.Dot(offset, aside)) < 0.03f)
                    .Select(offset => Vector3.Dot(offset, outwards)).Append(0).Max();
            });
        });
}
