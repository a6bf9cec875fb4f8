using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.Rendering;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>How one held-out synthetic human scored.</summary>
/// <param name="RasterPsnr">Like the other PSNRs, against the ground truth in new poses, where both cover a pixel.</param>
/// <param name="SwappedPsnr">With the next human's appearance code.</param>
/// <param name="Flicker">The U-Net's jitter from frame to frame, at points that follow the surface, over the raster's.</param>
/// <param name="FaceSharpness">The U-Net's fine contrast in the face, over the raster's.</param>
internal sealed record SyntheticHumanScore(
    float RasterPsnr, float UnetPsnr, float SwappedPsnr, float Flicker, float FaceSharpness, float BareCentimetres,
    float ClothedCentimetres, bool GarmentRight, bool HairRight);

/// <summary>Measures reconstruction and the U-Net on synthetic humans in clothes that no network trained on.</summary>
internal static class SyntheticHumanEvaluation
{
    public const int UsualHumans = 20;

    private const int PosesEach = 5, FlickerFrames = 6, PoseSeed = 1_000_003;

    public static string Run(int humans, RendererModel? model, CancellationToken cancel)
    {
        var scores = Scores(humans, model, cancel);
        string[] Row(string name, Func<SyntheticHumanScore, float> value, string unit) =>
            [name, $"{scores.Average(value):F2}{unit}"];
        return MarkdownTable.Markdown(
            [$"{humans} held-out synthetic humans", "Mean"],
            [
                Row("PSNR, raster", score => score.RasterPsnr, " dB"),
                Row("PSNR, U-Net", score => score.UnetPsnr, " dB"),
                Row("PSNR, U-Net with another human's appearance code", score => score.SwappedPsnr, " dB"),
                Row("Flicker, U-Net over raster", score => score.Flicker, ""),
                Row("Sharpness of the face, U-Net over raster", score => score.FaceSharpness, ""),
                Row("Chamfer distance, bare fit", score => score.BareCentimetres, " cm"),
                Row("Chamfer distance, clothed surface", score => score.ClothedCentimetres, " cm"),
                ["Garment right", $"{scores.Count(score => score.GarmentRight)} of {humans}"],
                ["Hair length right", $"{scores.Count(score => score.HairRight)} of {humans}"],
            ]);
    }

    /// <param name="humans">At least two, so that there is a code to swap.</param>
    public static SyntheticHumanScore[] Scores(int humans, RendererModel? model, CancellationToken cancel)
    {
        var (wardrobe, builder, poses) = (Wardrobe.Installed(), new AvatarBuilder(), new ActionPoses(PoseSeed, cancel));
        var shoots = Enumerable.Range(0, humans)
            .Select(seed => SyntheticShoot.Of(wardrobe, builder, seed, heldOut: true, cancel))
            .ToArray();
        var neuralRenderers = Array.ConvertAll(shoots, shoot => new NeuralRenderer(shoot.Avatar, model));
        SyntheticHumanScore ScoreOf(SyntheticShoot shoot, int index)
        {
            var swapped = new NeuralRenderer(shoot.Avatar, model) { Code = neuralRenderers[(index + 1) % humans].Code };
            return Score(shoot, neuralRenderers[index], swapped, poses, new(index), cancel);
        }

        return [.. shoots.Select(ScoreOf)];
    }

