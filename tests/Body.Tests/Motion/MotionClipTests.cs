using CsCheck;
using Reenact.Contracts;

namespace Reenact.Body.Tests;

public class MotionClipTests
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    private static readonly MotionClip Turning = new(Body, [Pose.TPose(Vector3.Zero), Pose.TPose(Vector3.UnitY).Turned(1)], 1);

    [Fact]
    public void A_clip_is_read_back_as_it_was_written()
    {
        var stored = new MemoryStream();
        (Turning with { LeadOut = new(1, 2, Returns: true) }).Write(new(stored));
        stored.Position = 0;

        var read = MotionClip.Read(new(stored));

        Assert.Equal((1, new LeadOut(1, 2, Returns: true)), (read.LeadInFrames, read.LeadOut));
        Assert.Equal(Body.Rest, read.Skeleton.Rest);
        Assert.Equal(Turning.Frames.SelectMany(Body.ForwardKinematics), read.Frames.SelectMany(Body.ForwardKinematics));
    }

    [Fact]
    public void A_clip_of_version_1_opens_whole_and_has_no_lead_out()
    {
        var stored = new MemoryStream();
        var writer = new BinaryWriter(stored);
        writer.WriteHeader("motion", 1);
        writer.WriteArray<Vector3>(Body.Rest);
        writer.Write(1);
        writer.WriteArray<Vector3>([.. Turning.Frames.Select(frame => frame.Root)]);
        writer.WriteArray<Quaternion>([.. Turning.Frames.SelectMany(frame => frame.Rotations)]);
        stored.Position = 0;

        var read = MotionClip.Read(new(stored));

        Assert.Equal((1, null), (read.LeadInFrames, read.LeadOut));
        Assert.Equal(Turning.Frames.SelectMany(Body.ForwardKinematics), read.Frames.SelectMany(Body.ForwardKinematics));
    }

    [Theory]
    [InlineData(1 / 120.0, 0.25f)]
    [InlineData(9, 1)]
    public void Between_frames_a_clip_is_slerped_and_past_its_end_it_holds(double seconds, float share)
    {
        Assert.Equal(share, Turning.At(seconds).Root.Y, 1e-4f);
        Assert.Equal(share, Turning.At(seconds).Rotations[Joint.Pelvis].Heading(), 1e-4f);
    }

    [Fact]
    public void Mirroring_a_pose_reflects_every_joint()
    {
        var rotation = Gen.Float[-2, 2].Array[3].Select(turn => Rotations.FromAxisAngle(new(turn)));
        rotation.Array[Joint.Count].Seeded().Sample(
            rotations =>
            {
                var pose = new Pose(new(0.3f, 1, 2), rotations);
                var (plain, mirrored) = (Body.ForwardKinematics(pose), Body.ForwardKinematics(pose.Mirrored()));
                return Enumerable.Range(0, Joint.Count).All(joint => Vector3.Distance(
                    plain[joint].Position * new Vector3(-1, 1, 1), mirrored[Joint.Opposites[joint]].Position) < 1e-4f);
            });
    }

    [Theory]
    [InlineData(-0.05f, true, 0)]
    [InlineData(0.015f, true, 0)]
    [InlineData(0.3f, true, 0.3f)]
    [InlineData(0.3f, false, 0)]
    public void Grounding_ends_sinking_and_hovering_but_not_a_jump(float height, bool mayFly, float expected) => Assert.Equal(
        expected, Body.Clearance(Body.Grounded(Pose.TPose(Body.Rest[Joint.Pelvis] + height * Vector3.UnitY), mayFly)), 1e-5f);

    [Fact]
    public void An_envelope_is_nowhere_below_its_values() => Gen.Float[0, 1].Array[1, 40].Seeded().Sample(
        values => TemporalFilters.Envelope(values, 2).Zip(values).All(pair => pair.First >= pair.Second - 1e-5f));
}
