using System.Numerics.Tensors;
using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>What each of a subject's pixels shows.</summary>
/// <param name="Sureness">The chance of that label, from 0 to 1.</param>
internal sealed record Labels(Grid<Label> Map, Grid<float> Sureness)
{
    private const int Count = ParserNetwork.Labels;

    public Label At(Vector2 pixel) => Map.Contains(pixel) ? Map.At(pixel) : Label.Scene;

    public IEnumerable<Vector2> Where(Func<Label, bool> wanted, int stride = 3) =>
        from y in Enumerable.Range(0, Map.Height / stride)
        from x in Enumerable.Range(0, Map.Width / stride)
        where wanted(Map[x * stride, y * stride])
        select new Vector2(x * stride + 0.5f, y * stride + 0.5f);

    /// <summary>
    /// Brings the network's coarse chances to the subject's size. A pixel hears most from the nearby cells of its own
    /// colour, and then from what that colour is labelled elsewhere, so borders land on the photo's own edges.
    /// </summary>
    /// <param name="chances">[height, width, labels], for the cells of <paramref name="colours"/>.</param>
    public static Labels Enlarge(Subject subject, Matte matte, Grid<Vector3> colours, float[] chances, Matrix3x2 toCells)
    {
        const float ColourSpread = 14;
        var (tones, byColour) = (colours.Map(Tone.Of), ChancesOfColours(subject, matte, colours, chances, toCells));
        var labels = new Labels(new(subject.Width, subject.Height), new(subject.Width, subject.Height, 1f));
        Parallel.For(0, subject.Height, Cores.All, y =>
        {
            Span<float> sum = stackalloc float[Count];
            for (var x = 0; x < subject.Width; x++)
            {
                if (matte.Depth[x, y] <= 0)
                    continue;
                var (at, tone) = (Vector2.Transform(new(x + 0.5f, y + 0.5f), toCells), Tone.Of(subject.Colours[x, y]));
                sum.Fill(1e-12f);
                for (var tap = 0; tap < 16; tap++)
                {
                    var cell = Vector2.Round(at) + new Vector2(tap % 4 - 1.5f, tap / 4 - 1.5f);
                    var unlike = 1 + Vector3.DistanceSquared(tone, tones.At(cell)) / (ColourSpread * ColourSpread);
                    var weight = 1 / (unlike * unlike * (0.5f + Vector2.DistanceSquared(cell, at)));
                    var own = ChancesAt(cell, colours, chances);
                    for (var label = 0; label < Count; label++)
                        sum[label] += own[label] * weight;
                }

                TensorPrimitives.Multiply(sum, byColour[subject.Palette.Entries[x, y]], sum);
                var best = TensorPrimitives.IndexOfMax(sum);
                (labels.Map[x, y], labels.Sureness[x, y]) = ((Label)best, sum[best] / TensorPrimitives.Sum(sum));
            }
        });
        labels.KeepArmsOnArms(subject);
        labels.PartHairFromSkin(subject);
        return labels;
    }

