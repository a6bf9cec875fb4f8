using Reenact.Contracts;
using Reenact.Motion;

namespace Reenact.Deformation.Tests;

public class LoopTests
{
    [Theory]
    [InlineData("dance", 30, null)]
    [InlineData("walk", 24, null)]
    [InlineData("clap", 25, "orbit")]
    public void The_frame_after_a_loops_last_is_its_first(string action, int fps, string? camera)
    {
        const int frames = 70;
        var clip = new MotionGenerator().Generate(new([new(action, null)], (float)frames / fps) { Loops = true }, 0, default);

        var shot = Shot.Plan(Performers.Person(), clip, frames, fps, 720, 1280,
            new(camera is null ? null : CameraMove.Orbit, Loops: true));

        Vector3[] Seen(int frame) => shot.Frame(frame) is var posed ? posed.Camera.Project(posed.Vertices) : [];
        Assert.InRange(Seen(0).Zip(Seen(frames), (one, other) => ((one - other) with { Z = 0 }).Length()).Max(), 0, 6);
    }
}
