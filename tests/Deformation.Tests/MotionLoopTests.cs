using Reenact.Body;
using Reenact.Contracts;
using Reenact.Motion;
using Reenact.Motion.Tests;

namespace Reenact.Deformation.Tests;

public class MotionLoopTests
{
    private static readonly MotionGenerator Generator = new();

    [Theory]
    [InlineData("dance", 30, null)]
    [InlineData("walk", 24, null)]
    [InlineData("clap", 25, "orbit")]
    public void The_frame_after_a_loops_last_is_its_first(string action, int fps, string? camera)
    {
        const int frames = 70;
        var clip = Generator.Generate(new([new(action, null)], (float)frames / fps) { Loops = true }, 0, default);

        var shot = Shot.Plan(
            Performers.Person(), clip, frames, fps, 720, 1280, new(camera is null ? null : CameraMove.Orbit, Loops: true));

        Assert.InRange(PixelsApart(shot, 0, frames), 0, 6);
    }

    [Theory]
    [InlineData("standing", "dance", false)]
    [InlineData("standing", "walk", false)]
    [InlineData("standing", "walk", true)]
    [InlineData("seated", "wave", false)]
    public void A_loop_in_the_photo_ends_on_its_first_frame(string pose, string action, bool isCopied)
    {
        var avatar = Performers.Person(LookingAside(pose));
        var camera = avatar.PhotoCamera with { Position = new(0, 0.9f, 3), Rotation = Quaternion.Identity };
        // So tight that someone who stands up has to move back.
        var top = camera.Project(avatar.Rig.Skin(avatar.PhotoPose)).Min(point => point.Y);
        avatar = avatar with { PhotoCamera = camera with { Centre = camera.Centre - new Vector2(0, top - 80) } };
        var copied = isCopied ? Generator.Generate(new([new(action, null)], 2), 0, default) : null;
        var options = new JobOptions(isCopied ? "" : action, Seconds: 4) { Loop = true, Background = Backgrounds.Photo };
        var clip = Generator.Generate(Direction.Of(options, avatar.PhotoPose, copied, null), 0, default);

        var shot = Shot.Plan(avatar, clip, 120, 30, 720, 1280, new(InPhoto: true, IsCopied: isCopied));

        Assert.InRange(PixelsApart(shot, 0, 119), 0, 1);
    }

    [Fact]
    public void The_head_of_an_end_pose_is_not_turned_like_the_photos()
    {
        var (avatar, end) = (Performers.Person(LookingAside("standing")), StartingPoses.ByName["arms out"]);
        var clip = Generator.Generate(new([new("wave", null)], 3) { Start = avatar.PhotoPose, End = end }, 0, default);

        var last = Shot.Perform(avatar, clip, default, loop: null).Frames[^1];

        Assert.Equal(0, avatar.Rig.Skeleton.ForwardKinematics(last)[Joint.Head].Rotation.Heading(), 1e-3f);
    }

    private static Pose LookingAside(string name)
    {
        var pose = StartingPoses.ByName[name];
        pose.Rotations[Joint.Head] = Rotations.AboutY(0.7f);
        return pose;
    }

    private static float PixelsApart(Shot shot, int first, int second)
    {
        var (one, other) = (shot.Frame(first), shot.Frame(second));
        return one.Camera.Project(one.Vertices)
            .Zip(other.Camera.Project(other.Vertices), (ours, theirs) => (ours - theirs).AsVector2().Length()).Max();
    }
}
