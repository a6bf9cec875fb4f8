using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>BlazePose's detector (Bazarevsky et al., 2020): proposes a crop for each head that it sees.</summary>
internal sealed class PersonDetector
{
    private const float LeastScore = 0.3f;

    // A box, then four keypoints.
    private const int ValuesPerAnchor = 12;

    private static readonly (int Stride, int PerCell)[] AnchorLayers = [(8, 2), (16, 2), (32, 6)];

    private readonly TfLiteNetwork _network = new(new(File.ReadAllBytes(Installation.Asset("pose_detector.tflite"))));

    /// <returns>The likeliest first.</returns>
    public List<(Crop Crop, float Score)> Detect(Picture picture, Crop view)
    {
        var side = _network.InputSide;
        var outputs = _network.Run(view.Sample(picture, side, black: -1)).OrderBy(output => output.Length).ToArray();
        var (logits, boxes) = (outputs[0], outputs[1]);
        var candidates = Anchors(side).Select((anchor, index) => (anchor, index, Score: LandmarkNetwork.Sigmoid(logits[index])))
            .Where(hit => hit.Score > LeastScore)
            .Select(hit =>
            {
                Vector2 Pair(int pair) => new(boxes.AsSpan(hit.index * ValuesPerAnchor + 2 * pair));
                Vector2 Point(int pair) => view.ToPicture((hit.anchor + Pair(pair)) / side);
                return new AnchorDetection(hit.Score, Point(0), Pair(1).X / side * view.Side, Point(2), Point(3));
            });
        return NonMaximumSuppression.Weighted(candidates);
    }

    private static IEnumerable<Vector2> Anchors(int side) =>
        from layer in AnchorLayers
        let cells = side / layer.Stride
        from cell in Enumerable.Range(0, cells * cells)
        from anchor in Enumerable.Repeat(new Vector2(cell % cells + 0.5f, cell / cells + 0.5f) * layer.Stride, layer.PerCell)
        select anchor;
}
