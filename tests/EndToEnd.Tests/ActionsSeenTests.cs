using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.EndToEnd.Tests;

/// <summary>Our own pose network watches the finished videos. Distances are in lengths of the person's torso.</summary>
public class ActionsSeenTests
{
    private const int Width = 360;
    private const int Height = 640;
    private const int Fps = 10;
    private const int Seconds = 4;

    // The first second eases out of the photo's pose.
    private const int EasingFrames = Fps;

    [Fact]
    public async Task A_wave_raises_one_wrist_and_swings_it() => AssertWave(await WatchAsync(Checkout.SamplePhoto, "wave"));

    [Fact]
    public async Task Jumping_jacks_raise_both_hands_above_the_shoulders_again_and_again() =>
        AssertJumpingJacks(await WatchAsync(Checkout.SamplePhoto, "jumping-jacks"));

    [Fact]
    public async Task A_squat_drops_the_hips() => AssertSquat(await WatchAsync(Checkout.SamplePhoto, "squat"));

    [LongFact(needsReferenceData: true)]
    public async Task Real_people_are_seen_doing_their_actions_too()
    {
        static string Photo(string name) => Path.Combine(Checkout.ReferenceData, "people", "photos", name);

        AssertWave(await WatchAsync(Photo("woman-green-print-dress.jpg"), "wave"));
        AssertJumpingJacks(await WatchAsync(Photo("man-sitting-on-bench.jpg"), "jumping-jacks"));
        AssertSquat(await WatchAsync(Photo("cutout-woman-denim-shirt.png"), "squat"));
    }

    private static void AssertWave(Vector2[][] frames)
    {
        var waving = frames[EasingFrames..];
        // Raised: well above its elbow, and at least as high as the chest.
        double ShareRaised(int wrist) => waving.Average(
            pose => pose[wrist].Y < pose[wrist - 2].Y - 0.1 && pose[wrist].Y < pose[wrist - 4].Y + 0.2 ? 1.0 : 0);
        var hand = ShareRaised(LeftWrist) > ShareRaised(RightWrist) ? LeftWrist : RightWrist;

        Assert.InRange(ShareRaised(hand), 0.7, 1);
        Assert.InRange(ShareRaised(Opposite(hand)), 0, 0.1);
        Assert.InRange(Turns(waving.Select(pose => pose[hand].X - pose[hand - 4].X), leastSwing: 0.08f), 3, int.MaxValue);
    }

    private static void AssertJumpingJacks(Vector2[][] frames)
    {
        var areUp = frames.Select(pose => pose[LeftWrist].Y < pose[LeftShoulder].Y && pose[RightWrist].Y < pose[RightShoulder].Y)
            .ToList();

        Assert.InRange(areUp.Zip(areUp.Skip(1)).Count(step => step is (false, true)), 3, int.MaxValue);
    }

    private static void AssertSquat(Vector2[][] frames)
    {
        var hipHeights = frames.Select(pose => pose[LeftAnkle].Y + pose[RightAnkle].Y - pose[LeftHip].Y - pose[RightHip].Y)
            .ToList();

        Assert.InRange(hipHeights.Min() / hipHeights.Max(), 0, 0.75);
    }

    /// <summary>How often a value turns round after moving at least so far.</summary>
    private static int Turns(IEnumerable<float> values, float leastSwing)
    {
        var (turns, direction, furthest) = (0, 1, float.MinValue);
        foreach (var value in values)
        {
            if ((value - furthest) * direction > 0)
                furthest = value;
            else if ((furthest - value) * direction >= leastSwing)
                (turns, direction, furthest) = (turns + 1, -direction, value);
        }

        return turns;
    }

    /// <returns>[frame][landmark], y down.</returns>
    private static async Task<Vector2[][]> WatchAsync(string photo, string action)
    {
        using var user = new Workspace();
        await user.SucceedAsync("make", photo, "--action", action, "--seconds", $"{Seconds}", "--fps", $"{Fps}", "--size",
            $"{Width}x{Height}", "-o", "v.mp4");
        var frames = await Videos.FramesAsync(user.Folder.PathOf("v.mp4"), Width, Height);
        var estimator = new PoseEstimator();
        PersonDetection? previous = null;
        var seen = frames.Select(frame => previous = estimator.Track(frame, previous)).OfType<PersonDetection>()
            .Select(person => Array.ConvertAll(person.Landmarks, landmark => landmark.Position)).ToList();

        Assert.Equal(Seconds * Fps, frames.Length);
        Assert.InRange((double)seen.Count / frames.Length, 0.98, 1);
        Assert.All(seen.SelectMany(pose => pose), point => Assert.True(point is { X: > 0 and < Width, Y: > 0 and < Height }));
        var torso = seen.Max(
            pose => Vector2.Distance(pose[LeftShoulder] + pose[RightShoulder], pose[LeftHip] + pose[RightHip]) / 2);
        return [.. seen.Select(pose => Array.ConvertAll(pose, point => point / torso))];
    }
}
