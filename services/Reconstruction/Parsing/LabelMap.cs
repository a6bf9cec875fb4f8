using System.Numerics.Tensors;
using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>What each of a crop's pixels shows.</summary>
/// <param name="Confidence">The probability of that label, from 0 to 1. For this, all cloth is one label.</param>
internal sealed record LabelMap(Grid<Label> Map, Grid<float> Confidence)
{
    private const int Count = ParserNetwork.Labels;

    public Label At(Vector2 pixel) => Map.Contains(pixel) ? Map.At(pixel) : Label.Scene;

    public IEnumerable<Vector2> Where(Func<Label, bool> wanted, int stride = 3) =>
        from y in Enumerable.Range(0, Map.Height / stride)
        from x in Enumerable.Range(0, Map.Width / stride)
        where wanted(Map[x * stride, y * stride])
        select new Vector2(x * stride + 0.5f, y * stride + 0.5f);

    /// <summary>
    /// Brings the parser's probabilities to the crop's size by <see cref="JointBilateralUpsampling"/>, and multiplies
    /// them by the likelihood of each pixel's colour under each label. So borders land on the photo's own edges, and a
    /// region of one cloth gets one label.
    /// </summary>
    /// <param name="known">A matte that is given. Outside it lies the scene, and inside it none.</param>
    /// <returns>With the matte of the person and what they carry.</returns>
    public static (LabelMap Labels, Matte Matte) Upsample(PersonCrop crop, FeatureMap probabilities, Matte? known = null)
    {
        // A factor on the probability of skin, for a colour that is nothing like the face's.
        const float UnlikeTheFace = 0.12f;

        // The network is too sure of some sleeves and trousers that are bare limbs.
        const float MayBeSkin = 0.05f;

        // Cells with a higher probability of scene are skipped.
        const float SurelyScene = 0.995f;

        // The person's log-odds are clamped to this, so that no pixel outvotes its neighbours in the blur.
        const float MostLogOdds = 5;
        const int BlurPixels = 1;

        // How much a pixel's colour counts in the matte, against the network alone.
        const float ColourShare = 0.5f;
        static float LogOdds(ReadOnlySpan<float> all) => MathF.Log(TensorPrimitives.Sum(all[1..]) / all[(int)Label.Scene]);
        var logOdds = new Grid<float>(crop.Width, crop.Height, -MostLogOdds);
        var upsampling = new JointBilateralUpsampling(probabilities, crop.Colours, HumanParser.Stride);
        var likelihoods = ColourLikelihoods(crop, probabilities);
        var face = SkinTone.OfFace(crop, probabilities);
        var labels = new LabelMap(new(crop.Width, crop.Height), new(crop.Width, crop.Height, 1f));
        Parallel.For(0, crop.Height, Cores.All, y =>
        {
            Span<float> sum = stackalloc float[Count];
            for (var x = 0; x < crop.Width; x++)
            {
                var isScene = known is null
                    ? probabilities[x / HumanParser.Stride, y / HumanParser.Stride][(int)Label.Scene] > SurelyScene
                    : known.Distance[x, y] <= 0;
                if (isScene)
                    continue;
                upsampling.Sample(x, y, sum);
                var nearby = LogOdds(sum);
                sum[(int)Label.Skin] += MayBeSkin * (sum[(int)Label.Top] + sum[(int)Label.Trousers]);
                TensorPrimitives.Multiply(sum, likelihoods[crop.Palette.Entries[x, y]], sum);
                sum[(int)Label.Skin] *= float.Lerp(UnlikeTheFace, 1, MathF.Sqrt(face?.Similarity(crop.Colours[x, y]) ?? 1));
                (labels.Map[x, y], labels.Confidence[x, y]) = Likeliest(sum);
                // The network is least sure where hair ends, so there the colour's likelihood counts in full.
                var colourWeight = labels.Map[x, y] == Label.Hair ? 1 : ColourShare;
                logOdds[x, y] = Math.Clamp(float.Lerp(nearby, LogOdds(sum), colourWeight), -MostLogOdds, MostLogOdds);
            }
        });
        var matte = known ?? Matte.Of(logOdds.Blur(BlurPixels).Map(value => value > 0), crop);
        var map = new Grid<Label>(crop.Width, crop.Height, (x, y) =>
            matte.Distance[x, y] > 0 ? labels.Map[x, y] : Label.Scene);
        return (labels with { Map = map }, matte);
    }

