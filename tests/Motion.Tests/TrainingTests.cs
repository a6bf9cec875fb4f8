using System.Text;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Lab;
using Reenact.Learning;

namespace Reenact.Motion.Tests;

public sealed class TrainingTests : IDisposable
{
    private static readonly string Corpus = Path.Combine(Checkout.ReferenceData, "mocap");
    private static readonly Skeleton Body = StandardBody.Skeleton;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    private string Weights => Path.Combine(_folder.FullName, "motion.weights");

    private string Clips => Path.Combine(_folder.FullName, "studio");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void A_studios_own_folder_of_BVH_files_becomes_an_action_and_leaves_only_the_weights()
    {
        Record("Hurry Up!", "run");

        Train(new(Clips, Weights) { Steps = 300 });

        var catalogue = ActionCatalogue.Shipped.With([Weights]);
        var clip = new MotionGenerator(catalogue).Generate("hurry-up", StartingPoses.Standing, 6, 0, default);
        Assert.Empty(ActionSigns.Missing("run", clip.Frames[^150..]));
        Assert.Equal(ShippedActions.All.Count + 1, catalogue.Actions.Count);
        Assert.Equal([Weights], Directory.GetFiles(_folder.FullName));
    }

    [Fact]
    public void A_papers_model_is_trained_on_a_studios_folder_and_then_has_latents_for_its_actions()
    {
        Record("walk", "walk");

        PaperTrainer.Train(
            MotionModelKind.Belfusion, Preset.Cpu, new(Clips, Weights) { Steps = 3 }, new Progress<TrainingProgress>(), default);

        var catalogue = ActionCatalogue.Shipped.With([Weights]);
        Assert.Equal(
            ["walk"], catalogue.Entries().Where(action => action.Models.Contains("belfusion")).Select(action => action.Name));
        Assert.Equal("walk", Assert.Single(new MotionGenerator(catalogue).Paper(MotionModelKind.Belfusion).Repertoire).Action);
        Assert.Equal([Weights], Directory.GetFiles(_folder.FullName));
    }

    [Fact]
    public void Weights_of_format_1_which_list_only_names_open_whole()
    {
        using var stored = ActionCatalogue.Open(ShippedActions.BasicModel);
        var actions = ActionModel.ReadActions(stored);
        using (var writer = new BinaryWriter(File.Create(Weights)))
        {
            writer.WriteHeader("motion-model", 1);
            writer.WriteSentences([.. actions.Select(action => action.Name)]);
            stored.BaseStream.CopyTo(writer.BaseStream);
        }

        Pose Last(ActionCatalogue catalogue) =>
            new MotionGenerator(catalogue).Generate("run", StartingPoses.Standing, 2, 0, default).Frames[^1];

        Assert.Equal(
            Body.ForwardKinematics(Last(ActionCatalogue.Shipped)),
            Body.ForwardKinematics(Last(ActionCatalogue.Shipped.With([Weights]))));
    }

    [Fact]
    public void A_studios_action_keeps_the_aliases_of_the_one_that_it_replaces()
    {
        TorchRuntime.Start();
        using (var model = new ActionModel([new("wave", "custom", "", "")]))
        using (var writer = new BinaryWriter(File.Create(Weights)))
            model.Write(writer);

        var wave = ActionCatalogue.Shipped.With([Weights]).Find("wave")!;

        Assert.Equal(Weights, wave.Pack);
        Assert.Contains("hello", wave.Aliases);
    }

    [Fact]
    public void Measuring_on_a_corpus_with_no_known_action_asks_for_its_weights() =>
        Assert.Contains("--weights", Assert.Throws<BadInputException>(() => ActionClassifier.Train([], default)).Message);

    [Fact]
    public void A_test_subjects_clip_is_never_trained_on()
    {
        Record("run", "run");
        File.WriteAllText(Path.Combine(Clips, "index.csv"), "clip,split\nrun/take,test\n");

        var error =
            Assert.Throws<BadInputException>(() => Train(new(Clips, Weights) { Exemplars = [new("run", "run/take", 0..30)] }));

        Assert.Contains("run/take in the train split", error.Message);
    }

