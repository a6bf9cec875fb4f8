using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Quiet, generic features for someone photographed from behind, who would otherwise turn round with no face.</summary>
internal static class PlainFace
{
    // Radians round the head, to the hinge of glasses and to the ear.
    private const float Hinge = 0.6f, Ear = 1.7f;

    // In metres: half the width of an arm of glasses, and the distance over which an ear's rim fades out to the front.
    private const float Temple = 0.0024f, EarFront = 0.012f;

    // The arms of glasses run this far above the eyes.
    private const float TempleRiseMetres = 0.008f;

    // A drawn shape fades out between these shares of its radius.
    private const float Inside = 0.65f, Outside = 1.25f;

    /// <summary>The mannequin has no ears, and from the front a photo shows only their rims.</summary>
    public static Vector3 WithEar(float around, float height, Vector3 skin)
    {
        // Two ellipses, with offsets and radii in metres: the rim, which leans back, and the bowl inside it.
        var at = new Vector2((MathF.Abs(around) - Ear) * CylindricalUnwrap.HeadRadius - 0.2f * height, height + 0.017f);
        var rim = (at / new Vector2(0.017f, 0.03f)).Length();
        var bowl = ((at + new Vector2(0.005f, 0.004f)) / new Vector2(0.007f, 0.01f)).Length();
        static float Line(float radius, float at, float width) => Easing.SmoothStep(width, 0, MathF.Abs(radius - at));
        var behind = Easing.SmoothStep(-EarFront, 0, at.X);
        // Shadows lie round the rim, in its fold and in the bowl. Each factor is the share by which one darkens the skin, and
        // a line's place and width are in radii of the rim.
        return BareSkin.Shaded(skin, 1 - (0.32f * Line(rim, 1.08f, 0.25f) + 0.18f * Line(rim, 0.6f, 0.2f)) * behind
            - 0.36f * Easing.SmoothStep(Outside, 0, bowl));
    }

    /// <summary>From the front, a photo shows nothing of the arms of glasses.</summary>
    /// <param name="frame">Their colour; null for someone who wears none.</param>
    public static Vector3 WithTemple(float around, float height, Vector3 skin, Vector3? frame) => Vector3.Lerp(
        skin, frame ?? skin,
        MathF.Abs(around) is > Hinge and < Ear
            ? Easing.SmoothStep(2 * Temple, Temple, MathF.Abs(height - TempleRiseMetres))
            : 0);

    /// <param name="around">Radians from the front of the head.</param>
    /// <param name="height">Metres above the eyes.</param>
    public static Vector3 Paint(HeadFrame head, float around, float height, Vector3 skin, Vector3 hair)
    {
        // Brows and lashes have at most this share of the skin's brightness, so that they show under pale hair.
        const float PalestLashes = 0.35f;
        var at = new Vector2(MathF.Abs(around) * CylindricalUnwrap.HeadRadius, height);
        var eye = MathF.Atan2(head.Eye.X, head.Eye.Z) * CylindricalUnwrap.HeadRadius;
        var dark = Vector3.Min(hair, skin * PalestLashes);
        // Ellipses in metres, painted in order: an eye's socket, brow, lashes, white and iris, a nostril, the lips and their gap.
        (Vector2 Centre, Vector2 Radii, Vector3 Colour)[] strokes =
        [
            (new(eye, 0.003f), new(0.021f, 0.013f), skin * 0.88f),
            (new(eye + 0.002f, 0.019f), new(0.02f, 0.0035f), Vector3.Lerp(skin, dark, 0.75f)),
            (new(eye, 0.002f), new(0.015f, 0.0055f), dark),
            (new(eye, -0.001f), new(0.012f, 0.004f), new(205, 195, 190)),
            (new(eye, 0), new(0.006f, 0.006f), dark),
            (new(0.007f, head.Nose.Y - 0.008f), new(0.008f, 0.004f), skin * 0.72f),
            (new(0, head.MouthCorner.Y), new(0.021f, 0.008f), skin * new Vector3(0.9f, 0.68f, 0.72f)),
            (new(0, head.MouthCorner.Y), new(0.021f, 0.002f), skin * new Vector3(0.62f, 0.42f, 0.44f)),
        ];
        return strokes.Aggregate(skin, (colour, stroke) => Vector3.Lerp(
            colour, stroke.Colour, Easing.SmoothStep(Outside, Inside, ((at - stroke.Centre) / stroke.Radii).Length())));
    }
}
