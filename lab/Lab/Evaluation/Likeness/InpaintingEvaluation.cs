using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Lab;

/// <summary>
/// Hides a person-shaped hole in the real scenery beside each labelled person, and compares its inpainting with what was there.
/// </summary>
internal static class InpaintingEvaluation
{
    // The hole is the person's own silhouette at this scale.
    private const float Size = 0.5f;

    // Blur radii in pixels. Fine detail is a photo's grain, and coarse detail is the things in its scene.
    private const int Fine = 0, Coarse = 3;

    public static string Run(ParsingSet set, string split, CancellationToken cancel)
    {
        var scores = set.Photos(split).Select(path => Score(LandmarkEvaluation.Read(path).Picture, set.Read(path).Labels, cancel))
            .OfType<Vector3[]>().ToArray();
        if (scores.Length == 0)
            return $"No photo of the split {split.Quoted()} has room for a hole beside its person.";
        string[] Row(string name, int method)
        {
            var mean = scores.Aggregate(Vector3.Zero, (sum, score) => sum + score[method] / scores.Length);
            return [name, $"{mean.X:F2} dB", $"{MathF.Exp(mean.Y):F2}", $"{MathF.Exp(mean.Z):F2}"];
        }

        return MarkdownTable.Markdown(
            [$"{scores.Length} holes", "PSNR", "Fine detail", "Coarse detail"],
            [Row("Our inpainting", 0), Row("A smooth blur", 1)]);
    }

    /// <returns>
    /// For each method: its PSNR, and the logarithms of its detail over the truth's. Null if there is no room.
    /// </returns>
    private static Vector3[]? Score(Picture photo, Grid<Label> labels, CancellationToken cancel)
    {
        const float Fringe = 8, Room = 1.3f;
        var toPerson = labels.Map(label => label != Label.Scene).DistanceTo();
        var columns = Enumerable.Range(0, labels.Cells.Length).Where(cell => toPerson.Cells[cell] == 0)
            .Select(cell => cell % labels.Width).DefaultIfEmpty().ToArray();
        var (left, right) = (columns.Min(), labels.Width - columns.Max());
        if (columns.Length == 1 || Math.Max(left, right) < Room * Size * (columns.Max() - left))
            return null;
        var (from, to) = ((left + columns.Max()) / 2f, left > right ? left / 2f : labels.Width - right / 2f);
        var hole = new Grid<bool>(labels.Width, labels.Height, (x, y) =>
            new Vector2(from + (x - to) / Size, (y - labels.Height / 8f) / Size) is var at && toPerson.Contains(at)
                && toPerson.At(at) < Fringe);
        // The real person is no part of the scene.
        var scene = photo with
        {
            Pixels =
            [
                .. photo.Pixels.Select((pixel, cell) => hole.Cells[cell] || toPerson.Cells[cell] < Fringe ? default : pixel),
            ],
        };
        var blurred = new Grid<Vector3>(hole.Width, hole.Height, (x, y) => scene[x, y].Rgb())
            .NormalisedBlur(new(hole.Width, hole.Height, (x, y) => scene[x, y].A / 255f), hole.Width / 25, fade: 1e-6f);
        float Detail(Picture picture, int blur)
        {
            var luma = new Grid<float>(hole.Width, hole.Height, (x, y) =>
                Colours.Luma((hole[x, y] ? picture : photo)[x, y].Rgb())).Blur(blur);
            return MathF.Log(hole.SignedDistance().Cells.Index().Where(depth => depth.Item > 2 * Coarse)
                .Select(depth => Math.DivRem(depth.Index, hole.Width) is var (y, x)
                    ? new Vector2(luma.Clamped(x + 1, y) - luma[x, y], luma.Clamped(x, y + 1) - luma[x, y]).Length()
                    : 0)
                .DefaultIfEmpty().Average() + 0.05f);
        }

        return Array.ConvertAll(
            [PatchInpainting.Inpaint(scene, hole, cancel), photo with { Pixels = blurred.Map<Rgba32>(Colours.Opaque).Cells }],
            (Picture inpainted) => new Vector3(
                (float)ImageMetrics.Psnr(ImageMetrics.MeanSquaredError(inpainted, photo, (x, y) => hole[x, y]) + 1),
                Detail(inpainted, Fine) - Detail(photo, Fine), Detail(inpainted, Coarse) - Detail(photo, Coarse)));
    }
}
