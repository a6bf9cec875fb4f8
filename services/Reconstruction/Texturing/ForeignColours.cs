using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Finds the pixels that show something other than the part that the mesh puts there. The parser's label is asked first.
/// Colour has its say near likely intruders, and more of one where the parser is unsure.
/// </summary>
internal sealed class ForeignColours
{
    // Working pixels from each intruder, within which colours are checked.
    private const float SceneZone = 14, ArmZone = 24, HandZone = 28, HemZone = 35;

    private readonly Subject subject;
    private readonly Labels labels;
    private readonly Complexion skin;
    private readonly Coverage coverage;
    private readonly Figure figure;
    private readonly Grid<float> depth, toArm, toHand, toBody, toSkirt, toLeg, toLap, toTorso;
    private readonly ColourModel scene, person, head, body, arms, sleeve, skirt, legs, torso, thighs;
    private readonly bool seated, printedAlike;

    /// <param name="toArm">Pixels to the nearest of <see cref="Coverage.Sleeves"/>.</param>
    public ForeignColours(Reading reading, Complexion skin, Coverage coverage, Figure figure, Grid<float> toArm)
    {
        (subject, labels, depth) = (reading.Subject, reading.Labels, reading.Matte.Depth);
        (this.skin, this.coverage, this.figure, this.toArm) = (skin, coverage, figure, toArm);
        var (parts, sleeves, _, bare, hands, lap) = coverage;
        (toHand, toLap) = (hands.DistanceTo(), lap.DistanceTo());
        (toBody, toTorso) = (
            parts.Map(part => part.IsBody()).DistanceTo(), parts.Map(part => part == BodyPart.Torso).DistanceTo());
        (toSkirt, toLeg) = (
            parts.Map(part => part == BodyPart.Skirt).DistanceTo(),
            parts.Map(part => part.IsLeg() || part.IsFoot()).DistanceTo());
        seated = parts.Cells.Where((_, cell) => lap.Cells[cell]).Distinct().Count() == 2;
        printedAlike = IsPrintedAlike();

        ColourModel Model(Func<int, int, bool> region) => new(subject.Palette, region);
        bool Clear(int x, int y) =>
            bare[x, y] && depth[x, y] > SceneZone / 2 && toArm[x, y] > ArmZone / 2 && toHand[x, y] > HandZone;
        scene = Model((x, y) => depth[x, y] < -3 && subject.Alpha[x, y] > 0.5f);
        person = Model((x, y) => depth[x, y] > SceneZone / 2);
        head = Model((x, y) => parts[x, y] == BodyPart.Head && depth[x, y] > SceneZone / 2);
        body = Model((x, y) => parts[x, y].IsBody() && Clear(x, y));
        arms = Model((x, y) => sleeves[x, y] && bare[x, y] && depth[x, y] > 3 && toBody[x, y] > ArmZone / 3);
        sleeve = Model((x, y) => labels.Map[x, y] == Label.Sleeve);
        skirt = Model((x, y) => parts[x, y] == BodyPart.Skirt && toLeg[x, y] > 2.5f * HemZone && Clear(x, y));
        legs = Model((x, y) => parts[x, y].IsLeg() && toSkirt[x, y] > HemZone && depth[x, y] > 3);
        torso = Model((x, y) => parts[x, y] == BodyPart.Torso && toLap[x, y] > HemZone && Clear(x, y));
        thighs = Model((x, y) => lap[x, y] && toTorso[x, y] > HemZone && Clear(x, y));
    }

    public bool At(int x, int y)
    {
        const float EdgePixels = 4;
        var part = coverage.Parts[x, y];
        if (part == BodyPart.None || depth[x, y] <= 0)
            return false;
        if (IsMislabelled(part, x, y))
            return true;
        // The scene shows through curls and between strands.
        if (part == BodyPart.Head)
            return !coverage.Bare[x, y] && (scene.Outbids(head, x, y) || (head.Rarity(x, y) > 12 && SkinLikeness(x, y) < 0.3f));
        if (depth[x, y] <= EdgePixels)
            return false;

        // How much rarer a colour must be before it overrules the parser. In a print, much is rare.
        var doubt = (labels.Sureness[x, y] > 0.95f && part.MayShow(labels.Map[x, y]) ? 3 : 1) * (printedAlike ? 4 : 1);
        return (depth[x, y] < SceneZone && scene.Outbids(person, x, y))
            || (part.IsBody() && IsOnBody(x, y, doubt))
            || (coverage.Sleeves[x, y] && IsOnArm(x, y, doubt))
            || IsPastHem(part, x, y, doubt);
    }

