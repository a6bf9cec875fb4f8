using Reenact.Body;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction.Tests;

public class TrackingCurveTests
{
    private const int Fps = 30;

    [Fact]
    public void The_bilateral_filter_removes_jitter_and_keeps_a_fast_swing()
    {
        var random = new Random(1);
        float Swing(int frame) => MathF.Sin(frame * MathF.Tau * 1.5f / Fps);
        float[] Smoothed(Func<int, float> angle) =>
            Angles(BilateralPoseFilter.Apply(AccelerationLimiter.Apply(Arm(60, angle), Fps), StandardBody.Skeleton, Fps));

        Assert.InRange(Smoothed(_ => 0.04f * (random.NextSingle() - 0.5f))[5..^5].Average(Math.Abs), 0, 0.005f);
        Assert.InRange(Smoothed(Swing).Max(), 0.92f, 1);
    }

    [Fact]
    public void A_leap_that_no_arm_could_make_is_spread_over_several_frames()
    {
        var angles = Angles(AccelerationLimiter.Apply(Arm(40, frame => frame < 20 ? 0 : 2), Fps));

        Assert.InRange(angles.Zip(angles[1..], (before, after) => after - before).Max(), 0.2f, 0.7f);
        Assert.Equal((0, 2), (Math.Round(angles[10], 2), Math.Round(angles[30], 2)));
    }

    [Fact]
    public void Five_frames_a_second_become_a_Catmull_Rom_spline_through_them()
    {
        var angles = Angles(CatmullRomResampling.Apply(Arm(11, frame => MathF.Sin(frame * 0.6f)), 5));

        Assert.Equal(61, angles.Length);
        Assert.All(Enumerable.Range(6, 48), frame => Assert.Equal(MathF.Sin(frame * 0.1f), angles[frame], 0.01));
    }

    [Fact]
    public void A_back_that_is_taken_for_a_front_is_turned_round_again_until_the_network_insists()
    {
        var filter = new LeftRightFilter(Fps);
        bool FacesAway(int frame, float heading) => filter.Correct(frame, Detection(heading)) is var kept
            && kept[LeftShoulder].World.X < kept[RightShoulder].World.X;

        Assert.All(Enumerable.Range(0, 11), step => Assert.Equal(step > 5, FacesAway(3 * step, 0.3f * step)));
        Assert.True(FacesAway(33, heading: 0.1f));
        Assert.True(FacesAway(36, heading: 3));
        Assert.False(Enumerable.Range(13, 10).Select(step => FacesAway(3 * step, heading: 0.1f)).ToArray()[^1]);
    }

    private static PersonDetection Detection(float heading)
    {
        var left = new Vector3(MathF.Cos(heading), 0, MathF.Sin(heading)) * 0.15f;
        var landmarks = Enumerable.Range(0, Count).Select(point => point % 2 == 1 ? left : -left)
            .Select(world => new Landmark(world.AsVector2() * 100, 1, world));
        return new([.. landmarks], 1, 1, new(Vector2.Zero, new(0, -110)), []);
    }

    private static Pose[] Arm(int frames, Func<int, float> angle) =>
    [
        .. Enumerable.Range(0, frames).Select(frame =>
        {
            var pose = Pose.TPose(new(0, 0, -4));
            pose.Rotations[Joint.LeftShoulder] = Rotations.AboutY(angle(frame));
            return pose;
        }),
    ];

    private static float[] Angles(Pose[] poses) => Array.ConvertAll(poses, pose => pose.Rotations[Joint.LeftShoulder].Heading());
}
