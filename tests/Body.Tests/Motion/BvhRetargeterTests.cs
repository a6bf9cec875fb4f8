using System.Text;
using CsCheck;
using Reenact.Contracts;

namespace Reenact.Body.Tests;

public class BvhRetargeterTests
{
    private static readonly Skeleton Body = StandardBody.Skeleton;

    [Theory]
    [InlineData(true, false, false, 100, 30)]
    [InlineData(false, false, false, 1, 120)]
    [InlineData(true, true, false, 39.37f, 24)]
    [InlineData(true, false, true, 100, 60)]
    [InlineData(false, true, true, 1000, 100)]
    public void One_motion_comes_back_the_same_from_any_exporter(bool named, bool zUp, bool ownAxes, float unit, int fps) =>
        Assert.All(Enumerable.Range(0, 4), seed =>
        {
            var file = new Exporter(seed)
            {
                HasNames = named,
                IsZUp = zUp,
                HasOwnAxes = ownAxes,
                UnitsPerMetre = unit,
                Fps = fps
            }.Export();

            var clip = BvhRetargeter.Retarget(file, "made.bvh", 10);

            Assert.Equal(60, clip.Frames.Length);
            Assert.All(clip.Frames[..57].Index(), frame => Assert.InRange(
                Body.ForwardKinematics(frame.Item).Zip(
                    Body.ForwardKinematics(Exporter.At(frame.Index / 30f)),
                    (ours, theirs) => Vector3.Distance(ours.Position, theirs.Position)).Max(),
                0, ownAxes ? 0.07f : 0.02f));
        });

    [Fact]
    public void Any_rotation_is_written_as_Euler_angles_that_give_it_back() =>
        Gen.Select(Gen.Float[-3, 3], Gen.Float[-3, 3], Gen.Float[-3, 3], Gen.Bool).Seeded().Sample(
            (x, y, z, locked) =>
            {
                var turn = locked ? Quaternion.CreateFromYawPitchRoll(x, MathF.PI / 2, z) : Rotations.FromAxisAngle(new(x, y, z));
                var pose = Pose.TPose(Vector3.UnitY);
                pose.Rotations[Joint.LeftShoulder] = turn;
                using var bytes = new MemoryStream();
                BvhWriter.Write(bytes, new(Body, [pose]), 1, 30);
                var file = BvhReader.Read(new MemoryStream(bytes.ToArray()), "a.bvh");
                var read = file.ForwardKinematics(0)[file.IndexOf("left_shoulder")].Rotation;
                return Math.Abs(Quaternion.Dot(read, turn)) > 0.99999f;
            });

    [Fact]
    public void A_reference_pose_in_the_first_frame_is_not_played()
    {
        var file = new Exporter(0).Export();

        var clip = BvhRetargeter.Retarget(file with { Frames = [new float[file.Frames[0].Length], .. file.Frames] }, "a.bvh", 10);

        Assert.Equal(Exporter.At(0).Root.Y, clip.Frames[0].Root.Y, 0.01f);
        Assert.Equal(60, clip.Frames.Length);
    }

    [Fact]
    public void A_skeleton_that_is_no_person_is_refused()
    {
        var file = new Exporter(0).Export();

        var refusal = Assert.Throws<BadInputException>(() =>
            BvhRetargeter.Seconds(file with { Joints = [.. file.Joints.Take(9)] }, "legs.bvh"));

        Assert.Contains("legs.bvh does not have two legs, two arms and a head", refusal.Message);
    }

    [Fact]
    public void Comments_and_blank_lines_before_the_hierarchy_change_nothing()
    {
        var commented = Encoding.UTF8.GetBytes($"\r\n# exported today\r\n\r\n{Exporter.AsString(3)}");

        Assert.True(MotionFile.IsBvh(commented, "motion"));
        Assert.Equal(
            Body.ForwardKinematics(MotionFile.LastPose(Exporter.Text(3), "a")),
            Body.ForwardKinematics(MotionFile.LastPose(commented, "b")));
    }

    [Fact]
    public Task A_damaged_file_is_played_or_refused() => Mutations.AreReadOrRefusedAsync(
        Exporter.Text(3),
        bytes =>
        {
            try
            {
                BvhRetargeter.Retarget(BvhReader.Read(new MemoryStream(bytes), "a.bvh"), "a.bvh", 1);
            }
            catch (BadInputException refusal)
            {
                throw new InvalidDataException(refusal.Message);
            }
        },
        trials: 1500, mostBytes: 20 << 20);

    [ReferenceDataTheory]
    [InlineData("3dsmax-biped")]
    [InlineData("bandai-namco")]
    [InlineData("biovision")]
    [InlineData("fair-zup")]
    [InlineData("mixamo")]
    [InlineData("momask")]
    [InlineData("poser-secondlife")]
    [InlineData("rokoko")]
    [InlineData("smpl")]
    [InlineData("xsens")]
    public void Real_exporters_files_stand_upright_with_limbs_that_bend_the_right_way_even_without_their_names(string name)
    {
        var file = BvhReader.Read(Path.Combine(Checkout.ReferenceData, "bvh-dialects", $"{name}.bvh"));
        var nameless = file with { Joints = [.. file.Joints.Select((joint, index) => joint with { Name = $"b{index}" })] };

        var clip = BvhRetargeter.Retarget(file, name, 60);

        Assert.Equal(file.Frames.Count * file.FrameSeconds * 30, clip.Frames.Length, 2.5);
        Assert.InRange(Body.ForwardKinematics(clip.Frames[0])[Joint.Head].Position.Y, 1.3f, 1.75f);
        Assert.InRange(clip.Frames.Average(Body.Lowest), -0.03f, 0.1f);
        Assert.All(clip.Frames, pose =>
        {
            Assert.All(Leg.Both, leg => Assert.InRange(Vector3.Transform(-Vector3.UnitY, pose.Rotations[leg.Knee]).Z, -1, 0.3f));
            Assert.All(Arm.Both, arm =>
                Assert.InRange(Vector3.Transform(Vector3.UnitX * arm.Side, pose.Rotations[arm.Elbow]).Z, -0.45f, 1));
        });
        var (known, found) = (Anatomy.Find(new(file))!, Anatomy.Find(new(nameless))!);
        static (int, int, int)[] Limbs(Anatomy body) =>
            [.. body.Legs.Concat(body.Arms).Select(limb => (limb.Upper, limb.Middle, limb.End))];
        Assert.Equal(Limbs(known), Limbs(found));
    }
}
