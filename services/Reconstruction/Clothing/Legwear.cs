using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Reads from the labels whether a garment wraps both legs, and where it ends.</summary>
internal sealed class Legwear
{
    private const int BandsPerLevel = 20, BandCount = 2 * BandsPerLevel;
    private const int Stride = 3;

    // Levels, as in LegLines. What ends above the crotch lies on the hips, and needs no surface of its own.
    private const float ShortestSkirt = 0.42f, Crotch = 0.24f, Knees = 1;

    // A band with less of the person than this, in metres across, is hidden or out of the photo.
    private const float MinWidth = 0.05f;

    // The share of a band that a garment must cover. An open coat shows only at the sides.
    private const float SkirtShare = 0.45f, CoatShare = 0.25f;

    // The front of a hem is nearer the camera than the legs are, and so looks lower than it is, the more so further down.
    private const float Foreshortening = 0.91f;

    // [band, label]: metres across.
    private readonly float[,] _widths = new float[BandCount, ParserNetwork.Labels];
    private readonly ParsedPhoto _parsed;
    private readonly LegLines _legs;
    private readonly bool _showsSkirt, _isOneGarment;

    public Legwear(ParsedPhoto parsed, BodyState body, Camera camera)
    {
        // A thigh's length.
        const float UsualBoneMetres = 0.41f;

        // Arms tell nothing of the legs, so they are masked out with this radius, and this length in forearms.
        const float ArmMetres = 0.05f, ElbowToFingers = 1.6f;
        const float SampleArea = Stride * Stride / (PersonCrop.PixelsPerMetre * PersonCrop.PixelsPerMetre);
        (_parsed, _legs) = (parsed, new(body, camera));
        var arms = new Grid<bool>(parsed.Crop.Width, parsed.Crop.Height);
        foreach (var (elbow, wrist) in Arm.Both.Select(arm => (_legs.Joints[arm.Elbow], _legs.Joints[arm.Wrist])))
            arms.Stroke(elbow, Vector2.Lerp(elbow, wrist, ElbowToFingers), ArmMetres * PersonCrop.PixelsPerMetre, true);
        foreach (var pixel in parsed.Labels.Where(label => label is not (Label.Scene or Label.Carried), Stride))
        {
            if (_legs.LevelOf(pixel) * BandsPerLevel is >= 0 and < BandCount and var band && !arms.At(pixel))
                _widths[(int)band, (int)parsed.Labels.At(pixel)] += SampleArea * BandsPerLevel / UsualBoneMetres;
        }

        // Leggings show under a skirt, so the thighs count most. But nobody wears shorts there: that is one garment.
        const float LongestShorts = 1.3f;
        _isOneGarment = EndLevel(label => label.IsWrap() || label == Label.Trousers, SkirtShare) < LongestShorts;

        // The weight of what lies below mid-thigh, and the metres across by which a skirt must outweigh trousers.
        const float LeggingsWeight = 0.1f, SkirtMargin = MinWidth / 10;
        var lowerWeight = _isOneGarment ? 1 : LeggingsWeight;
        float Mass(Label wanted) => Width(0, BandsPerLevel / 2, label => label == wanted)
            + lowerWeight * Width(BandsPerLevel / 2, BandCount, label => label == wanted);
        _showsSkirt = Mass(Label.Skirt) > Mass(Label.Trousers) + SkirtMargin && !RunsIntoTrousers();
    }

    /// <param name="told">What the user says that it is.</param>
    /// <returns>Null for trousers under a short top.</returns>
    public Hem? Hem(Garment? told)
    {
        var coat = _legs.HangingThighs == 2 ? EndLevel(label => label is Label.Outer or Label.Top, CoatShare) : 0;
        var wrap = EndLevel(label => label.IsWrap() || (_showsSkirt && _isOneGarment && label == Label.Trousers), SkirtShare);
        var own = new Hem(Garment.Coat, coat, Opening(coat));
        return (told ?? (_showsSkirt ? Garment.Skirt : own.IsJacket ? Garment.Trousers : Garment.Coat)) switch
        {
            Garment.Trousers => own.IsJacket && coat > Crotch ? own : null,
            Garment.Coat => own.IsJacket ? new(Garment.Coat, wrap > Reconstruction.Hem.ShortestCoat ? wrap : Knees) : own,
            _ when !_showsSkirt && wrap < ShortestSkirt =>
                new(
                    Garment.Skirt,
                    MathF.Max(EndLevel(label => label.IsWrap() || label == Label.Trousers, SkirtShare), ShortestSkirt)),
            _ => new(Garment.Skirt, MathF.Max(wrap, ShortestSkirt)),
        };
    }

