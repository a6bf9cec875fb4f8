using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Lab;

/// <summary>A photo of one person, with what each pixel truly shows.</summary>
internal sealed record LabelledPhoto(Picture Picture, Grid<Label> Labels)
{
    /// <summary>On the person, but none of the parser's classes, as jewellery is. It is neither learned nor scored.</summary>
    public const Label Unscored = (Label)byte.MaxValue;

    /// <summary>Garments in one piece, until <see cref="Split"/> parts them.</summary>
    public const Label Dress = (Label)254, Suit = (Label)253, Romper = (Label)252;

    public LabelledPhoto Copy() => new(Picture with { Pixels = [.. Picture.Pixels] }, Labels.Map(label => label));

    /// <summary>The corners of the box around the pixels with such labels; null if there are none.</summary>
    public (Vector2 Low, Vector2 High)? Box(Func<Label, bool> wanted)
    {
        var (low, high) = (new Vector2(float.MaxValue), Vector2.Zero);
        for (var cell = 0; cell < Labels.Cells.Length; cell++)
        {
            var at = new Vector2(cell % Labels.Width, cell / Labels.Width);
            if (wanted(Labels.Cells[cell]))
                (low, high) = (Vector2.Min(low, at), Vector2.Max(high, at + Vector2.One));
        }

        return high == Vector2.Zero ? null : (low, high);
    }

    /// <summary>A dress is a top above the waist and a skirt below it; a suit's jacket ends under the hips.</summary>
    public LabelledPhoto Split(PersonDetection person)
    {
        // Shares of the way from the hips to the shoulders.
        const float Waist = 0.3f, JacketHem = -0.15f;
        Vector2 Middle(int left) => (person.Landmarks[left].Position + person.Landmarks[Opposite(left)].Position) / 2;
        var (hips, up) = (Middle(LeftHip), Middle(LeftShoulder) - Middle(LeftHip));
        return this with
        {
            Labels = new(Labels.Width, Labels.Height, (x, y) =>
                (Labels[x, y], Vector2.Dot(new Vector2(x, y) - hips, up) / up.LengthSquared()) switch
                {
                    (Dress or Romper, > Waist) => Label.Top,
                    (Dress, _) => Label.Skirt,
                    (Suit, > JacketHem) => Label.Outer,
                    (Suit or Romper, _) => Label.Trousers,
                    var (label, _) => label,
                }),
        };
    }
}
