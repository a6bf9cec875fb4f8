using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using Reenact.SyntheticHumans;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Lab;

/// <summary>
/// An augmentation that cuts out each leg and bends it at the hip and the knee. Everyone in a street photo stands, and a
/// network that has seen no raised thigh takes one for a bag.
/// </summary>
internal static class LegAugmentation
{
    public static LabelledPhoto Apply(LabelledPhoto photo, PersonDetection person, Random random)
    {
        const float MaxSwingRadians = 1.6f;
        // How far each piece reaches back past its joint, as a share of its length.
        const float Overlap = 0.15f;
        var (labels, picture) = (photo.Labels.Map(label => label), photo.Picture with { Pixels = [.. photo.Picture.Pixels] });
        var legs = ((int[][])[[LeftHip, LeftKnee, LeftAnkle], [RightHip, RightKnee, RightAnkle]])
            .Select(leg => Array.ConvertAll(leg, joint => person.Landmarks[joint].Position)).ToArray();
        static float Along(Vector2 at, Vector2 from, Vector2 to) =>
            Vector2.Dot(at - from, to - from) / Vector2.DistanceSquared(from, to);
        static float Aside(Vector2 at, Vector2[] leg) => Enumerable.Range(0, 2).Min(bone =>
            Vector2.Distance(at, Vector2.Lerp(leg[bone], leg[bone + 1], Math.Clamp(Along(at, leg[bone], leg[bone + 1]), 0, 1))));
        var sides = new Grid<int>(labels.Width, labels.Height, (x, y) =>
            labels[x, y] is Label.Trousers or Label.Hose or Label.Skin or Label.Shoe && y > legs[0][0].Y - 0.03f * labels.Height
                ? Aside(new(x, y), legs[0]) < Aside(new(x, y), legs[1]) ? 0 : 1
                : -1);
        foreach (var cell in Enumerable.Range(0, sides.Cells.Length))
        {
            var (x, y) = (cell % sides.Width, cell / sides.Width);
            // The scene at the photo's edge takes the legs' place.
            if (sides[x, y] >= 0 && Along(new(x, y), legs[sides[x, y]][0], legs[sides[x, y]][1]) > 2 * Overlap)
                (picture.Pixels[cell], labels.Cells[cell]) = (photo.Picture[x % (sides.Width / 6), y], Label.Scene);
        }

        foreach (var (side, leg) in legs.Index())
        {
            var swing = MathF.Sign(legs[1 - side][0].X - leg[0].X)
                * random.Pick(random.Spread(0.3f), random.Between(0.3f, MaxSwingRadians));
            var thigh = Matrix3x2.CreateRotation(swing, leg[0]);
            Matrix3x2[] bones = [thigh, Matrix3x2.CreateRotation(-swing * random.Between(0, 1.3f), leg[1]) * thigh];
            foreach (var (bone, turn) in bones.Index())
            {
                Matrix3x2.Invert(turn, out var back);
                for (var cell = 0; cell < sides.Cells.Length; cell++)
                {
                    var from = Vector2.Transform(new(cell % sides.Width, cell / sides.Width), back);
                    if (sides.Contains(from) && sides.At(from) == side
                        && Along(from, leg[bone], leg[bone + 1]) is > -Overlap and var along
                        && (bone == 1 || along < 1 + Overlap)
                        && labels.Cells[cell] is not (Label.Top or Label.Outer or Label.Carried))
                        (picture.Pixels[cell], labels.Cells[cell]) =
                            (photo.Picture[(int)from.X, (int)from.Y], photo.Labels.At(from));
                }
            }
        }

        return new(picture, labels);
    }
}
