using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>BlazePose's heavy landmark model: one inference pass over one crop.</summary>
internal sealed class LandmarkNetwork
{
    // The body's 33 points, two that give the next crop, and four that we do not use.
    private const int Points = 39;
    private const int HeatmapSide = 64;
    private const int RefineRadius = 3;

    private readonly TfLiteNetwork _network = new(
        new(File.ReadAllBytes(Installation.Asset("pose_landmarks.tflite"))), [.. Taps.Select(tap => tap.Tensor)]);

    /// <summary>The feature maps that a pass keeps: the decoder's finest, and the backbone's last at each resolution.</summary>
    public static (int Tensor, int Side, int Channels)[] Taps { get; } =
        [(545, 64, 48), (430, 64, 32), (448, 32, 56), (499, 16, 160), (535, 8, 272)];

    public static float Sigmoid(float logit) => 1 / (1 + MathF.Exp(-logit));

    public PersonDetection Infer(Picture picture, Crop crop)
    {
        var side = _network.InputSide;
        var results = _network.Run(crop.Sample(picture, side, black: 0));
        var outputs = results[..^Taps.Length].ToDictionary(output => output.Length);
        var features = Taps.Zip(results[^Taps.Length..], (tap, values) => new FeatureMap(tap.Side, tap.Side, values));
        var (points, world, heatmaps) = (outputs[Points * 5], outputs[Points * 3], outputs[HeatmapSide * HeatmapSide * Points]);
        var mask = new Grid<float>(side, side);
        outputs[side * side].CopyTo(mask.Cells, 0);

        var refined = Enumerable.Range(0, LandmarkIndex.Count + 2)
            .Select(point => Refine(new Vector2(points.AsSpan(5 * point)) / side, heatmaps, point)).ToArray();
        var landmarks = Enumerable.Range(0, LandmarkIndex.Count)
            .Select(index => crop.Mirrored ? LandmarkIndex.Opposite(index) : index)
            .Select(point => new Landmark(
                crop.ToPicture(refined[point].Unit),
                Sigmoid(points[5 * point + 3]),
                crop.TurnToPicture(new(world.AsSpan(3 * point)))));
        var next = Crop.Around(crop.ToPicture(refined[^2].Unit), crop.ToPicture(refined[^1].Unit));
        return new(
            [.. landmarks],
            outputs[1][0],
            refined[..LandmarkIndex.Count].Average(point => point.Peak),
            next,
            [new(crop, mask, [.. features])]);
    }

    /// <summary>
    /// Heatmap refinement: moves a point to the weighted centroid of its nearby peak, where there is a clear one.
    /// </summary>
    private static (Vector2 Unit, float Peak) Refine(Vector2 unit, float[] heatmaps, int point)
    {
        var (column, row) = ((int)(unit.X * HeatmapSide), (int)(unit.Y * HeatmapSide));
        var (sum, total, peak) = (Vector2.Zero, 0f, 0f);
        for (var y = Math.Max(row - RefineRadius, 0); y <= Math.Min(row + RefineRadius, HeatmapSide - 1); y++)
        {
            for (var x = Math.Max(column - RefineRadius, 0); x <= Math.Min(column + RefineRadius, HeatmapSide - 1); x++)
            {
                var weight = Sigmoid(heatmaps[(y * HeatmapSide + x) * Points + point]);
                (sum, total, peak) = (sum + new Vector2(x, y) * weight, total + weight, MathF.Max(peak, weight));
            }
        }

        return (peak >= 0.5f ? sum / total / HeatmapSide : unit, peak);
    }
}
