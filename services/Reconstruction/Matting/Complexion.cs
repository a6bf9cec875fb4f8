using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>A person's skin colour, in the photo's light.</summary>
internal readonly record struct Complexion(Vector3 Colour)
{
    /// <summary>From the cheeks, or from the hands when the face is turned away.</summary>
    public static Complexion Of(Subject subject, Labels labels, bool facingAway)
    {
        const float RadiusPixels = 7;
        const int EnoughPixels = 20;
        Vector2 Cheek(int eye, int mouth) => Vector2.Lerp(subject[eye], subject[mouth], 0.42f);
        Vector2[] centres = facingAway
            ? [subject[LeftWrist], subject[RightWrist], subject[LeftIndex], subject[RightIndex]]
            : [Cheek(LeftEye, LeftMouth), Cheek(RightEye, RightMouth), subject[Nose]];
        var colours = (from centre in centres
                       from y in Enumerable.Range(-2, 5)
                       from x in Enumerable.Range(-2, 5)
                       let at = centre + new Vector2(x, y) * (RadiusPixels / 2)
                       where labels.At(at).IsSkin()
                       select subject.Colours.At(at)).ToList();
        if (colours.Count < EnoughPixels)
            colours = [.. labels.Where(label => label.IsSkin()).Select(pixel => subject.Colours.At(pixel))];
        // Skin of every shade is redder than it is green or blue; sunglasses, a sleeve or a pocket mostly are not.
        var warm = colours.FindAll(colour =>
            colour.X > 1.06f * colour.Y && colour.X < 2.2f * colour.Y && colour.X > 1.08f * colour.Z);
        var chosen = warm.Count > colours.Count / 6 ? warm : facingAway ? [] : colours;
        return new(chosen.Count == 0 ? new(200, 156, 132) : Tone.Median(chosen));
    }

    /// <summary>1 for this skin in any light, falling to 0 for other colours.</summary>
    public float Likeness(Vector3 colour) =>
        Tone.Alike(Tone.OfMaterial(Colour) * Leniency, Tone.OfMaterial(colour) * Leniency, 19);

    // A face and an arm are often lit very differently.
    private static Vector3 Leniency => new(0.5f, 1, 1);
}
