using Reenact.Body;
using Reenact.Graphics;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>Augmentations that BlazePose must see too, for what ordinary photos have and the labelled ones lack.</summary>
internal static class PhotoAugmentation
{
    /// <param name="another">Gives a real photo to borrow from; null if there are none.</param>
    public static LabelledPhoto Apply(LabelledPhoto original, Func<LabelledPhoto>? another, Random random)
    {
        var photo = original.Copy();
        var (low, high) = photo.Box(label => label != Label.Scene)!.Value;
        var (middle, height) = ((low + high) / 2, high.Y - low.Y);
        if (random.Chance(0.3f))
            AddBag(photo, another?.Invoke(), middle, height, random);
        if (random.Chance(0.2f))
            CutOut(photo, random);
        if (another is not null && random.Chance(0.35f))
            AddNeighbour(photo, another(), middle, height, random);
        if (random.Chance(0.25f))
            Tint(photo.Picture, random);
        var rows = random.Chance(0.18f) ? (int)(low.Y + height * random.Between(0.42f, 0.9f)) : photo.Picture.Height;
        return new(
            new(photo.Picture.Width, rows, photo.Picture.Pixels[..(rows * photo.Picture.Width)]),
            new(photo.Picture.Width, rows, (x, y) => photo.Labels[x, y]));
    }

    private static void AddBag(LabelledPhoto photo, LabelledPhoto? lender, Vector2 middle, float height, Random random)
    {
        var at = middle + new Vector2(random.Spread(0.08f), random.Between(-0.15f, 0.15f)) * height;
        var (drawn, fabric) = (new Grid<bool>(photo.Labels.Width, photo.Labels.Height), Fabrics.Any(random, 0));
        var shoulder = middle + new Vector2(random.Pick(-1, 1) * random.Between(0.04f, 0.08f), -0.31f) * height;
        if (random.Chance(0.75f))
            drawn.Stroke(at, shoulder, random.Between(0.002f, 0.01f) * height, true);
        var box = lender?.Box(label => label == Label.Carried);
        if (box is null)
            drawn.Stroke(at, at + random.Spread3(0.05f * height).AsVector2(), random.Between(0.02f, 0.06f) * height, true);
        for (var cell = 0; cell < drawn.Cells.Length; cell++)
        {
            var place = new Vector3(cell % drawn.Width, cell / drawn.Width, 0) * 1.7f / height;
            // A strap ends where it goes over the shoulder, and passes under hair.
            if (drawn.Cells[cell] && photo.Labels.Cells[cell] is not (Label.Scene or Label.Hair))
                (photo.Picture.Pixels[cell], photo.Labels.Cells[cell]) = (Colours.Opaque(fabric(place)), Label.Carried);
        }

        if (box is var (low, high))
        {
            var scale = lender!.Picture.Height / height * random.Between(0.7f, 1.1f);
            Paste(photo, lender, pixel => (low + high) / 2 + (pixel - at) * scale, (theirs, _) =>
                theirs == Label.Carried ? Label.Carried : null);
        }
    }

    private static void AddNeighbour(LabelledPhoto photo, LabelledPhoto other, Vector2 middle, float height, Random random)
    {
        var (low, high) = other.Box(label => label != Label.Scene)!.Value;
        var (inFront, scale) = (random.Chance(0.25f), (high.Y - low.Y) / height * random.Between(0.9f, 1.2f));
        var at = middle + new Vector2(random.Pick(-1, 1) * random.Between(inFront ? 0.22f : 0.16f, 0.33f), 0) * height;
        Paste(photo, other, pixel => (low + high) / 2 + (pixel - at) * scale, (theirs, ours) =>
            theirs != Label.Scene && (inFront || ours == Label.Scene) ? Label.Scene : null);
    }

    /// <param name="label">From the source's label and the photo's; null leaves the pixel alone.</param>
    private static void Paste(
        LabelledPhoto photo, LabelledPhoto source, Func<Vector2, Vector2> toSource, Func<Label, Label, Label?> label)
    {
        for (var cell = 0; cell < photo.Labels.Cells.Length; cell++)
        {
            var from = toSource(new(cell % photo.Labels.Width + 0.5f, cell / photo.Labels.Width + 0.5f));
            if (source.Labels.Contains(from) && label(source.Labels.At(from), photo.Labels.Cells[cell]) is { } pasted)
                (photo.Picture.Pixels[cell], photo.Labels.Cells[cell]) = (source.Picture[(int)from.X, (int)from.Y], pasted);
        }
    }

    /// <summary>On nothing, or on a studio's plain backdrop.</summary>
    private static void CutOut(LabelledPhoto photo, Random random)
    {
        var backdrop =
            random.Pick(default, Colours.Opaque(new(random.Between(215, 270))), Colours.Opaque(Fabrics.Colour(random)));
        for (var cell = 0; cell < photo.Labels.Cells.Length; cell++)
        {
            if (photo.Labels.Cells[cell] == Label.Scene)
                photo.Picture.Pixels[cell] = backdrop;
        }
    }

    /// <summary>Black and white, sepia, or under a strongly coloured light.</summary>
    private static void Tint(Picture picture, Random random)
    {
        var (colourful, tint) = random.Pick(
            (0f, Vector3.One), (0, Vector3.One), (0, new(1.12f, 0.95f, 0.72f)),
            (random.Between(0, 0.7f), Vector3.One + random.Spread3(0.2f)));
        foreach (ref var pixel in picture.Pixels.AsSpan())
            pixel = Colours.Pack(new(Vector3.Lerp(new(Colours.Luma(pixel.Rgb())), pixel.Rgb(), colourful) * tint, pixel.A));
    }
}
