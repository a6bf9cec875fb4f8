using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Motion;
using Reenact.Motion.Tests;

namespace Reenact.Deformation.Tests;

public class CameraTests
{
    private const int Width = 360, Height = 640;

    private static readonly Staging InPhoto = new(InPhoto: true);

    [Fact]
    public void A_fixed_camera_stands_still_and_holds_the_whole_walk()
    {
        var frames = Film(Performers.Person(), "walk", new(CameraMove.Fixed));

        Assert.Single(frames.Select(frame => frame.Camera.Position).Distinct());
        Assert.All(frames, frame => Assert.True(IsInView(frame)));
        Assert.All(frames, frame => Assert.InRange(Rows(frame).Max() - Rows(frame).Min(), 0.4f * Height, Height));
    }

    [Fact]
    public void An_orbit_goes_once_round_and_sees_the_back_halfway()
    {
        var frames = Film(Performers.Person(), "wave", new(CameraMove.Orbit));

        var headings = Array.ConvertAll(frames, frame => frame.Camera.Rotation.Heading());
        var steps = headings.Zip(headings[1..], (before, after) => MathF.IEEERemainder(after - before, MathF.Tau)).ToArray();
        Assert.Equal(MathF.Tau, steps.Sum(), 0.15);
        Assert.All(steps, step => Assert.InRange(step, 0, 0.6));
        Assert.InRange(frames[frames.Length / 2].Camera.Position.Z, -6, -3);
        Assert.All(frames, frame => Assert.True(IsInView(frame)));
    }

    [Theory]
    [InlineData("jump", CameraMove.Fixed)]
    [InlineData("walk", CameraMove.Follow)]
    [InlineData("wave", CameraMove.Orbit)]
    internal void No_camera_shows_what_a_half_body_photo_did_not(string action, CameraMove move)
    {
        var avatar = Performers.Person() with { SeenFrom = 0.9f };
        var rig = avatar.Rig;
        var unseen = Enumerable.Range(0, rig.Vertices.Length)
            .Where(vertex => rig.Vertices[vertex].Y < 0.88f && rig.Weights[vertex].JointAt(0) < Joint.LeftCollar).ToArray();

        var frames = Film(avatar, action, new(move));

        Assert.All(frames.Select(Rows), rows => Assert.InRange(unseen.Min(vertex => rows[vertex]), Height - 1, 2 * Height));
        Assert.All(frames, frame => Assert.True(Rows(frame).Min() > 0));
        Assert.InRange(frames.Min(frame => Rows(frame).Min()), 0, 0.5f * Height);
    }

    [Fact]
    public void In_the_photo_a_runner_starts_where_it_has_them_and_stays_in_it()
    {
        var avatar = Performers.Person();

        var frames = Film(avatar, "run", InPhoto);

        var photographed = avatar.PhotoCamera.Project(avatar.Rig.Skin(avatar.PhotoPose));
        Assert.All(
            photographed.Zip(frames[0].Camera.Project(frames[0].Vertices)),
            pair => Assert.InRange(Vector2.Distance(pair.First.AsVector2() / 2, pair.Second.AsVector2()), 0, 0.5f));
        Assert.All(frames, frame => Assert.True(IsInView(frame)));
    }

    [Fact]
    public void Someone_who_stands_up_in_a_tight_photo_keeps_their_head_in_it()
    {
        var avatar = Performers.Person(StartingPoses.ByName["seated"]);
        var camera = avatar.PhotoCamera with { Position = new(0, 0.9f, 3), Rotation = Quaternion.Identity };
        var top = camera.Project(avatar.Rig.Skin(avatar.PhotoPose)).Min(point => point.Y);
        avatar = avatar with { PhotoCamera = camera with { Centre = camera.Centre - new Vector2(0, top - 80) } };

        var last = Film(avatar, "wave", InPhoto)[^1];

        var head = Rows(last).Where((_, vertex) => avatar.Rig.Weights[vertex].JointAt(0) == Joint.Head);
        Assert.InRange(head.Min(), 0, 0.1f * Height);
    }

    [Fact]
    public void A_copied_treadmill_walk_travels_in_the_studio_and_stays_put_in_the_photo()
    {
        var avatar = Performers.Person();
        var walk = avatar.Clip("walk");
        var real = walk.Frames[^1].Root - walk.Frames[walk.LeadInFrames].Root;
        var track = new MotionClip(
            walk.Skeleton, [.. walk.ActionFrames().Select(pose => pose with { Root = pose.Root * Vector3.UnitY })]);
        var clip = LeadIn.JoinCopy(avatar.PhotoPose, track, track.Frames.Length);
        float Travel(bool inPhoto) => Shot.Plan(avatar, clip, clip.Frames.Length, 30, Width, Height, new(null, inPhoto, true))
            .Performance.Frames[^1].Root.Z;

        Assert.InRange(Travel(inPhoto: false) / real.Z, 0.75f, 1.1f);
        Assert.InRange(Travel(inPhoto: true), -0.3f, 0.3f);
    }

    [Theory]
    [InlineData(720, 1280, false)]
    [InlineData(600, 800, false)]
    [InlineData(1920, 600, true)]
    public void A_frame_of_another_shape_crops_the_photo_but_never_the_person(int width, int height, bool hasMargins)
    {
        var avatar = Performers.Person();

        var window = PhotoWindow.For(avatar, width, height);

        var (low, high) = PhotoWindow.PersonIn(avatar);
        Assert.True(window.ToFrame(low) is { X: >= 0, Y: >= 0 } && window.ToFrame(high).Y <= height);
        Assert.Equal(hasMargins, window.Corner.X > 0);
        Assert.Equal(window.Scale.X, window.Scale.Y);
    }

    private static PosedFrame[] Film(Avatar avatar, string action, Staging staging)
    {
        var shot = Shot.Plan(avatar, avatar.Clip(action), 15, 3, Width, Height, staging);
        return [.. Enumerable.Range(0, 15).Select(shot.Frame)];
    }

    private static float[] Rows(PosedFrame frame) => Array.ConvertAll(frame.Camera.Project(frame.Vertices), point => point.Y);

    private static bool IsInView(PosedFrame frame) =>
        frame.Camera.Project(frame.Vertices).All(point => point is { X: >= 0 and <= Width, Y: >= 0 and <= Height, Z: > 1 });
}
