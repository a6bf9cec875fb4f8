using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The hair that a photo shows. With short hair, a beard is left out.</summary>
/// <param name="Drop">How far below the eyes it hangs clear of the skull, in metres; 0 if it is cropped.</param>
/// <param name="Pixels">Each with its position in metres from between the ears: across the head, and up.</param>
internal sealed record Hairstyle(HairLength Length, float Drop, (Vector2 Pixel, Vector2 Place)[] Pixels)
{
    private const int Stride = 2, BlurPixels = 2;
    private const float SampleArea = Stride * Stride / (PersonCrop.PixelsPerMetre * PersonCrop.PixelsPerMetre);

    // In square metres: less hair than this is a wisp, or a mistake.
    private const float MinArea = 0.0022f;

    // Hair that disappears behind the shoulders is taken to reach this many metres below the eyes.
    private const float UsualLongDrop = 0.26f;

    // The same if little of it shows.
    private const float ShoulderDrop = 0.2f;

    // Metres from between the ears.
    private const float Root = 0.16f; // Hair grows from within this radius.
    private const float Skull = 0.095f; // Beyond this radius it hangs clear of the skull.
    private const float Widest = 0.26f, Longest = 0.65f; // Further to one side, or further down, it is another person's.

    // Fewer samples of a hat, some 40 square centimetres, are a clip, or a slip of the parser.
    private const int MinHatSamples = 350;

    public bool HasHat { get; init; }

    /// <summary>Whether what is labelled hair is a bare scalp.</summary>
    public bool IsScalp { get; init; }

    /// <param name="told">What the user says that it is.</param>
    public static Hairstyle Of(
        ParsedPhoto parsed, SkinTone skin, BodyState body, BodyModel model, Camera camera, HairLength? told)
    {
        // A beard lies within an ellipse of these radii round the jaw, unless the head is turned further than this cosine.
        const float BeardAcross = 0.062f, BeardDown = 0.11f, TurnedAway = -0.5f;

        // In metres.
        const float Ears = 0.03f; // Hair begins to hang this far below the eyes.
        const float BesideNeck = 0.05f; // Hair this far to one side is clear of the neck.
        const float Touching = 0.015f; // Hair rests on cloth that lies this far below it.
        const float BehindChin = 0.03f; // The beard's middle lies between the chin and the mouth, set back this far.
        const float AboveChin = 0.01f; // Short hair ends at least this far above the chin.

        // Hair that rests on the shoulders counts this many times its area towards long hair.
        const int RestingWeight = 2;
        var (labels, head) = (parsed.Labels, HeadFrame.Of(model, body.Rig));
        var onHead = body.Rig.SkinningFor(body.Pose).Blend(new(Joint.Head, Vector4.UnitX));
        Vector2 Screen(Vector3 offset) => camera.Project(onHead.Apply(head.Centre + offset)).AsVector2();
        var (centre, chin) = (Screen(Vector3.Zero), Screen(head.Chin));
        // Hair hangs by gravity, but a tilted head carries it along.
        var up = Vector2.Normalize(Vector2.Normalize(Screen(Vector3.UnitY) - centre) + new Vector2(body.Up.X, -body.Up.Y));
        var scale = camera.FocalPixels / camera.Project(onHead.Apply(head.Centre)).Z;
        Vector2 Place(Vector2 pixel) =>
            new Vector2(Vector2.Cross(up, pixel - centre), Vector2.Dot(up, pixel - centre)) / scale;
        var face = Place((chin + Screen(head.MouthCorner with { X = 0, Z = head.Chin.Z - BehindChin })) / 2);
        bool IsBeard(Vector2 place) =>
            body.Gaze.Z > TurnedAway && place.Y < 0 && ((place - face) / new Vector2(BeardAcross, BeardDown)).Length() < 1;
        var all = labels.Where(label => label is Label.Hair or Label.Hat, Stride)
            .Select(pixel => (Pixel: pixel, Place: Place(pixel)))
            .Where(hair => MathF.Abs(hair.Place.X) < Widest && hair.Place.Y > -Longest).ToArray();
        // What does not grow from the head is a scarf or a fur that the parser has taken for hair.
        var regions = labels.Map.Map(label => label is Label.Hair or Label.Hat).LabelComponents().Labels;
        var rooted = all.Where(hair => hair.Place.Length() < Root).Select(hair => regions.At(hair.Pixel)).ToHashSet();
        all = Array.FindAll(all, hair => rooted.Contains(regions.At(hair.Pixel)));
        var pixels = Array.FindAll(all, hair => !IsBeard(hair.Place));

        var hairs = Array.FindAll(pixels, hair => labels.At(hair.Pixel) == Label.Hair);
        var drops = hairs.Where(hair => hair.Place.Y < -Ears && hair.Place.Length() > Skull)
            .Select(hair => -hair.Place.Y).OrderDescending().ToArray();
        var drop = drops.ElementAtOrDefault((int)(MinArea / SampleArea / 2));
        // Hair that reaches the shoulders may go on behind them, however little of it hangs below the mouth.
        var resting = hairs.Count(hair => hair.Place.Y < (head.MouthCorner.Y + head.Chin.Y) / 2
            && MathF.Abs(hair.Place.X) > BesideNeck
            && labels.At(hair.Pixel - up * (Touching * PersonCrop.PixelsPerMetre)).IsCloth());
        var hanging = drops.Count(below => below > -head.Chin.Y) * SampleArea;
        var isLong = hanging + RestingWeight * resting * SampleArea > MinArea;
        var hasHat = pixels.Length - hairs.Length > MinHatSamples;
        Hairstyle style = (told ?? (isLong ? HairLength.Long : HairLength.Short)) == HairLength.Long
            ? new(HairLength.Long,
                MathF.Max(drop + Ears, told is null && hanging < 2 * MinArea ? ShoulderDrop : UsualLongDrop), all)
            : new(HairLength.Short, told is null || !isLong ? MathF.Min(drop, AboveChin - head.Chin.Y) : 0,
                Array.FindAll(pixels, hair => !isLong || hair.Place.Y > head.Chin.Y));
        return style with
        {
            HasHat = hasHat,
            IsScalp = style.Length == HairLength.Short && !hasHat
                && IsBareScalp(parsed, [.. hairs.Where(hair => hair.Place.Y > 0).Select(hair => hair.Pixel)], skin),
        };
    }

