using Reenact.Body;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Reconstruction;

/// <summary>Makes a video's background out of a picture, or out of the person's own photo.</summary>
internal static class SceneryBuilder
{
    // Inpainting's time grows with the person's area. A larger one is inpainted at this size, in pixels, and scaled up.
    private const float LargestPersonPixels = 1150;

    // Inpainting takes its patches from within this fraction of the person's longer side around them.
    private const float SourceReach = 0.45f;

    // Beside a photo that is too narrow for the frame lies the same scene, enlarged and with only this many cells across.
    private const int MarginCells = 48;

    /// <summary>Scaled to cover the frame, and cropped about its middle.</summary>
    public static Scenery FromPicture(Picture picture, int width, int height) =>
        new(AsLayer(Covering(picture, width, height), null), null, []);

    /// <param name="photo">As it was saved.</param>
    public static Scenery FromPhoto(Picture photo, Avatar avatar, int width, int height, CancellationToken cancel)
    {
        photo = photo.Turned(avatar.PhotoQuarterTurns);
        var window = PhotoWindow.For(avatar, width, height);
        var plate = CleanPlate(photo, avatar, window.Scale.Y, cancel);
        var (opening, backdrop) = (InFrame(photo, avatar, window), InFrame(plate, avatar, window));
        var isCutOut = plate.Pixels.Count(pixel => pixel.A == 0) > plate.Pixels.Length / 2;
        var fills = opening.Picture.Width == width && opening.Picture.Height == height;
        var margins = fills ? null : Margins(plate, width, height);
        string[] warnings = (isCutOut, fills) switch
        {
            (true, _) => ["The photo is a cut-out with no scene of its own, so the studio is behind the person."],
            (_, false) => ["The photo cannot fill a video of this shape without cutting the person, so the rest is blurred."],
            _ => [],
        };
        return new(AsLayer(backdrop, margins), AsLayer(opening, margins), warnings);
    }

    /// <summary>The photo with the person inpainted away, at its own size.</summary>
    /// <param name="shownScale">Pixels of the video to one of the full-size photo. Inpainting needs no more.</param>
    private static Picture CleanPlate(Picture photo, Avatar avatar, float shownScale, CancellationToken cancel)
    {
        var toPicture = (float)photo.Height / avatar.PhotoCamera.Height;
        var (low, high) = PhotoWindow.PersonIn(avatar);
        var size = Math.Max(high.X - low.X, high.Y - low.Y);
        (low, high) = ((low - new Vector2(SourceReach * size)) * toPicture, (high + new Vector2(SourceReach * size)) * toPicture);
        var area = Rectangle.Intersect(
            Rectangle.FromLTRB((int)low.X, (int)low.Y, (int)high.X + 1, (int)high.Y + 1), new(0, 0, photo.Width, photo.Height));
        var shrink = Math.Min(1, Math.Min(shownScale, LargestPersonPixels / size) / toPicture);
        var scene = Resized(photo, area, (int)MathF.Ceiling(area.Width * shrink), (int)MathF.Ceiling(area.Height * shrink));
        var toScene = new Vector2(scene.Width, scene.Height) / new Vector2(area.Width, area.Height);
        var view = new PhotoWindow(toScene * toPicture, -new Vector2(area.X, area.Y) * toScene, scene.Width, scene.Height);

        var hole = InpaintingMask.Of(scene, avatar, view);
        var inpainted = Resized(
            PatchInpainting.Inpaint(scene, hole, cancel), new(0, 0, scene.Width, scene.Height), area.Width, area.Height);
        var mask = hole.Map(isHole => isHole ? 1f : 0);
        var plate = photo with { Pixels = [.. photo.Pixels] };
        for (var y = 0; y < area.Height; y++)
        {
            for (var x = 0; x < area.Width; x++)
            {
                if (mask.Sample(new Vector2(x + 0.5f, y + 0.5f) * toScene) > 0)
                    plate[area.X + x, area.Y + y] = inpainted[x, y];
            }
        }

        return plate;
    }

    /// <summary>The part of the frame that the photo covers, with straight alpha.</summary>
    private static Layer InFrame(Picture picture, Avatar avatar, PhotoWindow window)
    {
        var full = new Vector2(avatar.PhotoCamera.Width, avatar.PhotoCamera.Height);
        var low = Vector2.Round(Vector2.Max(window.ToFrame(Vector2.Zero), Vector2.Zero));
        var high = Vector2.Round(Vector2.Min(window.ToFrame(full), new(window.Width, window.Height)));
        var toPicture = new Vector2(picture.Width, picture.Height) / full;
        var (from, to) = (Vector2.Round(window.ToPhoto(low) * toPicture), Vector2.Round(window.ToPhoto(high) * toPicture));
        var area = Rectangle.Intersect(
            Rectangle.FromLTRB((int)from.X, (int)from.Y, (int)to.X, (int)to.Y), new(0, 0, picture.Width, picture.Height));
        return new((int)low.X, (int)low.Y, Resized(picture, area, (int)(high.X - low.X), (int)(high.Y - low.Y)));
    }

    private static Picture Margins(Picture plate, int width, int height)
    {
        // The blur's sigma, and the fewest cells each way, which leave room for its kernel.
        const float BlurCells = 2;
        const int LeastCells = (int)(4 * BlurCells);
        var cell = (float)Math.Max(width, height) / MarginCells;
        var (columns, rows) = (Math.Max((int)(width / cell), LeastCells), Math.Max((int)(height / cell), LeastCells));
        using var small = Covering(plate, columns, rows).Picture.AsImage();
        using var large = small.Clone(context => context.GaussianBlur(BlurCells).Resize(width, height));
        return Picture.From(large);
    }

    private static Layer Covering(Picture picture, int width, int height)
    {
        using var image = picture.AsImage();
        using var resized = image.Clone(
            context => context.Resize(new ResizeOptions { Size = new(width, height), Mode = ResizeMode.Crop }));
        return new(0, 0, Picture.From(resized));
    }

    private static Picture Resized(Picture picture, Rectangle area, int width, int height)
    {
        using var image = picture.AsImage();
        using var resized = image.Clone(context => context.Crop(area).Resize(Math.Max(width, 1), Math.Max(height, 1)));
        return Picture.From(resized);
    }

    /// <summary>Sets a picture with straight alpha into its margins, and premultiplies it.</summary>
    private static Layer AsLayer(Layer straight, Picture? margins)
    {
        var frame = margins is null ? straight.Picture : margins with { Pixels = [.. margins.Pixels] };
        for (var y = 0; margins is not null && y < straight.Picture.Height; y++)
            straight.Picture.Row(y).CopyTo(frame.Row(straight.Top + y)[straight.Left..]);
        static Rgba32 Premultiplied(Rgba32 pixel) => Colours.Pack(new Vector4(pixel.Rgb(), 255) * (pixel.A / 255f));
        return new(0, 0, frame with { Pixels = Array.ConvertAll(frame.Pixels, Premultiplied) });
    }
}
