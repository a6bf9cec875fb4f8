using System.Text;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;

namespace Reenact.Motion.Tests;

public sealed class TrainingTests : IDisposable
{
    private static readonly string Corpus = Path.Combine(Checkout.ReferenceData, "mocap");
    private static readonly Skeleton Body = StandardBody.Skeleton;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    private string Weights => Path.Combine(folder.FullName, "motion.weights");

    public void Dispose() => folder.Delete(recursive: true);

    [ReferenceDataFact]
    public void A_short_training_on_one_take_learns_to_run_and_leaves_only_the_weights()
    {
        Train(new(Corpus, Weights) { Steps = 300, Takes = [new("run", "09_01", 0..37)] });

        var clip = new MotionGenerator(Weights).Generate("run", StartingPoses.Standing, 6, 0, default);
        Assert.Empty(ActionSigns.Missing("run", clip.Frames[^150..]));
        Assert.Equal([Weights], Directory.GetFiles(folder.FullName));
    }

    [Fact]
    public void A_test_subjects_clip_is_never_trained_on()
    {
        File.WriteAllText(Path.Combine(folder.FullName, "index.csv"), "clip,split\n35_17,test\n");

        var error = Assert.Throws<BadInputException>(() =>
            Train(new(folder.FullName, Weights) { Takes = [new("run", "35_17", 0..30)] }));

        Assert.Contains("35_17 in the train split", error.Message);
    }

    [Fact]
    public void A_folder_without_a_corpus_is_named() =>
        Assert.Contains("has no index.csv", Assert.Throws<BadInputException>(() => Train(new(folder.FullName, Weights))).Message);

    [Theory]
    [InlineData("clip,description,split\n01,\"walk, then run\",train\n")]
    [InlineData("\ufeffClip;Description;Split\r\n\r\n01;walk, then run;train\r\n;;\r\n")]
    [InlineData("clip\tdescription\tsplit\n 01 \twalk, then run\ttrain")]
    public void A_table_is_read_however_a_spreadsheet_saved_it(string text)
    {
        var row = Assert.Single(CsvTable.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "index.csv"));

        Assert.Equal(("01", "walk, then run", "train"), (row.Text("clip"), row.Text("description"), row.Text("split")));
    }

    [ReferenceDataFact]
    public void The_corpuss_T_pose_has_its_legs_together_and_its_feet_flat_on_the_floor()
    {
        var pose = Assert.Single(CorpusRetargeter.Retarget(BvhReader.Read(Path.Combine(Corpus, "tpose.bvh")), "tpose"));

        Assert.All(Leg.Both, leg =>
        {
            var ankle = Body.Place(pose)[leg.Ankle];
            Assert.Equal(Body.Rest[leg.Ankle].X, ankle.Position.X, 0.02f);
            Assert.Equal(0, Body.Sole(leg, ankle).Heel.Y, 0.002f);
            Assert.Equal(0, Body.Sole(leg, ankle).Ball.Y, 0.002f);
        });
    }

    [Fact]
    public void A_loop_is_cut_at_whole_cycles_and_keeps_its_speed()
    {
        var take = Enumerable.Range(0, 55).Select(frame =>
            Pose.TPose(Vector3.Zero).Turned(MathF.Sin(MathF.Tau * frame / 20)).Moved(new(0, 1, frame * 0.05f)));

        var loop = Loop.Close([.. take]);

        Assert.Equal(40, loop.Frames.Length);
        Assert.Equal(1.5f, loop.Velocity.Z, 1e-3f);
        Assert.Equal(3, loop.AtTempo(2).Velocity.Z, 1e-3f);
    }

    [Fact]
    public void Features_decode_to_the_pose_that_they_came_from() => Assert.All(StartingPoses.ByName.Values, pose =>
    {
        var (decoded, speed) = PoseFeatures.Decode(PoseFeatures.Encode(pose, 1.5f));

        Assert.Equal(1.5f, speed);
        Assert.All(Body.Place(pose).Zip(Body.Place(decoded)), joint =>
            Assert.InRange((joint.First.Position - joint.Second.Position).Length(), 0, 1e-4f));
    });

    [Fact]
    public void A_statue_dragged_along_has_no_joint_speed_and_always_slides()
    {
        var dragged = Enumerable.Range(0, 10).Select(frame => StartingPoses.Standing.Moved(new(0.03f * frame, 0, 0))).ToArray();

        Assert.Equal((0, 1), (MotionMeasures.JointSpeed(dragged), MotionMeasures.SlidingShare(dragged)));
    }

    private static void Train(TrainingOptions options) => MotionTrainer.Train(options, new Progress<TrainingProgress>(), default);
}
