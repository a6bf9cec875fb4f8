using Reenact.Contracts;

namespace Reenact.Encoding.Tests;

public class DissolveTests
{
    [Theory]
    [InlineData(true, 180, 200)]
    [InlineData(false, 0, 0)]
    public void A_video_opens_on_the_photo_and_only_a_loop_fades_back_into_it(bool loops, int least, int most)
    {
        var options = new JobOptions("wave") { Seconds = 3, Width = 2, Height = 2, Background = Backgrounds.Photo, Loop = loops };
        var (plan, levels) = (ChunkPlan.For(options), new List<int>());
        for (var chunk = 0; chunk < plan.ChunkCount; chunk++)
        {
            var dissolve = new Dissolve(options, chunk);
            foreach (var frame in Enumerable.Range(0, plan.FramesIn(chunk)).Select(_ => new byte[1]))
            {
                dissolve.Apply(frame, [200], alpha => alpha[0, 0] = 255);
                levels.Add(frame[0]);
            }
        }

        Assert.Equal(200, levels[0]);
        Assert.All(levels[8..85], level => Assert.Equal(0, level));
        Assert.InRange(levels[^1], least, most);
    }
}
