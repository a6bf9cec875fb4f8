using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Media;
using Reenact.Perception;
using SixLabors.ImageSharp;

namespace Reenact.Lab;

/// <summary>Means over a video's frames after the first, against the real frames.</summary>
/// <param name="Psnr">In decibels.</param>
/// <param name="PersonPsnr">The PSNR within the real person, in the frames in which they were looked for.</param>
internal readonly record struct Fidelity(double Psnr, double Ssim, double PersonPsnr = double.NaN);

/// <summary>Animates the first frame of real clips with their own motion, and compares it with what followed.</summary>
internal static class VideoEvaluation
{
    // The box holds the person wherever they are detected, in frames this far apart.
    private const double DetectionIntervalSeconds = 0.4;

    // As a share of the person's size.
    private const float BoxMargin = 0.05f;

    // A frame that the clip repeats would score an infinite PSNR for the still.
    private const double LeastMse = 1;

    /// <param name="dataFolder">Holds videos/.</param>
    /// <returns>A Markdown table.</returns>
    public static string Run(string dataFolder, JobRunner runner, CancellationToken cancel)
    {
        var estimator = new PoseEstimator();
        var scores = TrialJobs.FilesIn(dataFolder, "videos")
            .Select(path => (Name: Path.GetFileNameWithoutExtension(path), Ways: Score(path, estimator, runner, cancel)))
            .ToList();
        scores.Add(($"Mean of {scores.Count}", [.. scores[0].Ways.Select((_, way) => new Fidelity(
            scores.Average(score => score.Ways[way].Psnr), scores.Average(score => score.Ways[way].Ssim),
            scores.Average(score => score.Ways[way].PersonPsnr)))]));
        var rows = scores.Select(score =>
            $"| {score.Name} |"
            + string.Concat(score.Ways.Select(way => $" {way.Psnr:F2} | {way.Ssim:F3} | {way.PersonPsnr:F2} |")));
        string[] ways = ["Still", "Raster", "U-Net"];
        var header = "| Clip |" + string.Concat(ways.Select(way => $" {way}, dB | {way}, SSIM | {way}, dB inside |"));
        return string.Join('\n', [header, "|---|" + string.Concat(ways.Select(_ => "---|---|---|")), .. rows]);
    }

    /// <returns>For the first frame held still, the raster renderer and the U-Net.</returns>
    public static Fidelity[] Score(string path, PoseEstimator estimator, JobRunner runner, CancellationToken cancel)
    {
        var clip = VideoFile.Open(path, Path.GetFileName(path), cancel);
        var fps = (int)Math.Clamp(Math.Round(clip.FramesPerSecond), 1, Limits.FramesPerSecond);
        // 29.97 frames a second are made as 30, which is off by a frame only after half a minute.
        IEnumerable<Picture> Frames(VideoFile video) => video.Frames(video.FramesPerSecond, Limits.OutputSidePixels, cancel);
        var first = Frames(clip).First();
        var (stride, masks) = ((int)Math.Ceiling(DetectionIntervalSeconds * fps), new List<Grid<bool>>());
        var box = BoxAround(Frames(clip).Where((_, index) => index % stride == 0), estimator, masks);
        Fidelity Against(IEnumerable<Picture> made) =>
            Compare(Frames(clip), made, box, index => index % stride == 0 ? masks[index / stride] : null);

        using var photo = new MemoryStream();
        using (var image = first.AsImage())
            image.SaveAsPng(photo);
        using var run = new TrialJobs(runner, clip.Name, photo.ToArray(), cancel);
        IEnumerable<Picture> Made(string renderer) => Frames(run.Make(
            new()
            {
                ["background"] = Backgrounds.Photo,
                ["fps"] = $"{fps}",
                ["size"] = $"{first.Width}x{first.Height}",
                ["renderer"] = renderer,
            },
            path));
        return [Against(Enumerable.Repeat(first, int.MaxValue)), Against(Made("raster")), Against(Made("unet"))];
    }

    /// <param name="personIn">The real person's mask in a frame, if there is one.</param>
    public static Fidelity Compare(
        IEnumerable<Picture> real, IEnumerable<Picture> made, Rectangle box, Func<int, Grid<bool>?>? personIn = null)
    {
        var frames = real.Zip(made).Skip(1).Select((pair, index) => new Fidelity(
            ImageMetrics.Psnr(
                Math.Max(ImageMetrics.MeanSquaredError(pair.First, pair.Second, box.Contains), LeastMse)),
            StructuralSimilarity.Of(pair.First, pair.Second, box),
            personIn?.Invoke(index + 1) is { } person
                ? ImageMetrics.Psnr(ImageMetrics.MeanSquaredError(pair.First, pair.Second, (x, y) => person[x, y]))
                : double.NaN)).ToList();
        return new(frames.Average(frame => frame.Psnr), frames.Average(frame => frame.Ssim),
            frames.Select(frame => frame.PersonPsnr).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average());
    }

    /// <summary>One box for the whole clip, from the real frames alone.</summary>
    /// <param name="masks">Gets the person's mask in each.</param>
    public static Rectangle BoxAround(IEnumerable<Picture> frames, PoseEstimator estimator, List<Grid<bool>>? masks = null)
    {
        var (low, high, size) = (new Vector2(float.MaxValue), new Vector2(float.MinValue), Vector2.Zero);
        PersonDetection? person = null;
        foreach (var frame in frames)
        {
            (person, size) = (estimator.Track(frame, person), new(frame.Width, frame.Height));
            masks?.Add(new(frame.Width, frame.Height, (x, y) => person?.MaskLogit(new(x + 0.5f, y + 0.5f)) > 0));
            foreach (var landmark in person?.Landmarks ?? [])
                (low, high) = (Vector2.Min(low, landmark.Position), Vector2.Max(high, landmark.Position));
        }

        if (low.X > high.X)
            throw new BadInputException(ErrorCodes.NoPerson, "No person was found in one of the videos; remove it.");
        // Landmarks stop at the eyes, so the head needs twice the margin.
        var margin = BoxMargin * Math.Max(high.X - low.X, high.Y - low.Y);
        low = Vector2.Max(low - new Vector2(margin, 2 * margin), Vector2.Zero);
        high = Vector2.Min(high + new Vector2(margin), size);
        return Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X, (int)high.Y);
    }
}
