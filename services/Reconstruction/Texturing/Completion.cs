using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A colour for every point of the surface, seen or not, guessed from the same part of the body.</summary>
internal sealed class Completion
{
    private readonly Unrolling unrolling;
    private readonly Sheet[] sheets = new Sheet[BodyParts.Count];
    private readonly Grid<Vector3>[] completed = new Grid<Vector3>[BodyParts.Count];

    public Completion(Figure figure, Projection projection)
    {
        unrolling = new(figure);
        Parallel.ForEach(Unrolling.Parts, Cores.All, part => sheets[(int)part] = Gather(part, figure, projection));
        var hands = Unrolling.Parts.Where(part => part.IsHand()).SelectMany(part => sheets[(int)part].SeenWhere((_, _) => true)).ToList();
        var head = new HeadCompletion(sheets[(int)BodyPart.Head], figure.Head, hands);
        FaceSeen = head.FaceSeen;

        // The flanks tell what the back wears: the middle may be the shirt under an open jacket.
        var torso = RingColours.Of(sheets[(int)BodyPart.Torso], null, angle => 0.15f + Ramp.Smooth(0.3f, 0.8f, MathF.Abs(angle)));
        var handColour = HandColour(hands, head.Skin);
        Parallel.ForEach(Unrolling.Parts, Cores.All, part =>
        {
            var sheet = sheets[(int)part];
            var rings = part == BodyPart.Torso ? torso : part == BodyPart.Head || part.IsHand() ? null : RingColours.Of(sheet, sheets[(int)part.Opposite()], _ => 1);
            // A limb that is hidden on both sides wears what the torso does, so that nobody is undressed by a guess.
            var fallback = part.IsHand() || torso is null ? handColour : part.IsArm() ? torso[torso.Length / 3] : torso[^1];
            completed[(int)part] = part == BodyPart.Head ? head.Complete()
                : rings is null ? new(sheet.Width, sheet.Height, fallback)
                : ClothCompletion.Complete(sheet, rings);
        });
    }

    public bool FaceSeen { get; }

    /// <summary>Fingers are too thin to fit, so hands are painted plain and never from the photo.</summary>
    public float PhotoShare(SurfacePoint point) =>
        Ramp.Smooth(0.6f, 0.1f, unrolling.Share(BodyPart.LeftHand, point) + unrolling.Share(BodyPart.RightHand, point));

    public Vector3 At(SurfacePoint point)
    {
        var sum = Vector4.Zero;
        foreach (var part in Unrolling.Parts)
        {
            // Raised to a power, so that parts meet in a short blend.
            if (unrolling.Share(part, point) is > 0.15f and var share)
                sum += new Vector4(completed[(int)part].Sample(sheets[(int)part].Cell(unrolling.Place(part, point))), 1) * float.Pow(share - 0.15f, 4);
        }

        return sum.AsVector3() / sum.W;
    }

    /// <summary>The hands' own shade where they look like the face's skin; a pocket or a phone does not.</summary>
    private static Vector3 HandColour(List<Vector3> seen, Vector3 skin)
    {
        var alike = seen.FindAll(colour => Colours.Luma(colour) / Colours.Luma(skin) is > 0.6f and < 1.7f and var ratio && Tone.Distance(colour / ratio, skin) < 16);
        return alike.Count > seen.Count / 4 ? Vector3.Lerp(skin, Tone.Dominant(alike), 0.7f) : skin;
    }

    private Sheet Gather(BodyPart part, Figure figure, Projection projection)
    {
        var sheet = unrolling.NewSheet(part);
        for (var triangle = 0; triangle < figure.Triangles.Length / 3; triangle++)
        {
            var corners = SurfacePoint.In(figure.Triangles, triangle, new(1 / 3f));
            if (unrolling.Share(part, corners) < 0.35f || IsUnderSkirt(figure, corners) || !(projection.Faces(corners.A) || projection.Faces(corners.B) || projection.Faces(corners.C)))
                continue;
            Vector2 CellAt(Vector3 weights) => sheet.Cell(unrolling.Place(part, corners with { Weights = weights }));
            var (a, b, c) = (CellAt(Vector3.UnitX), CellAt(Vector3.UnitY), CellAt(Vector3.UnitZ));
            var steps = (int)Math.Clamp(1.5f * MathF.Max(Vector2.Distance(a, b), MathF.Max(Vector2.Distance(b, c), Vector2.Distance(c, a))), 1, 40);
            for (var first = 0; first <= steps; first++)
            {
                for (var second = 0; first + second <= steps; second++)
                {
                    var point = corners with { Weights = new Vector3(first, second, steps - first - second) / steps };
                    var (colour, confidence) = projection.At(point);
                    sheet.Add(CellAt(point.Weights), colour, confidence);
                }
            }
        }

        return sheet;
    }

    /// <summary>Hips and thighs share their place in the sheet with the skirt that hides them.</summary>
    private static bool IsUnderSkirt(Figure figure, SurfacePoint point) =>
        figure.Parts[point.A] is var part && (part == BodyPart.Torso || part.IsLeg())
        && point.Of(figure.Bare.Vertices).Y is var height && height > figure.Hem && height < figure.Bare.BindPose.Root.Y + 0.03f;
}
