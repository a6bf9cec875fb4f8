using Reenact.Contracts;
using Reenact.Reconstruction;
using Reenact.Rendering;

namespace Reenact.Lab;

/// <summary>Measures the U-Net against the raster on <see cref="AlignedPair"/>s, both in the light that the photo had.</summary>
internal static class PairEvaluation
{
    public static string Run(ParsingSet set, string split, RendererModel? model, CancellationToken cancel)
    {
        var (builder, rows, previousCode) = (new AvatarBuilder(), new List<Vector3>(), (float[]?)null);
        var pairs = set.Photos(split).Select((path, seed) => AlignedPair.Of(path, builder, seed, cancel)).OfType<AlignedPair>();
        foreach (var pair in pairs)
        {
            var (own, truth) = (new NeuralRenderer(pair.Avatar, model), pair.Truth(pair.Frame.Camera));
            float Psnr(NeuralRenderer? neural)
            {
                var drawn = new FrameRenderer(pair.Avatar, neural) { Light = own.Lighting.Photo.Key }.Person(pair.Frame);
                return (float)ImageMetrics.Psnr(
                    ImageMetrics.MeanSquaredError(drawn, truth, (x, y) => drawn[x, y].A == 255 && truth[x, y].A == 255));
            }

            // The first photo only supplies an appearance code to swap into the second.
            if (previousCode is not null)
                rows.Add(new(Psnr(null), Psnr(own), Psnr(new(pair.Avatar, model) { Code = previousCode })));
            previousCode = own.Code;
        }

        if (rows.Count == 0)
            return $"Pairs need two photos of people, which the split {split.Quoted()} does not have.";
        var mean = rows.Aggregate(Vector3.Zero, Vector3.Add) / rows.Count;
        return MarkdownTable.Markdown(
            [$"{rows.Count} pairs", "Mean"],
            [
                ["PSNR, raster", $"{mean.X:F2} dB"], ["PSNR, U-Net", $"{mean.Y:F2} dB"],
                ["PSNR, U-Net with another person's appearance code", $"{mean.Z:F2} dB"],
                ["The U-Net is better", $"{rows.Count(row => row.Y > row.X)} of {rows.Count}"],
            ]);
    }
}
