using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Lab;

/// <summary>PSNR in decibels between a photo and a video's first two frames, inside the person.</summary>
internal sealed record OpeningScore(string Photo, double First, double Second);

/// <summary>Measures whether a video set in its photo opens on that photo, and leaves it without a jump.</summary>
internal static class OpeningEvaluation
{
    /// <param name="dataFolder">Holds photos/.</param>
    /// <returns>A Markdown table.</returns>
    public static string Run(string dataFolder, JobRunner runner, CancellationToken cancel)
    {
        var scores = TrialJobs.FilesIn(dataFolder, "photos").Select(path =>
        {
            using var run = new TrialJobs(runner, Path.GetFileName(path), File.ReadAllBytes(path), cancel);
            return Score(run, path, cancel);
        }).ToList();
        OpeningScore[] summary =
        [
            new($"Mean of {scores.Count}", scores.Average(score => score.First), scores.Average(score => score.Second)),
            new("Worst", scores.Min(score => score.First), scores.Min(score => score.Second)),
        ];
        var rows = scores.Concat(summary).Select(score => $"| {score.Photo} | {score.First:F1} | {score.Second:F1} |");
        return string.Join('\n', ["| Photo | First frame, dB | Second frame, dB |", "|---|---|---|", .. rows]);
    }

    public static OpeningScore Score(TrialJobs run, string path, CancellationToken cancel)
    {
        var (name, file) = (Path.GetFileName(path), File.ReadAllBytes(path));
        // A longer clip begins the same.
        var video = run.Make(new() { ["action"] = "wave", ["background"] = Backgrounds.Photo, ["seconds"] = "0.2" });
        var cutout = run.AvatarAsync().GetAwaiter().GetResult().Cutout!;

        // Not the filter that the product scales with, so that the two share no fault.
        var photo = PhotoReader.Read(file, name, Limits.OutputSidePixels);
        using var image = photo.Picture.AsImage();
        using var scaled = image.Clone(context => context.Resize(video.Width, video.Height, KnownResamplers.Lanczos3));
        var expected = Picture.From(scaled);
        var toPhoto = new Vector2(photo.FullWidth, photo.FullHeight) / new Vector2(video.Width, video.Height);
        bool IsInside(int x, int y) =>
            expected[x, y].A == byte.MaxValue && cutout.AlphaAt(new Vector2(x + 0.5f, y + 0.5f) * toPhoto) > 0.5f;
        var decibels = video.Frames(video.FramesPerSecond, Limits.OutputSidePixels, cancel).Take(2)
            .Select(frame => ImageMetrics.Psnr(ImageMetrics.MeanSquaredError(expected, frame, IsInside))).ToArray();
        return new(Path.GetFileNameWithoutExtension(name), decibels[0], decibels[1]);
    }
}
