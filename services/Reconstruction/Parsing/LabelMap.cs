using System.Numerics.Tensors;
using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>What each of a subject's pixels shows.</summary>
/// <param name="Sureness">The chance of that label, from 0 to 1. For this, all cloth is one label.</param>
internal sealed record LabelMap(Grid<Label> Map, Grid<float> Sureness)
{
    private const int Count = ParserNetwork.Labels;

    public Label At(Vector2 pixel) => Map.Contains(pixel) ? Map.At(pixel) : Label.Scene;

    public IEnumerable<Vector2> Where(Func<Label, bool> wanted, int stride = 3) =>
        from y in Enumerable.Range(0, Map.Height / stride)
        from x in Enumerable.Range(0, Map.Width / stride)
        where wanted(Map[x * stride, y * stride])
        select new Vector2(x * stride + 0.5f, y * stride + 0.5f);

    /// <summary>
    /// Brings the parser's chances to the subject's size. A pixel hears most from the nearby cells of its own colour
    /// (joint bilateral upsampling), and then from what that colour is labelled elsewhere, so borders land on the photo's
    /// own edges and a region of one cloth gets one label.
    /// </summary>
    /// <param name="known">A matte that is given. Outside it lies the scene, and inside it none.</param>
    /// <returns>With the matte of the person and what they carry.</returns>
    public static (LabelMap Labels, Matte Matte) Enlarge(PersonCrop subject, FeatureMap chances, Matte? known = null)
    {
        // In Tone's units.
        const float ColourSpread = 14;

        // Cells that are heard, each way. The network's borders are good to about a cell.
        const int Taps = 4;

        // A factor on the chance of skin, for a colour that is nothing like the face's.
        const float UnlikeTheFace = 0.12f;

        // The network is too sure of some sleeves and trousers that are bare limbs.
        const float MayBeSkin = 0.05f;

        // A cell that is surely scene, and the log-odds beyond which no pixel outvotes its neighbours.
        const float SurelyScene = 0.995f, MostOdds = 5;
        static float Odds(ReadOnlySpan<float> all) => MathF.Log(TensorPrimitives.Sum(all[1..]) / all[(int)Label.Scene]);
        var odds = new Grid<float>(subject.Width, subject.Height, -MostOdds);
        var tones = new Grid<Vector3>(chances.Width, chances.Height, (x, y) =>
            LumaChroma.Of(subject.Colours.Sample(new Vector2(x + 0.5f, y + 0.5f) * HumanParser.Stride)));
        var byColour = ChancesOfColours(subject, chances);
        var face = SkinTone.OfFace(subject, chances);
        var labels = new LabelMap(new(subject.Width, subject.Height), new(subject.Width, subject.Height, 1f));
        Parallel.For(0, subject.Height, Cores.All, y =>
        {
            Span<float> sum = stackalloc float[Count];
            for (var x = 0; x < subject.Width; x++)
            {
                if (known is null
                    ? chances[x / HumanParser.Stride, y / HumanParser.Stride][(int)Label.Scene] > SurelyScene : known.Depth[x, y] <= 0)
                    continue;
                var (at, tone) = (new Vector2(x + 0.5f, y + 0.5f) / HumanParser.Stride, LumaChroma.Of(subject.Colours[x, y]));
                sum.Fill(1e-12f);
                for (var tap = 0; tap < Taps * Taps; tap++)
                {
                    var cell = Vector2.Round(at) + new Vector2(tap % Taps, tap / Taps) - new Vector2((Taps - 1) / 2f);
                    var unlike = 1 + Vector3.DistanceSquared(tone, tones.At(cell)) / (ColourSpread * ColourSpread);
                    var own = chances[Math.Clamp((int)cell.X, 0, tones.Width - 1), Math.Clamp((int)cell.Y, 0, tones.Height - 1)];
                    TensorPrimitives.MultiplyAdd(own, 1 / (unlike * unlike * (1 + Vector2.DistanceSquared(cell, at))), sum, sum);
                }

                var nearby = Odds(sum);
                sum[(int)Label.Skin] += MayBeSkin * (sum[(int)Label.Top] + sum[(int)Label.Trousers]);
                TensorPrimitives.Multiply(sum, byColour[subject.Palette.Entries[x, y]], sum);
                sum[(int)Label.Skin] *= float.Lerp(UnlikeTheFace, 1, MathF.Sqrt(face?.Likeness(subject.Colours[x, y]) ?? 1));
                (labels.Map[x, y], labels.Sureness[x, y]) = Likeliest(sum);
                // The network is least sure where hair ends, so there colour has its whole say.
                odds[x, y] =
                    Math.Clamp(float.Lerp(nearby, Odds(sum), labels.Map[x, y] == Label.Hair ? 1 : 0.5f), -MostOdds, MostOdds);
            }
        });
        var matte = known ?? Matte.Of(odds.Blur(1).Map(value => value > 0), subject);
        return (labels with
        {
            Map = new(subject.Width, subject.Height, (x, y) => matte.Depth[x, y] > 0 ? labels.Map[x, y] : Label.Scene),
        }, matte);
    }