    private float SkinLikeness(int x, int y) => skin.Likeness(subject.Colours[x, y]);

    /// <summary>An arm, a hand, its shadow, or what it holds.</summary>
    private bool IsOnBody(int x, int y, float doubt) => body.Rarity(x, y) is var rarity
        && ((toArm[x, y] < ArmZone && arms.Outbids(body, x, y) && rarity > 2 * doubt)
            || (toArm[x, y] < ArmZone / 2 && rarity > 4 * doubt)
            || (toHand[x, y] < HandZone && rarity > (printedAlike ? 12 : 4))
            || (!coverage.Bare[x, y] && rarity > 25));

    private bool IsOnArm(int x, int y, float doubt) =>
        (toBody[x, y] < ArmZone / 2 && body.Outbids(arms, x, y) && arms.Rarity(x, y) > 2 * doubt)
        || (!coverage.Bare[x, y] && arms.Rarity(x, y) > 8 * doubt);

    /// <summary>A leg on its skirt, a skirt on the leg, or a top that has fallen into the lap.</summary>
    private bool IsPastHem(BodyPart part, int x, int y, float doubt) => part == BodyPart.Skirt
        ? (toLeg[x, y] < 2.5f * HemZone && legs.Outbids(skirt, x, y) && skirt.Rarity(x, y) > 2 * doubt)
            || (toLeg[x, y] < 4 * HemZone && skirt.Rarity(x, y) > 3 * doubt && SkinLikeness(x, y) > 0.15f)
        : (coverage.Lap[x, y] && toTorso[x, y] < 2 * HemZone && torso.Outbids(thighs, x, y))
            || (part.IsLeg() && toSkirt[x, y] < 1.5f * HemZone && skirt.Outbids(legs, x, y));

    private bool IsMislabelled(BodyPart part, int x, int y)
    {
        const float Sure = 0.7f;
        var label = labels.Map[x, y];
        return (labels.Sureness[x, y] > Sure || part == BodyPart.Hair) && (part, label) switch
        {
            (_, Label.Top or Label.Skin or Label.Sleeve or Label.BareArm) when coverage.Shoulders[x, y] => false,
            (BodyPart.Torso, Label.Trousers) => seated,
            (BodyPart.Torso, Label.Hair) => figure.Parts[^1] != BodyPart.Hair,
            (BodyPart.Skirt, Label.Trousers) => figure.Wrap is not { Garment: Garment.Coat, IsOpen: false },
            (BodyPart.Torso or BodyPart.Skirt, Label.Sleeve) => !printedAlike,
            // The parser loses a sleeve that lies across its own garment, and the landmarks do not.
            (BodyPart.LeftArm or BodyPart.RightArm, Label.Top) => !printedAlike && sleeve.Rarity(x, y) > 3,
            _ => !part.MayShow(label),
        };
    }

    /// <summary>
    /// Whether the sleeves and the top have one busy print, on which a scrap of the one cannot be told from the other.
    /// </summary>
    private bool IsPrintedAlike()
    {
        const float BusyContrast = 22, SameCloth = 22;
        var step = new Vector2(5, 8);
        (Vector3 Colour, float Contrast) Cloth(Label label)
        {
            var pixels = labels
                .Where(other => other == label, stride: 6)
                .Where(pixel => labels.At(pixel + step) == label)
                .ToArray();
            return pixels.Length == 0 ? default : (
                pixels.Aggregate(Vector3.Zero, (sum, pixel) => sum + subject.Colours.At(pixel)) / pixels.Length,
                pixels.Average(pixel => Tone.Distance(subject.Colours.At(pixel), subject.Colours.At(pixel + step))));
        }

        var (top, arm) = (Cloth(Label.Top), Cloth(Label.Sleeve));
        return MathF.Min(top.Contrast, arm.Contrast) > BusyContrast && Tone.Distance(top.Colour, arm.Colour) < SameCloth;
    }
}
