using Reenact.Body;
using Reenact.Graphics;
using Reenact.Motion.Tests;

namespace Reenact.Deformation.Tests;

public class FramingTests
{
    [Theory]
    [InlineData("wave", 720, 1280)]
    [InlineData("jumping-jacks", 720, 1280)]
    [InlineData("jump", 1920, 1080)]
    [InlineData("run", 512, 512)]
    [InlineData("walk", 200, 1600)]
    [InlineData("dance", 3840, 400)]
    public void The_whole_body_is_always_in_view_and_fills_one_dimension(string action, int width, int height)
    {
        var shot = Performers.Person(StartingPoses.ByName["leaping"]).Doing(action, width, height);

        var boxes = Enumerable.Range(0, Performers.Frames).Select(index => Box(shot.Frame(index))).ToArray();

        Assert.All(boxes, box => Assert.True(box.Low is { X: > 0.01f, Y: > 0.01f } && box.High is { X: < 0.99f, Y: < 0.99f }));
        var used = boxes[^60..].Select(box => box.High).Aggregate(Vector2.Max) -
            boxes[^60..].Select(box => box.Low).Aggregate(Vector2.Min);
        Assert.InRange(Math.Max(used.X, used.Y), 0.7f, 1);
    }

    [Fact]
    public void A_wide_photo_pose_does_not_leave_the_person_small()
    {
        var shot = Performers.Person(StartingPoses.ByName["arms out"]).Doing("wave");

        var (first, later) = (Box(shot.Frame(0)), Box(shot.Frame(60)));

        Assert.InRange(first.High.Y - first.Low.Y, 0, 0.6f);
        Assert.InRange(later.High.Y - later.Low.Y, 0.72f, 1);
        Assert.InRange(later.High.Y, 0.85f, 0.94f);
        Assert.Equal(shot.Frame(70).Camera, shot.Frame(149).Camera);
    }

    [Fact]
    public void The_camera_follows_a_runner_smoothly_to_the_last_frame()
    {
        var shot = Performers.Person().Doing("run");

        var places = Enumerable.Range(45, 105).Select(index => shot.Frame(index).Camera.Position).ToArray();

        var steps = places.Zip(places.Skip(1), (before, after) => after - before).ToArray();
        Assert.All(steps, step => Assert.InRange(step.Z, 0.05f, 0.15f));
        Assert.All(steps.Zip(steps.Skip(1), Vector3.Distance), change => Assert.InRange(change, 0, 0.002f));
    }

    [Theory]
    [InlineData(24)]
    [InlineData(120)]
    public void Any_frame_rate_shows_the_same_pose_at_the_same_time(int fps)
    {
        var avatar = Performers.Person();

        var shot = Shot.Plan(avatar, avatar.Clip("punch"), 5 * fps, fps, 720, 1280);

        Assert.Equal(avatar.Doing("punch").Frame(60).Vertices, shot.Frame(2 * fps).Vertices);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void A_clip_that_ends_inside_the_lead_in_is_framed_too(int frames)
    {
        var avatar = Performers.Person();
        var clip = avatar.Clip("run");

        var box = Box(Shot.Plan(avatar, clip with { Frames = clip.Frames[..frames] }, frames, 30, 720, 1280).Frame(frames - 1));

        Assert.InRange(box.High.Y - box.Low.Y, 0.7f, 0.95f);
    }

    [Fact]
    public void Kilometres_from_the_start_a_mesh_is_still_given_near_the_origin_and_in_view()
    {
        var avatar = Performers.Person();
        var clip = avatar.Clip("run");
        var far = new MotionClip(clip.Skeleton, [.. clip.ActionFrames().Select(pose => pose.Moved(new(900, 0, 2000)))]);

        var frame = Shot.Plan(avatar, far, 100, 30, 720, 1280).Frame(50);

        Assert.InRange(frame.Vertices.Max(vertex => vertex.Length()), 0, 50);
        Assert.InRange(Box(frame).High.Y - Box(frame).Low.Y, 0.65f, 0.95f);
    }

    /// <summary>The mesh's bounds, as shares of the picture.</summary>
    private static (Vector2 Low, Vector2 High) Box(PosedFrame frame)
    {
        var size = new Vector2(frame.Camera.Width, frame.Camera.Height);
        var points = Array.ConvertAll(frame.Vertices, vertex => frame.Camera.Project(vertex).AsVector2() / size);
        return (points.Aggregate(Vector2.Min), points.Aggregate(Vector2.Max));
    }
}
