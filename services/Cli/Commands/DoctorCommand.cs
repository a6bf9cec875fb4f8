using System.CommandLine;
using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Encoding;
using Reenact.Graphics;
using Reenact.Hosting;
using Reenact.Learning;
using Reenact.Media;
using Reenact.Motion;
using Reenact.Perception;
using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Cli;

/// <summary>Uses each thing that a video depends on, rather than only looking for its file.</summary>
internal static class DoctorCommand
{
    private const string BakeAgain = "Unpack the package again; or in a checkout, delete artifacts/assets.";
    private const string BuildAgain = "Unpack the package again; or in a checkout, delete the artifacts folder.";

    public static Command Create(Settings settings)
    {
        var command = new Command("doctor", "Check that everything a video needs is installed and works");
        command.SetAction((_, cancel) => RunAsync(settings, cancel));
        return command;
    }

    private static async Task<int> RunAsync(Settings settings, CancellationToken cancel)
    {
        (string Name, Func<Task<string>> Check, string Cure)[] checks =
        [
            ("data folder", () => Task.Run(() => CheckDataFolder(settings)), ""),
            ("FFmpeg", () => CheckFFmpegAsync(cancel),
                "Install a full FFmpeg with ffprobe, such as Debian's ffmpeg package."),
            ("photo decoder", () => Task.Run(CheckDecoder), BuildAgain),
            ("libtorch", () => Task.Run(() => $"runs on {TorchRuntime.Start()}"), BuildAgain),
            ("pose networks", () => Task.Run(CheckPoseNetworks), BakeAgain),
            ("body model", () => Task.Run(CheckBodyModel), BakeAgain),
            ("motion model", () => Task.Run(() => CheckMotionModel(cancel)), BuildAgain),
            ("parser", () => Task.Run(CheckParser), BuildAgain),
            ("renderer", () => Task.Run(CheckRenderer), BuildAgain),
        ];

        var version = typeof(DoctorCommand).Assembly.GetName().Version?.ToString(3);
        Console.WriteLine(
            $"Reenact {version} on {RuntimeInformation.FrameworkDescription}, " +
            $"{RuntimeInformation.OSDescription}, {Environment.ProcessorCount} cores, {Vector<byte>.Count * 8}-bit vectors");
        var failures = 0;
        foreach (var (name, check, cure) in checks)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                Console.WriteLine($"ok      {name,-14} {await check()}");
            }
            catch (Exception fault) when (!cancel.IsCancellationRequested)
            {
                failures++;
                var cause = fault.GetBaseException();
                Console.WriteLine(
                    $"FAILED  {name,-14} {cause.Message.OnOneLine()} {(cause is BadInputException ? "" : cure)}".TrimEnd());
            }
        }

        return failures == 0 ? ProgramShell.Success : ProgramShell.Failure;
    }

    private static string CheckDataFolder(Settings settings)
    {
        settings.OpenStore();
        return $"{settings.DataFolder}, {new DriveInfo(settings.DataFolder).AvailableFreeSpace / 1e9:0.0} GB free";
    }

    private static async Task<string> CheckFFmpegAsync(CancellationToken cancel)
    {
        var options = new JobOptions("", Seconds: 1, Fps: 2, Width: 64, Height: 64);
        var frames = Enumerable.Repeat(StudioBackdrop.Draw(options.Width, options.Height), ChunkPlan.For(options).FrameCount);
        await SegmentJoiner.JoinAsync(
            (_, segment) => SegmentEncoder.EncodeAsync(frames, options, segment, cancel), options, Stream.Null, cancel);
        return Encoders.Missing(OutputFormat.All, withSound: true, FFmpegBuild.Installed.Encoders) is { } missing
            ? throw new IOException($"FFmpeg has no {missing}.")
            : $"{FFmpegBuild.Installed.Release} encodes, joins and counts H.264, and has the encoders for every format";
    }

    private static string CheckDecoder()
    {
        using var file = new MemoryStream();
        using var image = new Picture(8, 8).AsImage();
        SixLabors.ImageSharp.ImageExtensions.SaveAsPng(image, file);
        PhotoReader.Read(file.ToArray(), "A test picture", image.Width);
        return $"reads {PhotoFormat.Names}";
    }

    private static string CheckPoseNetworks()
    {
        new PoseEstimator().Find(new Picture(64, 64));
        new FaceLandmarker().Find(_ => default, CanonicalFace.Installed.Vertices[0].AsVector2(), Vector2.One);
        return "load and run";
    }

    private static string CheckBodyModel() =>
        $"{BodyModel.Installed.Rig([]).Vertices.Length} vertices, {Joint.Count} joints, " +
        (BodyModel.Installed.Source is { } file ? $"SMPL from {file.Name.OnOneLine()}" : "built in");

    private static string CheckMotionModel(CancellationToken cancel)
    {
        var generator = new MotionGenerator();
        foreach (var action in generator.Catalogue.Actions.DistinctBy(action => action.Pack))
            generator.Generate(action.Name, Pose.TPose(Vector3.UnitY), seconds: 1, seed: 0, cancel);
        foreach (var kind in Enum.GetValues<MotionModelKind>())
            generator.Paper(kind);
        return $"performs {MotionStage.Catalogue.Count} actions";
    }

    private static string CheckParser()
    {
        _ = new HumanParser();
        return "loads its weights";
    }

    private static string CheckRenderer()
    {
        using var model = NeuralRenderer.Load(typeof(NeuralRenderer).Assembly.GetManifestResourceStream("renderer.weights")!);
        return "loads its weights";
    }
}
