using System.Diagnostics;
using System.Globalization;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Media;
using Reenact.Motion;
using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Lab;

/// <summary>Frames a second of deformation and raster rendering, beside Blender's on the same avatar and motion.</summary>
/// <param name="Workbench">Null without Blender and Xvfb.</param>
internal sealed record RenderRate(double Ours, double? Workbench, double? Eevee)
{
    private const int WorkbenchFrames = 8, EeveeFrames = 3;

    public static async Task<RenderRate> MeasureAsync(string photo, JobOptions options, int runs, ScratchFolder folder,
        CancellationToken cancel)
    {
        var avatar = new AvatarBuilder().Build(AvatarBuilder.Decode(File.ReadAllBytes(photo), photo), cancel);
        var (plan, renderer) = (ChunkPlan.For(options), new FrameRenderer(avatar, RendererKind.Raster));
        var clip = new MotionGenerator().Generate(Direction.Of(options, avatar.PhotoPose, null, null), 0, cancel);
        var shot = Shot.Plan(avatar, clip, plan.FrameCount, options.Fps, options.Width, options.Height);
        double Rate()
        {
            var clock = Stopwatch.StartNew();
            var frames = Enumerable.Range(0, plan.ChunkCount)
                .Select(chunk => shot.Frames(plan.FirstFrame(chunk), plan.FramesIn(chunk), cancel))
                .Sum(meshes => renderer.Render(meshes, options.Fps, cancel).Count());
            return frames / clock.Elapsed.TotalSeconds;
        }

        // The first round is start-up, which is left out for Blender too.
        var ours = Median.Of(Enumerable.Range(0, runs + 1).Select(_ => Rate()).ToList().Skip(1));
        if (!Programs.IsInstalled("blender") || !Programs.IsInstalled("xvfb-run"))
            return new(ours, null, null);

        var (model, script, camera) =
            (folder.PathOf("avatar.glb"), folder.PathOf("rate.py"), shot.Frame(plan.FrameCount - 1).Camera);
        await using (var file = File.Create(model))
            GlbWriter.Write(file, avatar, shot.Performance);
        await using (var file = File.Create(script))
            await typeof(RenderRate).Assembly.GetManifestResourceStream("blender_rate.py")!.CopyToAsync(file, cancel);
        async Task<double> BlenderAsync(string engine, int frames)
        {
            float[] numbers =
            [
                frames, options.Fps, camera.Width, camera.Height, camera.FocalPixels, camera.Centre.X, camera.Centre.Y,
                camera.Position.X, camera.Position.Y, camera.Position.Z,
            ];
            var (output, _) = await Programs.RunAsync(
                ["xvfb-run", "--auto-servernum", "blender", "--background", "--python-exit-code", "1", "--python", script, "--",
                    model, engine, .. numbers.Select(number => $"{number}")],
                cancel);
            return double.Parse(output.Split('\n').Last(line => line.StartsWith("RATE ", StringComparison.Ordinal))[5..],
                CultureInfo.InvariantCulture);
        }

        return new(ours, await BlenderAsync("BLENDER_WORKBENCH", WorkbenchFrames),
            await BlenderAsync("BLENDER_EEVEE", EeveeFrames));
    }
}