    /// <summary>Cloth or not is decided first, so that doubt between a top and a jacket does not make a bag of them.</summary>
    private static (Label Label, float Chance) Likeliest(ReadOnlySpan<float> chances)
    {
        var (cloth, bestCloth, bestOther) = (0f, Label.Top, Label.Skin);
        for (var label = Label.Scene + 1; (int)label < Count; label++)
        {
            ref var best = ref label.IsCloth() ? ref bestCloth : ref bestOther;
            best = chances[(int)label] > chances[(int)best] ? label : best;
            cloth += label.IsCloth() ? chances[(int)label] : 0;
        }

        var other = chances[(int)bestOther];
        return (cloth > other ? bestCloth : bestOther, MathF.Max(cloth, other) / TensorPrimitives.Sum(chances));
    }

    /// <returns>[palette entry][label]: how well that colour suits the label, as a factor on its chance.</returns>
    private static float[][] ChancesOfColours(PersonCrop subject, FeatureMap chances)
    {
        // No colour rules a label out, and a label of fewer cells than this has no known colour.
        const float RareShare = 0.005f, FewCells = 12;

        // What a cell counts for where its garment need not reach.
        const float Stray = 0.015f;

        // Metres from the middle of the head, and what hair counts for beyond them: its ends may be paler.
        const float OnSkull = 0.08f, OffSkull = 0.11f, Ends = 0.2f;

        // The power of the colour's say, and a factor for the labels that the network saw too seldom to give often enough.
        const float Say = 0.75f, Seldom = 2.5f;

        // Shares of the spine: above the hips, from where a top must be, and to either side, where it fades out.
        // Shares of the thigh, between which trousers need no longer be.
        const float Waist = 0.3f, Chest = 0.24f, Flank = 0.36f, Shorts = 0.7f, Knee = 1.1f;
        var counts = Array.ConvertAll(new int[Count], _ => new float[Palette.Size]);
        Vector2 Middle(int left) => (subject[left] + subject[Opposite(left)]) / 2;
        var (hips, spine, thigh) = (Middle(LeftHip), Middle(LeftShoulder) - Middle(LeftHip), Middle(LeftKnee) - Middle(LeftHip));
        var skull = Middle(LeftEar) + 0.03f * PersonCrop.PixelsPerMetre * Vector2.Normalize(spine);
        // A garment's colours are learned where it must be, or a stray part of it would vouch for itself.
        float Anchor(Label label, Vector2 pixel) => Stray + label switch
        {
            Label.Top or Label.Outer => Easing.SmoothStep(0, Waist, Vector2.Dot(pixel - hips, spine) / spine.LengthSquared())
                * Easing.SmoothStep(Flank, Chest, MathF.Abs(Vector2.Cross(pixel - hips, spine)) / spine.LengthSquared()),
            Label.Trousers when thigh.Y > spine.Length() / 2 => Easing.SmoothStep(Knee, Shorts, (pixel.Y - hips.Y) / thigh.Y),
            Label.Hair => Ends + Easing.SmoothStep(OffSkull, OnSkull, Vector2.Distance(pixel, skull) / PersonCrop.PixelsPerMetre),
            _ => 1,
        };
        for (var y = 0; y < chances.Height; y++)
        {
            for (var x = 0; x < chances.Width; x++)
            {
                var pixel = new Vector2(x + 0.5f, y + 0.5f) * HumanParser.Stride;
                var own = chances[x, y];
                for (var label = 0; label < Count; label++)
                    counts[label][subject.Palette.Entries.At(pixel)] += own[label] * own[label] * Anchor((Label)label, pixel);
            }
        }

        var factors = Array.ConvertAll(subject.Palette.Affinity, affinity => counts.Select((histogram, label) =>
            MathF.Pow(RareShare + TensorPrimitives.Dot(affinity, histogram) / (histogram.Sum() + FewCells), Say)
            * ((Label)label is Label.Hat or Label.Hose or Label.Scarf or Label.Belt ? Seldom : 1)).ToArray());
        // Between garments colour has half the say, or a print's motifs would be taken for another layer.
        return Array.ConvertAll(factors, own => own[(int)Label.Top..(int)Label.Trousers].Max() is var most
            ? own.Select((factor, label) => ((Label)label).IsWrap() ? MathF.Sqrt(factor * most) : factor).ToArray()
            : []);
    }
}

internal static class LabelKinds
{
    public static bool IsCloth(this Label label) => label is (>= Label.Top and <= Label.Hose) or Label.Scarf;

    /// <summary>Whether it can hang round both legs.</summary>
    public static bool IsWrap(this Label label) => label is Label.Top or Label.Outer or Label.Skirt;
}
