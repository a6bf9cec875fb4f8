using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// One material for each cell of a chart: as the photo's labels have it where the outfit allows, and else the outfit's.
/// </summary>
internal sealed class MaterialMap
{
    // Evidence is gathered in blocks of this many cells each way, about 1 cm, and spread over this many blocks.
    private const int Block = 3, NearBlocks = 4;

    // The radius, in blocks, over which the label at a place is read. A shoe has finer borders.
    private const int HereBlocks = 2, FootBlocks = 1;

    // Vote weights, where the outfit's is 1: the label at a place, those around it, those on the other side of the body,
    // and those straight through it.
    private const float HereWeight = 5, AroundWeight = 2.5f, MirroredWeight = 1.6f, ThroughWeight = 2.2f;

    // Radians. The middle of a front has the neckline and the opening, which a back does not share.
    private const float NecklineStart = 0.45f, NecklineEnd = 0.8f;

    private readonly Chart _chart;
    private readonly LabelSet[][] _allowed;

    public MaterialMap(Chart chart, Outfit outfit)
    {
        (_chart, Rows) = (chart, outfit.Rows);
        _allowed = [.. Enumerable.Range(chart.FirstRow, chart.Height)
            .Select(row => Array.ConvertAll(Outfit.Zones, around => outfit.Allows(chart.Part, around, row)))];
        var all = new LabelSet(_allowed.SelectMany(zones => zones).Aggregate(0, (bits, zone) => bits | zone.Bits));
        var expected = Blocks((x, y) => outfit.At(chart.Part, chart.Around(x), chart.FirstRow + y));
        var scores = all.Members.Select(label => (Label: label, Score: Score(label, expected))).ToArray();
        Materials = new(chart.Width, chart.Height, (x, y) =>
        {
            var at = new Vector2((x + 0.5f) * expected.Width / chart.Width, (y + 0.5f) / Block);
            var (best, most) = (Label.Scene, -1f);
            var possible = Allowed(x, y);
            foreach (var (label, score) in scores)
            {
                if (possible.Has(label) && score.Sample(at) is var value && value > most)
                    (best, most) = (label, value);
            }

            return best;
        });
    }

    public Grid<Label> Materials { get; }

    public BodyRows Rows { get; }

    public LabelSet Allowed(int x, int y) => _allowed[y][Outfit.ZoneOf(_chart.Around(x))];

    private Grid<T> Blocks<T>(Func<int, int, T> ofMiddleCell)
    {
        var width = _chart.Width / Block;
        return new(width, (_chart.Height + Block - 1) / Block, (x, y) =>
            ofMiddleCell((int)((x + 0.5f) * _chart.Width / width), Math.Min(y * Block + Block / 2, _chart.Height - 1)));
    }

    private Grid<float> Score(Label label, Grid<Label> expected)
    {
        // A label's vote has a floor, since labels reach further than trusted colours do. Confidence earns the rest.
        const float LeastVote = 0.2f, ConfidentVote = 0.8f;
        var seen = Blocks((x, y) =>
            _chart.Labels[x, y] == label && Allowed(x, y).Has(label) ? LeastVote + ConfidentVote * _chart.Confidence[x, y] : 0);
        var (here, around) = (seen.Blur(_chart.Part.IsFoot() ? FootBlocks : HereBlocks), seen.Blur(NearBlocks));
        var prior = expected.Map(material => material == label ? 1f : 0).Blur(NearBlocks);
        var isTorso = _chart.Part == BodyPart.Torso;
        return new(seen.Width, seen.Height, (x, y) =>
        {
            var turn = MathF.Abs((x + 0.5f) / seen.Width - 0.5f) * MathF.Tau;
            // Armholes are alike before and behind, but lower down the torso's two sides have little in common.
            var through = !isTorso ? 1
                : y * Block > Rows.Armpits ? 0
                : Easing.SmoothStep(NecklineStart, NecklineEnd, MathF.Min(turn, MathF.PI - turn));
            return prior[x, y] + HereWeight * here[x, y] + AroundWeight * around[x, y]
                + (isTorso ? MirroredWeight * around[seen.Width - 1 - x, y] : 0)
                + ThroughWeight * through * around[(seen.Width * 3 / 2 - 1 - x) % seen.Width, y];
        });
    }
}