    /// <summary>
    /// Fair hair is easily taken for a neck, and a shaded neck for hair. This person's own colours know better.
    /// </summary>
    private void PartHairFromSkin(Subject subject)
    {
        const float TimesLikelier = 3, ReachMetres = 0.45f, BackViewShoulders = 0.2f;
        var fromBehind = subject.FacesAway && Metres(subject[LeftShoulder], subject[RightShoulder]) > BackViewShoulders;
        var faceMetres = fromBehind ? 0 : 0.05f;
        var (crown, face) = (
            (subject[LeftEar] + subject[RightEar]) / 2, (subject[Nose] + subject[LeftMouth] + subject[RightMouth]) / 3);
        float Metres(Vector2 pixel, Vector2 from) => Vector2.Distance(pixel, from) / Subject.PixelsPerMetre;
        float[] Shares(IEnumerable<Vector2> pixels)
        {
            var histogram = new float[Palette.Size];
            foreach (var pixel in pixels)
                histogram[subject.Palette.Entries.At(pixel)]++;
            return Array.ConvertAll(subject.Palette.Affinity, affinity =>
                TensorPrimitives.Dot(affinity, histogram) / (histogram.Sum() + 20) + 0.005f);
        }

        var hair = Shares(Where(label => label == Label.Hair).Where(pixel => pixel.Y < face.Y));
        var bare = Shares(
            Where(label => label.IsSkin()).Where(pixel => Metres(pixel, face) < faceMetres || Metres(pixel, crown) > ReachMetres)
        );
        foreach (var pixel in Where(label => label is Label.Hair or Label.Skin, stride: 1))
        {
            var entry = subject.Palette.Entries.At(pixel);
            if (Metres(pixel, crown) < ReachMetres && Metres(pixel, face) > faceMetres && (fromBehind || pixel.Y > crown.Y))
                Map.At(pixel) =
                    hair[entry] > TimesLikelier * bare[entry] ? Label.Hair
                    : bare[entry] > TimesLikelier * hair[entry] ? Label.Skin
                    : Map.At(pixel);
        }
    }

    /// <summary>The network can take a neckline for a bare arm, where the landmarks know that no arm is.</summary>
    private void KeepArmsOnArms(Subject subject)
    {
        (int From, int To, float Metres)[] bones =
        [
            (LeftShoulder, LeftElbow, 0.08f),
            (LeftElbow, LeftWrist, 0.1f),
            (LeftWrist, LeftIndex, 0.15f),
        ];
        var near = new Grid<bool>(Map.Width, Map.Height);
        foreach (var (from, to, metres) in bones)
        {
            near.Stroke(subject[from], subject[to], metres * Subject.PixelsPerMetre, true);
            near.Stroke(subject[Opposite(from)], subject[Opposite(to)], metres * Subject.PixelsPerMetre, true);
        }

        for (var cell = 0; cell < near.Cells.Length; cell++)
            Map.Cells[cell] = Map.Cells[cell] == Label.BareArm && !near.Cells[cell] ? Label.Skin : Map.Cells[cell];
    }

    private static ReadOnlySpan<float> ChancesAt(Vector2 cell, Grid<Vector3> cells, float[] chances) =>
        chances.AsSpan(
            Count * (Math.Clamp((int)cell.Y, 0, cells.Height - 1) * cells.Width + Math.Clamp((int)cell.X, 0, cells.Width - 1)),
            Count);

    /// <returns>[palette entry][label]: how well that colour suits the label, as a factor on its chance.</returns>
    private static float[][] ChancesOfColours(
        Subject subject, Matte matte, Grid<Vector3> cells, float[] chances, Matrix3x2 toCells)
    {
        const float RareShare = 0.01f;
        var counts = Array.ConvertAll(new int[Count], _ => new float[Palette.Size]);
        for (var y = 0; y < subject.Height; y += 3)
        {
            for (var x = 0; x < subject.Width; x += 3)
            {
                var own = ChancesAt(Vector2.Transform(new(x + 0.5f, y + 0.5f), toCells), cells, chances);
                for (var label = 0; label < Count; label++)
                    counts[label][subject.Palette.Entries[x, y]] +=
                        matte.Depth[x, y] > 0 || label == 0 ? own[label] * own[label] : 0;
            }
        }

        return Array.ConvertAll(subject.Palette.Affinity, affinity => Array.ConvertAll(counts, histogram =>
            MathF.Sqrt(RareShare + TensorPrimitives.Dot(affinity, histogram) / (TensorPrimitives.Sum(histogram) + 20))));
    }
}

internal static class LabelKinds
{
    public static bool IsWrap(this Label label) => label is Label.Skirt or Label.Coat;

    public static bool IsArm(this Label label) => label is Label.Sleeve or Label.BareArm;

    public static bool IsSkin(this Label label) => label is Label.Skin or Label.BareArm;
}
