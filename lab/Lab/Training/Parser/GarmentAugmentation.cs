using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Lab;

/// <summary>Augmentations that make the garments which a labelled set has few of from those which it has many of.</summary>
internal static class GarmentAugmentation
{
    public static LabelledPhoto Apply(LabelledPhoto original, PersonDetection person, Random random)
    {
        var photo = original.Copy();
        float Level(int left) => (person.Landmarks[left].Position.Y + person.Landmarks[Opposite(left)].Position.Y) / 2;
        var (hips, thigh) = (Level(LeftHip), Level(LeftKnee) - Level(LeftHip));
        if (random.Chance(0.2f))
            CutShorts(photo, hips + thigh * random.Between(0.35f, 0.9f), random);
        if (random.Chance(0.25f))
            PullOnHose(photo, person, hips, thigh, random);
        if (!photo.Labels.Cells.Contains(Label.Belt) && random.Chance(0.15f))
            AddBelt(photo, hips, thigh, random);
        return photo;
    }

    private static void CutShorts(LabelledPhoto photo, float hem, Random random)
    {
        const float RoundPixels = 10;
        var skin = Cells(photo, (label, _) => label == Label.Skin).Select(cell => photo.Picture.Pixels[cell].Rgb()).ToArray();
        if (skin.Length == 0 || Cells(photo, (label, at) => label.IsWrap() && at.Y > hem).Length > 0)
            return;
        var tone = LumaChroma.Median(skin) * random.Between(0.85f, 1.1f);
        var inside = photo.Labels.Map(label => label == Label.Trousers);
        var depth = inside.SignedDistance();
        var luma = new Grid<float>(inside.Width, inside.Height, (x, y) => Colours.Luma(photo.Picture[x, y].Rgb()) + 40).Blur(3);
        var legs = Cells(photo, (label, at) => label == Label.Trousers && at.Y > hem);
        var usual = legs.Select(cell => luma.Cells[cell]).DefaultIfEmpty().Average();
        foreach (var cell in legs)
        {
            var light = MathF.Sqrt(luma.Cells[cell] / usual)
                * float.Lerp(0.75f, 1, Easing.SmoothStep(0, RoundPixels, depth.Cells[cell]));
            (photo.Picture.Pixels[cell], photo.Labels.Cells[cell]) = (Colours.Opaque(tone * light), Label.Skin);
        }
    }

    private static void PullOnHose(LabelledPhoto photo, PersonDetection person, float hips, float thigh, Random random)
    {
        var dye = random.Chance(0.7f) ? new Vector3(random.Between(0.08f, 0.35f)) : Fabrics.Colour(random) / 200;
        var sheer = random.Between(0, 0.7f);
        var top = hips + thigh * (random.Chance(0.75f) ? 0 : random.Between(0.8f, 1.7f));
        bool IsHand(Vector2 at) => ((int[])[LeftIndex, RightIndex])
            .Any(knuckle => Vector2.Distance(at, person.Landmarks[knuckle].Position) < thigh / 4);
        foreach (var cell in Cells(photo, (label, at) => label == Label.Skin && at.Y > top && !IsHand(at)))
        {
            var colour = photo.Picture.Pixels[cell].Rgb();
            (photo.Picture.Pixels[cell], photo.Labels.Cells[cell]) =
                (Colours.Opaque(Vector3.Lerp(new(Colours.Luma(colour)), colour, sheer) * dye), Label.Hose);
        }
    }

    private static void AddBelt(LabelledPhoto photo, float hips, float thigh, Random random)
    {
        var rows = Cells(photo, (label, _) => label is Label.Skirt or Label.Trousers)
            .Select(cell => cell / photo.Labels.Width).ToArray();
        var waist = rows.Length > 0 ? rows[rows.Length / 100] : float.MaxValue;
        var (height, colour) = (thigh * random.Between(0.05f, 0.13f), Fabrics.Colour(random));
        if (waist > hips - thigh / 6)
            return;
        foreach (var cell in Cells(photo, (label, at) =>
            label is Label.Skirt or Label.Trousers && at.Y > waist && at.Y < waist + height))
        {
            var light = 0.8f + Colours.Luma(photo.Picture.Pixels[cell].Rgb()) / 640;
            (photo.Picture.Pixels[cell], photo.Labels.Cells[cell]) = (Colours.Opaque(colour * light), Label.Belt);
        }
    }

    private static int[] Cells(LabelledPhoto photo, Func<Label, Vector2, bool> wanted) =>
        [.. Enumerable.Range(0, photo.Labels.Cells.Length)
            .Where(cell => wanted(photo.Labels.Cells[cell], new(cell % photo.Labels.Width, cell / photo.Labels.Width)))];
}
