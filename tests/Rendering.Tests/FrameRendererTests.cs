using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering.Tests;

public class FrameRendererTests
{
    private static readonly BodyModel Model = BodyModel.Installed;
    private static readonly Camera View = Camera.LookingAt(new(0, 1.3f, 4), new(0, 0.9f, 0), 600, 240, 400);
    private static readonly FrameRenderer Renderer = new(Mannequin.In(new(200, 40, 40, 255), View));

    [Fact]
    public void The_person_is_opaque_and_the_floor_beside_them_is_clear()
    {
        var layer = Renderer.Render(Standing(Vector3.Zero));

        Assert.True(At(layer, new(0, 1.2f, 0)) is { A: 255, R: > 180, G: < 45 });
        Assert.Equal(0, At(layer, new(0.6f, 1.6f, 0)).A);
    }

    [Fact]
    public void The_shadow_is_black_and_fades_as_the_feet_leave_the_floor()
    {
        var besideToe = Model.Template[Model[Marker.LeftToe]] with { Y = 0 } + new Vector3(0.06f, 0, 0);

        var (planted, lifted) = (
            At(Renderer.Render(Standing(Vector3.Zero)), besideToe),
            At(Renderer.Render(Standing(new(0, 0.4f, 0))), besideToe));

        Assert.True(planted is { R: 0, G: 0, B: 0, A: > 30 and < 200 });
        Assert.InRange(lifted.A, 3, planted.A * 0.6f);
    }

    [Fact]
    public void A_person_at_or_past_the_edge_gives_a_layer_inside_the_frame()
    {
        var (cut, gone) = (Renderer.Render(Standing(new(0.8f, 0, 0))), Renderer.Render(Standing(new(9, 0, 0))));

        Assert.Equal(View.Width, cut.Left + cut.Picture.Width);
        Assert.Empty(gone.Picture.Pixels);
    }

    [Fact]
    public void Frames_drawn_in_parallel_equal_those_drawn_one_at_a_time()
    {
        var frames = Enumerable.Range(0, 6).Select(frame => Standing(new(0.03f * frame, 0, 0))).ToArray();

        Assert.Equal(
            frames.Select(frame => Renderer.Render(frame).Picture.Pixels),
            Renderer.Render(frames, 30, default)
                .Select(layer => layer.Picture.Pixels[..(layer.Picture.Width * layer.Picture.Height)]).ToList());
    }

    [Fact]
    public void The_shadow_falls_away_from_the_key_light()
    {
        var (layer, light) = (Renderer.Render(Standing(Vector3.Zero)), KeyLight.Studio.Towards(View));
        var knees = -light with { Y = 0 } * (0.7f / light.Y);

        Assert.True(At(layer, knees) is { R: 0, A: > 15 });
        Assert.InRange(At(layer, knees with { X = -knees.X }).A, 0, At(layer, knees).A / 2);
    }

    [Fact]
    public void A_fast_hand_gets_motion_blur_and_the_face_does_not()
    {
        var rig = Model.Rig([]);
        var frames = Enumerable.Range(0, 2).Select(frame =>
        {
            var pose = rig.BindPose with { Rotations = [.. rig.BindPose.Rotations] };
            pose.Rotations[Joint.LeftShoulder] *= Quaternion.CreateFromAxisAngle(Vector3.UnitZ, 0.2f * frame);
            return new PosedFrame(rig.Skin(pose), View.Scaled(3) with { Centre = View.Centre * 3 - new Vector2(100, 0) });
        }).ToArray();
        int Soft(Layer layer, Marker around) => frames[1].Camera.Project(frames[1].Vertices[Model[around]]) is var at
            ? (from y in Enumerable.Range((int)at.Y - 50 - layer.Top, 100)
               from x in Enumerable.Range((int)at.X - 50 - layer.Left, 100)
               where x < layer.Picture.Width && y >= 0
               select layer.Picture[x, y]).Count(pixel => pixel.A is > 0 and < 255) : 0;

        var still = Renderer.Render(frames[1]);
        var (hand, face) = Renderer.Render(frames, 30, default)
            .Select(layer => (Soft(layer, Marker.LeftIndexKnuckle), Soft(layer, Marker.Nose))).ToList()[1];

        Assert.InRange(hand, 2 * Soft(still, Marker.LeftIndexKnuckle), 10_000);
        Assert.Equal(Soft(still, Marker.Nose), face);
    }

    private static PosedFrame Standing(Vector3 offset) => new(Array.ConvertAll(Model.Template, vertex => vertex + offset), View);

    private static SixLabors.ImageSharp.PixelFormats.Rgba32 At(Layer layer, Vector3 point)
    {
        var (x, y) = ((int)View.Project(point).X - layer.Left, (int)View.Project(point).Y - layer.Top);
        return x >= 0 && x < layer.Picture.Width ? layer.Picture[x, y] : default;
    }
}