    /// <summary>Whether a pixel lies further in than the blur at the matte's edge, which is wider in an enlarged photo.</summary>
    public static bool IsClear(ParsedPhoto parsed, Vector2 pixel) =>
        parsed.Matte.Distance.At(pixel) > BlurPixels + parsed.Crop.Scale;

    /// <summary>Half the hair's width around a height above the eyes; null where little of it shows.</summary>
    public float? HalfWidthAt(float height)
    {
        // Heights this near count as the same.
        const float BandMetres = 0.02f;

        // One in this many samples is left out at each side, as a stray.
        const int StrayRatio = 30;
        var across = Pixels
            .Where(hair => MathF.Abs(hair.Place.Y - height) < BandMetres)
            .Select(hair => hair.Place.X)
            .Order()
            .ToArray();
        return across.Length * SampleArea < MinArea / 2
            ? null
            : (across[^(1 + across.Length / StrayRatio)] - across[across.Length / StrayRatio]) / 2;
    }

    /// <summary>The parser often takes a scalp's shine for fair hair. But it is smooth, and no darker than the face.</summary>
    private static bool IsBareScalp(ParsedPhoto parsed, Vector2[] crown, SkinTone skin)
    {
        // Hair differs from its local mean by more than this share of its luma.
        const float Rough = 0.021f;

        // A scalp has at least this share of the face's luma.
        const float Darkest = 0.8f;

        // Fair hair with more luma than this is blown out, and so is smooth too.
        const float BlownOut = 205;

        // The local mean's radius, and the 8-bit levels that are added to it so that noise in the dark is not roughness.
        const int MeanPixels = 2;
        const float LumaOffset = 10;
        var luma = parsed.Crop.Colours.Map(Colours.Luma);
        crown = Array.FindAll(crown, pixel => IsClear(parsed, pixel));
        var mean = luma.Blur(MeanPixels);
        float Median(Func<Vector2, float> of) => crown.Select(of).Order().ElementAtOrDefault(crown.Length / 2);
        return Median(pixel => MathF.Abs(luma.At(pixel) - mean.At(pixel)) / (mean.At(pixel) + LumaOffset)) < Rough
            && Median(pixel => luma.At(pixel)) is < BlownOut and var usual && usual > Darkest * Colours.Luma(skin.Colour);
    }
}