    /// <summary>Makes the labels agree with what was decided. Works in place.</summary>
    public void Relabel(Hem? hem)
    {
        // A hem slants by about this many levels each way.
        const float Slant = 0.12f;
        foreach (var pixel in _parsed.Labels.Where(label => label is Label.Trousers or Label.Skirt, stride: 1))
        {
            ref var label = ref _parsed.Labels.Map.At(pixel);
            if (hem is not { IsOpen: false } closed)
                label = Label.Trousers;
            else if (closed.Garment == Garment.Skirt
                ? _isOneGarment || _legs.LevelOf(pixel) < closed.Level - (_showsSkirt ? Slant : 0)
                : !closed.IsJacket && _legs.LevelOf(pixel) < closed.Level - Slant)
                label = Label.Skirt;
        }
    }

    /// <summary>The level that best separates the bands that a garment covers from those that it does not.</summary>
    private float EndLevel(Func<Label, bool> garment, float share)
    {
        var end = BandSegmentation.BestEnd(Enumerable.Range(0, BandCount).Select(band =>
            Width(band, band + 1, _ => true) is var all
                ? Math.Clamp((Width(band, band + 1, garment) - share * all) / (all + MinWidth), -share, share / 2)
                : 0));
        var isCutOff = end > 0 && end < BandsPerLevel && Width(end + 1, BandCount, _ => true) == 0;
        return isCutOff ? Knees : Foreshortening * end / BandsPerLevel;
    }

    /// <summary>
    /// Whether cloth of the same colour carries on below with no step in the silhouette, as leggings do under shorts.
    /// </summary>
    private bool RunsIntoTrousers()
    {
        // Colours that match better than this are one cloth.
        const float SameCloth = 0.6f;

        // In metres across: the least step at a hem, and the least width of two clothed legs.
        const float Step = 0.045f, TwoLegs = 0.1f;

        // Widths are compared up to this many bands above and below the hem, leaving out the bands that touch it.
        const int Reach = 3;
        static bool IsBelow(Label label) => label is Label.Trousers or Label.Hose;
        Vector3 Colour(Func<Label, bool> wanted) =>
            LumaChroma.Median([.. _parsed.Labels.Where(wanted).Select(pixel => _parsed.Crop.Colours.At(pixel))]);
        var hem = Math.Clamp(
            (int)(EndLevel(label => label.IsWrap(), SkirtShare) / Foreshortening * BandsPerLevel), Reach, BandCount - Reach - 1);
        var below = Width(hem + 1, hem + Reach, IsBelow);
        return below > TwoLegs && Width(hem - Reach, hem - 1, _ => true) - below < Step
            && LumaChroma.Matches(Colour(label => label == Label.Skirt), Colour(IsBelow)) > SameCloth;
    }

    private Vector2 Opening(float hem)
    {
        // In metres.
        const float MinHalfGap = 0.035f, MaxHalfGap = 0.13f;

        // The gap is measured over this many bands, once at the hips and once ending AboveHem bands above the hem.
        const int Bands = 3, AboveHem = 2;
        float Half(int from) =>
            MathF.Min(Width(from, from + Bands, label => label is not (Label.Outer or Label.Top)) / 2, MaxHalfGap);
        var low = Math.Max((int)(hem * BandsPerLevel) - Bands - AboveHem, 1);
        return _legs.Frontal && Half(low) > MinHalfGap ? new(MathF.Min(Half(1), Half(low)), Half(low)) : default;
    }

    private float Width(int firstBand, int endBand, Func<Label, bool> wanted) =>
        (from band in Enumerable.Range(firstBand, endBand - firstBand)
         from label in Enum.GetValues<Label>()
         where wanted(label)
         select _widths[band, (int)label]).Sum() / (endBand - firstBand);
}
