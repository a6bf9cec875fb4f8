using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Tells a garment that wraps both legs from trousers. The outline and the parser each miss some that the other finds, so
/// either will do if it is sure. In doubt it is trousers: that mistake is the less ugly one.
/// </summary>
internal sealed class Legwear
{
    private const int BandsALevel = 20, Bands = 2 * BandsALevel + 1;
    private const int Stride = 3;

    // The thighs between these bands decide: a top may hang over those above, and a short skirt ends below.
    private const int FirstBand = 5, EndBand = 11;
    private const int ShinBand = 26, AnkleBand = 36;

    // [band, label]: metres across.
    private readonly float[,] widths = new float[Bands, ParserNetwork.Labels];
    private readonly Reading reading;
    private readonly Labels labels;
    private readonly Complexion skin;
    private readonly LegLines legs;
    private readonly bool bareShins;

    public Legwear(Reading reading, Complexion skin, BodyState body, Camera camera)
    {
        const float UsualBoneMetres = 0.41f;
        (this.reading, labels, this.skin, legs) = (reading, reading.Labels, skin, new(body, camera));
        LengthenTopIntoCoat();
        foreach (var pixel in labels.Where(label => label is Label.Skin or >= Label.Trousers, Stride))
        {
            if (legs.LevelOf(pixel) * BandsALevel is >= 0 and < Bands and var band)
                widths[(int)band, (int)labels.At(pixel)] +=
                    Stride * Stride * BandsALevel / (Subject.PixelsPerMetre * Subject.PixelsPerMetre * UsualBoneMetres);
        }

        bareShins =
            Width(ShinBand, AnkleBand, label => label == Label.Skin)
            > 2 * Width(ShinBand, AnkleBand, label => label == Label.Trousers);
    }

    /// <summary>How much of the thighs the parser takes to be wrapped, from 0 to 1.</summary>
    public float Wrapped =>
        Width(FirstBand, EndBand, label => label.IsWrap()) / (Width(FirstBand, EndBand, _ => true) + 0.03f);

    /// <param name="told">What the user says that it is.</param>
    /// <returns>Null for trousers.</returns>
    public Hem? Hem(Garment? told)
    {
        const float Sure = 0.7f, Likely = 0.25f, KneeLevel = 1;
        if (told == Garment.Trousers)
            return null;
        var byOutline = reading.Subject.IsHalfBody ? null : HemFinder.Find(reading, skin, legs);
        var byLabels = Wrapped > Likely ? End(IsCloth) ?? KneeLevel : (float?)null;
        if (told is null && byOutline is null && !(Wrapped > Sure && Bridges(byLabels!.Value)) && !IsOpenCoat(byLabels))
            return null;

        // Labels follow a hem more closely, but may give out half way down a garment.
        var level = byLabels is { } labelled && !(byOutline > labelled + 0.25f) ? labelled
            : byOutline ?? (told == Garment.Skirt ? End(label => label == Label.Trousers) : null) ?? KneeLevel;
        var garment = told ?? (IsOpenCoat(byLabels) || IsCoat(level) ? Garment.Coat : Garment.Skirt);
        level = garment == Garment.Skirt && level == byLabels ? FrontEdge(level) : level;
        return new(
            garment, level, garment == Garment.Coat && byLabels is not null ? Opening((int)(level * BandsALevel)) : default);
    }

    /// <summary>Makes the labels agree with what was decided. Works in place.</summary>
    public void Relabel(Hem? hem)
    {
        var wrap = hem?.Garment == Garment.Coat ? Label.Coat : Label.Skirt;
        foreach (var pixel in labels.Where(label => label == Label.Trousers || label.IsWrap(), stride: 1))
        {
            ref var label = ref labels.Map.At(pixel);
            label = hem is not { } found
                ? label == Label.Coat
                    ? Label.Top
                    : Label.Trousers
                : label.IsWrap()
                || (
                    !found.IsOpen
                    && legs.LevelOf(pixel)
                        < found.Level
                            + (
                                bareShins ? 0.15f
                                : Wrapped > 0.7f ? -0.2f
                                : 0))
                    ? wrap
                    : label;
        }
    }

    /// <summary>Between a skirt and bare shins, what the parser calls trousers is the skirt's last stretch.</summary>
    private bool IsCloth(Label label) => label.IsWrap() || (bareShins && label == Label.Trousers);

    /// <summary>A top that reaches well down the thighs is a coat's tails.</summary>
    private void LengthenTopIntoCoat()
    {
        const float LeastSquareMetres = 0.012f, BelowJackets = 0.55f;
        var area =
            labels.Where(label => label is Label.Top or Label.Coat, Stride).Count(pixel => legs.LevelOf(pixel) > BelowJackets)
            * (Stride * Stride / (Subject.PixelsPerMetre * Subject.PixelsPerMetre));
        if (legs.HangingThighs < 2 || area < LeastSquareMetres)
            return;
        foreach (var pixel in labels.Where(label => label == Label.Top, stride: 1).Where(pixel => legs.LevelOf(pixel) > 0))
            labels.Map.At(pixel) = Label.Coat;
    }