    [Fact]
    public void A_folder_without_a_corpus_is_named() =>
        Assert.Contains(
            "has no labelled BVH files", Assert.Throws<BadInputException>(() => Train(new(_folder.FullName, Weights))).Message);

    [Theory]
    [InlineData("clip,description,split\n01,\"walk, then run\",train\n")]
    [InlineData("\ufeffClip;Description;Split\r\n\r\n01;walk, then run;train\r\n;;\r\n")]
    [InlineData("clip\tdescription\tsplit\n 01 \twalk, then run\ttrain")]
    [InlineData("# Chosen by \"eye, mostly\nclip,description,split\n# none yet\n01,\"walk, then run\",train\n")]
    [InlineData("sep=;\r\nclip;description;split\r\n01;walk, then run;train\r\n")]
    public void A_table_is_read_however_a_spreadsheet_saved_it(string text)
    {
        var path = Path.Combine(_folder.FullName, "index.csv");
        File.WriteAllText(path, text);

        var row = Assert.Single(CsvTable.Read(path, "index.csv"));

        Assert.Equal(("01", "walk, then run", "train"), (row.Text("clip"), row.Text("description"), row.Text("split")));
    }

    [ReferenceDataFact]
    public void The_corpuss_T_pose_has_its_legs_together_and_its_feet_flat_on_the_floor()
    {
        var pose = Assert.Single(CorpusRetargeter.Retarget(BvhReader.Read(Path.Combine(Corpus, "tpose.bvh"))));

        Assert.All(Leg.Both, leg =>
        {
            var ankle = Body.ForwardKinematics(pose)[leg.Ankle];
            Assert.Equal(Body.Rest[leg.Ankle].X, ankle.Position.X, 0.02f);
            Assert.Equal(0, Body.Sole(leg, ankle).Heel.Y, 0.002f);
            Assert.Equal(0, Body.Sole(leg, ankle).Ball.Y, 0.002f);
        });
    }

    [Fact]
    public void A_loop_is_cut_at_whole_cycles_and_keeps_its_speed()
    {
        var clip = Enumerable.Range(0, 55).Select(frame =>
            Pose.TPose(Vector3.Zero).Turned(MathF.Sin(MathF.Tau * frame / 20)).Moved(new(0, 1, frame * 0.05f)));

        var loop = MotionLoop.Close([.. clip]);

        Assert.Equal(40, loop.Frames.Length);
        Assert.Equal(1.5f, loop.Velocity.Z, 1e-3f);
        Assert.Equal(3, loop.AtTempo(2).Velocity.Z, 1e-3f);
    }

    [Fact]
    public void Features_decode_to_the_pose_that_they_came_from() => Assert.All(StartingPoses.ByName.Values, pose =>
    {
        var (decoded, speed) = PoseFeatures.Decode(PoseFeatures.Encode(pose, 1.5f));

        Assert.Equal(1.5f, speed);
        Assert.All(Body.ForwardKinematics(pose).Zip(Body.ForwardKinematics(decoded)), joint =>
            Assert.InRange((joint.First.Position - joint.Second.Position).Length(), 0, 1e-4f));
    });

    [Fact]
    public void A_statue_dragged_along_has_no_joint_speed_and_always_slides()
    {
        var dragged = Enumerable.Range(0, 10).Select(frame => StartingPoses.Standing.Moved(new(0.03f * frame, 0, 0))).ToArray();

        Assert.Equal((0, 1), (MotionMetrics.JointSpeed(dragged), MotionMetrics.SlidingShare(dragged)));
    }

    private void Record(string label, string action)
    {
        using var file = File.Create(Path.Combine(Directory.CreateDirectory(Path.Combine(Clips, label)).FullName, "take.BVH"));
        BvhWriter.Write(file, new MotionGenerator().Generate(new([new(action, null)], 3), 0, default), 180, 60);
    }

    private static void Train(TrainingOptions options) =>
        ActionModelTrainer.Train(options, new Progress<TrainingProgress>(), default);
}
