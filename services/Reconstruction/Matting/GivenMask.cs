using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Reads a mask that the user drew: white on black, black on white, or a cut-out, at any size of the photo's shape.
/// </summary>
internal static class GivenMask
{
    // A mask must mark this much more of the person than of the scene.
    private const float LeastContrast = 0.3f;

    // A cut-out has more than one clear pixel in this many.
    private const float ClearOneIn = 50;

    // Resizing changes an aspect ratio by less than this fraction.
    private const float AspectTolerance = 0.02f;

    // One pixel in this many is compared with BlazePose's mask.
    private const int Stride = 16;

    public static Grid<bool> On(PersonCrop crop, Photo mask)
    {
        var (photo, picture) = (crop.Photo, mask.Picture);
        var relativeAspect = (float)mask.FullWidth * photo.FullHeight / (mask.FullHeight * (float)photo.FullWidth);
        if (MathF.Abs(relativeAspect - 1) > AspectTolerance)
            throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"The mask {mask.Name} is {mask.FullWidth}x{mask.FullHeight}, but the photo is "
                    + $"{photo.FullWidth}x{photo.FullHeight}; give it the photo's shape.");

        var isCutOut = picture.Pixels.Count(pixel => pixel.A <= byte.MaxValue / 2) > picture.Pixels.Length / ClearOneIn;
        var values = new Grid<float>(picture.Width, picture.Height, (x, y) =>
            isCutOut ? picture[x, y].A : Colours.Luma(picture[x, y].Rgb()));
        // Label maps save the person as 1 rather than as white.
        var threshold = (values.Cells.Min() + values.Cells.Max()) / 2;
        var toMask = new Vector2(picture.Width, picture.Height) / new Vector2(photo.Picture.Width, photo.Picture.Height);
        var bright = new Grid<bool>(crop.Width, crop.Height, (x, y) =>
            values.Sample(crop.ToPhoto(new(x + 0.5f, y + 0.5f)) * toMask) > threshold);

        float Marked(Func<float, bool> where) =>
            Enumerable.Range(0, bright.Cells.Length / Stride).Select(step => Stride * step)
                .Where(cell => where(crop.MaskLogit(new(cell % bright.Width, cell / bright.Width))))
                .Select(cell => bright.Cells[cell] ? 1f : 0).DefaultIfEmpty().Average();
        var contrast = Marked(logit => logit > 0) - Marked(logit => logit < 0);
        return MathF.Abs(contrast) > LeastContrast
            ? bright.Map(isBright => isBright == contrast > 0)
            : throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"The mask {mask.Name} does not outline the person in {photo.Name}; make it white on them and black elsewhere.");
    }
}
