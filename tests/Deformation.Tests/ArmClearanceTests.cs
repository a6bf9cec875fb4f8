using Reenact.Body;
using Reenact.Graphics;
using Xunit.Abstractions;

namespace Reenact.Deformation.Tests;

public class ArmClearanceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("walk", false)]
    [InlineData("run", false)]
    [InlineData("walk", true)]
    [InlineData("jumping-jacks", true)]
    public void Hands_and_forearms_stay_outside_a_broad_body_and_a_wide_skirt(string action, bool inSkirt)
    {
        var avatar = inSkirt ? Performers.Person(girth: 1.2f).InSkirt(length: 0.6f, flare: 0.3f) : Performers.Person(girth: 1.5f);
        var clip = avatar.Clip(action);

        var plain = Deepest(avatar, new(avatar.Rig.Skeleton, Retargeter.Retarget(clip, avatar), clip.LeadInFrames));
        var cleared = Deepest(avatar, avatar.Doing(action).Performance);

        output.WriteLine($"{action}, skirt {inSkirt}: {plain * 100:F1} cm deep as captured, {cleared * 100:F1} cm when cleared");
        Assert.InRange(plain, 0.025f, 1);
        Assert.InRange(cleared, 0, 0.015f);
    }

    [Fact]
    public void Hands_stay_outside_raised_thighs()
    {
        var avatar = Performers.Person(girth: 1.2f);
        var clip = new MotionClip(avatar.Rig.Skeleton, [avatar.Posed("knees up to the hands")]);
        var plain = Deepest(avatar, clip);

        ArmClearance.Apply(clip.Frames, clip, avatar);

        output.WriteLine($"Raised thighs: {plain * 100:F1} cm deep as posed, {Deepest(avatar, clip) * 100:F1} cm when cleared");
        Assert.InRange(plain, 0.025f, 1);
        Assert.InRange(Deepest(avatar, clip), 0, 0.01f);
    }

    /// <summary>How far skin from the elbows down gets behind the nearest point of the trunk, legs or skirt.</summary>
    private static float Deepest(Avatar avatar, MotionClip performance)
    {
        var (deformer, weights) = (new Deformer(avatar), avatar.Rig.Weights);
        var all = Enumerable.Range(0, weights.Length).ToArray();
        var arms = Array.FindAll(all, vertex => weights[vertex].JointAt(0) >= Joint.LeftElbow && vertex % 6 == 0);
        var trunk = Array.FindAll(all, vertex => weights[vertex].JointAt(0) <= Joint.Spine3);
        return Enumerable.Range(0, 8).Select(step => performance.LeadInFrames + 11 * step).Max(frame =>
        {
            var posed = deformer.At(performance, frame / 30.0, default);
            var normals = Normals.Of(posed, avatar.Surface.Triangles);
            return arms.Max(vertex =>
            {
                var nearest = trunk.MinBy(other => Vector3.DistanceSquared(posed[other], posed[vertex]));
                var offset = posed[nearest] - posed[vertex];
                // Beside a crease or an edge, the nearest point does not tell inside from outside.
                return Vector3.Dot(offset, normals[nearest]) is var depth && depth > 0.7f * offset.Length() ? depth : 0;
            });
        });
    }
}