    /// <summary>It wraps only part of the thighs, and shows trousers between its fronts.</summary>
    private bool IsOpenCoat(float? level) =>
        level > 0.7f
        && legs.HangingThighs == 2
        && !bareShins
        && MathF.Min(
            Width(FirstBand, EndBand, label => label == Label.Coat),
            Width(FirstBand, EndBand, label => label == Label.Trousers)
        ) > 0.12f;

    /// <summary>A coat has sleeves, is of one cloth from the shoulders down, and is seldom worn over bare legs.</summary>
    private bool IsCoat(float level)
    {
        List<Vector3> Colours(Func<Label, bool> wanted, float from, float to) =>
            [
                .. labels
                    .Where(wanted, 2 * Stride)
                    .Where(pixel => legs.LevelOf(pixel) is var at && at > from && at < to)
                    .Select(pixel => reading.Subject.Colours.At(pixel)),
            ];
        var sleeves = Colours(label => label == Label.Sleeve, float.MinValue, float.MaxValue);
        var bareArms = Colours(label => label == Label.BareArm, float.MinValue, float.MaxValue).Count;
        var tails = Colours(label => label >= Label.Top, 0.1f, level - 0.1f);
        var (knees, bareKnees) = (
            Colours(label => label != Label.Scene, level, level + 0.3f),
            Colours(label => label == Label.Skin, level, level + 0.3f));
        return sleeves.Count > 2.5f * bareArms && tails.Count > 0
            && Vector3.Distance(Tone.OfMaterial(Tone.Median(sleeves)), Tone.OfMaterial(Tone.Median(tails))) < 30
            && bareKnees.Count(colour => skin.Likeness(colour) > 0.1f) <= 0.25f * knees.Count;
    }

    /// <summary>Where a skirt hangs lower behind, the legs come out at its front edge.</summary>
    private float FrontEdge(float level)
    {
        float LastOn(int side) => Levels(0, 2).LastOrDefault(at => IsCloth(labels.At(legs.At(side, at))));
        return Math.Clamp((LastOn(0) + LastOn(1)) / 2 + 0.04f, level - 0.25f, level);
    }

    private static IEnumerable<float> Levels(float from, float to) =>
        Enumerable.Range(0, Math.Max((int)((to - from) * 50), 1)).Select(step => from + step / 50f);

    /// <summary>Whether anything lies between the legs down to a hem, as it does not with shorts.</summary>
    private bool Bridges(float hem) => Levels(0.3f, MathF.Max(0.9f * hem, 0.6f)).Select(legs.Between).Where(labels.Map.Contains)
        .Select(pixel => labels.At(pixel) == Label.Scene ? 0 : 1).DefaultIfEmpty().Average() > 0.8;

    /// <returns>The level at which a garment ends; null if it goes on out of the photo, or is not there.</returns>
    private float? End(Func<Label, bool> garment)
    {
        const float LowestHem = 1.92f;
        var usual = Width(FirstBand, EndBand, garment);
        var end = Enumerable.Range(FirstBand + 2, Bands - FirstBand - 3).FirstOrDefault(
            band => Width(band, band + 2, garment) <= 0.42f * MathF.Max(usual, Width(band - 4, band - 2, garment)), Bands - 2);
        return usual > 0.05f && (end >= BandsALevel || Width(end + 1, end + 4, _ => true) > 0.03f)
            ? MathF.Min((end + 1f) / BandsALevel, LowestHem)
            : null;
    }

    private Vector2 Opening(int hemBand)
    {
        const float LeastMetres = 0.035f, MostMetres = 0.13f;
        // Only trousers in the middle, with the coat on both sides of them, show an open front.
        float Half(int from) => MathF.Min(Width(from, from + 3, label => label == Label.Trousers) / 2, MostMetres);
        var (top, low) = (Half(1), Math.Max(hemBand - 6, 2));
        return legs.Frontal && Half(low) > LeastMetres && Width(low, low + 3, label => label.IsWrap()) > 0.1f
            && labels.At(legs.Between((float)low / BandsALevel)) is Label.Trousers or Label.Scene
            ? new(MathF.Min(top, Half(low)), Half(low))
            : default;
    }

    private float Width(int firstBand, int endBand, Func<Label, bool> wanted) =>
        (from band in Enumerable.Range(firstBand, endBand - firstBand)
         from label in Enum.GetValues<Label>()
         where wanted(label)
         select widths[Math.Min(band, Bands - 1), (int)label]).Sum() / (endBand - firstBand);
}