    private static SyntheticHumanScore Score(
        SyntheticShoot shoot, NeuralRenderer own, NeuralRenderer swapped, ActionPoses poses, Random random,
        CancellationToken cancel)
    {
        var renderers = Array.ConvertAll([null, own, swapped], (NeuralRenderer? neural) =>
            new FrameRenderer(shoot.Avatar, neural) { Light = own.Lighting.Photo.Key });
        var skeleton = shoot.Human.Rig.Skeleton;
        var psnrs = Enumerable.Range(0, PosesEach).Select(_ =>
        {
            cancel.ThrowIfCancellationRequested();
            var pose = poses.Sample(skeleton, random)[0];
            var (frame, truth) = (shoot.Repose(pose), shoot.Truth(pose, shoot.Camera, oversampling: 1));
            return Array.ConvertAll(renderers, renderer => Psnr(renderer.Person(frame), truth));
        }).ToArray();

        var clip = Array.ConvertAll(poses.Sample(skeleton, random, FlickerFrames), shoot.Repose);
        var front = shoot.Repose(Poses.Slerp(shoot.Pose, PhotoPoses.Any(skeleton, random, plain: true), 0.5f));
        var nose = shoot.Camera.Project(front.Vertices[BodyModel.Installed[Marker.Nose]]).AsVector2();
        var truePoints = ChamferDistance.SurfacePoints(shoot.Human, shoot.Pose);
        float Error(Vector3[] vertices, int[] triangles) =>
            100 * ChamferDistance.Between(shoot.InPhoto(vertices), triangles, truePoints);
        return new(
            psnrs.Average(row => row[0]),
            psnrs.Average(row => row[1]),
            psnrs.Average(row => row[2]),
            Jitter(renderers[1], clip, shoot.Avatar.Surface.Triangles)
                / Jitter(renderers[0], clip, shoot.Avatar.Surface.Triangles),
            Sharpness(renderers[1].Person(front), nose) / Sharpness(renderers[0].Person(front), nose),
            Error(shoot.Fit.Body.Rig.Skin(shoot.Avatar.PhotoPose), BodyModel.Installed.Triangles),
            Error(shoot.Avatar.AsPhotographed(), shoot.Avatar.Surface.Triangles),
            shoot.Fit.Garment == shoot.Human.Garment,
            shoot.Fit.Hair == shoot.Human.Hair);
    }

    private static float Psnr(Picture drawn, Picture truth) => 10 * MathF.Log10(255 * 255 / drawn.Pixels.Zip(truth.Pixels)
        .Where(pair => pair.First.A == 255 && pair.Second.A == 255)
        .Average(pair => Vector3.DistanceSquared(pair.First.Rgb(), pair.Second.Rgb()) / 3));

    /// <summary>The mean second difference in time of brightness, as a share of it, at the vertices that stay in view.</summary>
    private static float Jitter(FrameRenderer renderer, PosedFrame[] clip, int[] triangles)
    {
        const float DepthTolerance = 0.01f;
        var tracks = clip.Zip(renderer.Person(clip, MotionClip.FramesPerSecond), (frame, picture) =>
        {
            var screen = frame.Camera.Project(frame.Vertices);
            var depth = VisibilityMap.Draw(screen, triangles, picture.Width, picture.Height).Depth;
            var luma = new Grid<float>(picture.Width, picture.Height, (x, y) =>
                picture[x, y].A == 255 ? Colours.Luma(picture[x, y].Rgb()) : float.NaN);
            return Array.ConvertAll(screen, at =>
                at.Z < depth.At(at.AsVector2()) + DepthTolerance ? luma.Sample(at.AsVector2()) : float.NaN);
        }).ToArray();
        return (from frame in Enumerable.Range(1, clip.Length - 2)
                from vertex in Enumerable.Range(0, tracks[0].Length)
                let secondDifference = tracks[frame - 1][vertex] - 2 * tracks[frame][vertex] + tracks[frame + 1][vertex]
                where !float.IsNaN(secondDifference)
                select MathF.Abs(secondDifference) / (tracks[frame][vertex] + 20)).Average();
    }

    /// <summary>The mean size of the Laplacian around a point, as a share of the brightness there.</summary>
    private static float Sharpness(Picture picture, Vector2 centre)
    {
        const int Radius = 22;
        float Luma(int x, int y) =>
            Colours.Luma(picture[Math.Clamp(x, 0, picture.Width - 1), Math.Clamp(y, 0, picture.Height - 1)].Rgb());
        var box = (
            from y in Enumerable.Range((int)centre.Y - Radius, 2 * Radius)
            from x in Enumerable.Range((int)centre.X - Radius, 2 * Radius)
            let laplacian = Luma(x - 1, y) + Luma(x + 1, y) + Luma(x, y - 1) + Luma(x, y + 1) - 4 * Luma(x, y)
            select (Luma: Luma(x, y), Laplacian: laplacian)).ToArray();
        return box.Sum(pixel => MathF.Abs(pixel.Laplacian)) / box.Sum(pixel => pixel.Luma);
    }
}