    /// <summary>Cloth or not is decided first, so that doubt between a top and a jacket does not make a bag of them.</summary>
    private static (Label Label, float Probability) Likeliest(ReadOnlySpan<float> probabilities)
    {
        var (cloth, bestCloth, bestOther) = (0f, Label.Top, Label.Skin);
        for (var label = Label.Scene + 1; (int)label < Count; label++)
        {
            ref var best = ref label.IsCloth() ? ref bestCloth : ref bestOther;
            best = probabilities[(int)label] > probabilities[(int)best] ? label : best;
            cloth += label.IsCloth() ? probabilities[(int)label] : 0;
        }

        var other = probabilities[(int)bestOther];
        return (cloth > other ? bestCloth : bestOther, MathF.Max(cloth, other) / TensorPrimitives.Sum(probabilities));
    }

    /// <summary>Learns a colour histogram for each label from this photo.</summary>
    /// <returns>[palette entry][label]: how well that colour suits the label, as a factor on its probability.</returns>
    private static float[][] ColourLikelihoods(PersonCrop crop, FeatureMap probabilities)
    {
        // Smoothing, so that no colour rules a label out, and a label of few cells has no known colour.
        const float RareShare = 0.005f, FewCells = 12;

        // The weight of a cell that lies where its garment need not reach.
        const float StrayWeight = 0.015f;

        // Hair's weight falls over this range of metres from the middle of the head, as its ends may be paler.
        const float OnSkull = 0.08f, OffSkull = 0.11f, Ends = 0.2f;

        // The middle of the head lies this many metres above the ears.
        const float AboveEars = 0.03f;

        // Tempers the likelihood, so that colour counts for less than the network.
        const float Exponent = 0.75f;

        // A factor for the labels that the network saw too seldom to predict often enough.
        const float RareLabelBoost = 2.5f;

        // In lengths of the spine. A top must be there from the waist up, and its weight fades out from chest to flank.
        const float Waist = 0.3f, Chest = 0.24f, Flank = 0.36f;

        // In lengths of the thigh. The weight of trousers fades out over this range.
        const float Shorts = 0.7f, Knee = 1.1f;
        var counts = Array.ConvertAll(new int[Count], _ => new float[Palette.Size]);
        Vector2 Middle(int left) => (crop[left] + crop[Opposite(left)]) / 2;
        var (hips, spine, thigh) = (Middle(LeftHip), Middle(LeftShoulder) - Middle(LeftHip), Middle(LeftKnee) - Middle(LeftHip));
        var skull = Middle(LeftEar) + AboveEars * PersonCrop.PixelsPerMetre * Vector2.Normalize(spine);
        // A garment's colours are learned where it must be, or a stray part of it would vouch for itself.
        float Anchor(Label label, Vector2 pixel) => StrayWeight + label switch
        {
            Label.Top or Label.Outer => Easing.SmoothStep(0, Waist, Vector2.Dot(pixel - hips, spine) / spine.LengthSquared())
                * Easing.SmoothStep(Flank, Chest, MathF.Abs(Vector2.Cross(pixel - hips, spine)) / spine.LengthSquared()),
            Label.Trousers when thigh.Y > spine.Length() / 2 => Easing.SmoothStep(Knee, Shorts, (pixel.Y - hips.Y) / thigh.Y),
            Label.Hair => Ends + Easing.SmoothStep(OffSkull, OnSkull, Vector2.Distance(pixel, skull) / PersonCrop.PixelsPerMetre),
            _ => 1,
        };
        for (var y = 0; y < probabilities.Height; y++)
        {
            for (var x = 0; x < probabilities.Width; x++)
            {
                var pixel = new Vector2(x + 0.5f, y + 0.5f) * HumanParser.Stride;
                var own = probabilities[x, y];
                for (var label = 0; label < Count; label++)
                    counts[label][crop.Palette.Entries.At(pixel)] += own[label] * own[label] * Anchor((Label)label, pixel);
            }
        }

        var factors = Array.ConvertAll(crop.Palette.Affinity, affinity => counts.Select((histogram, label) =>
            MathF.Pow(RareShare + TensorPrimitives.Dot(affinity, histogram) / (histogram.Sum() + FewCells), Exponent)
            * ((Label)label is Label.Hat or Label.Hose or Label.Scarf or Label.Belt ? RareLabelBoost : 1)).ToArray());
        // Between garments the likelihood counts half, or a print's motifs would be taken for another layer.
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
