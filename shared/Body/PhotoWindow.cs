using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Where an avatar's photo lies in a video's frame.</summary>
/// <param name="Scale">Pixels of the frame to one of the upright photo at its full size.</param>
/// <param name="Corner">The photo's top left corner in the frame.</param>
internal readonly record struct PhotoWindow(Vector2 Scale, Vector2 Corner, int Width, int Height)
{
    // Rounding a side to an even number changes a shape by less than this many pixels.
    private const float RoundingPixels = 2.5f;

    // The room to move in that a crop leaves beside, above and below the person, as shares of their longer side.
    private const float Beside = 0.1f, Above = 0.1f, Below = 0.04f;

    /// <summary>Fills a frame of another shape by cropping round the person, but never cuts into them.</summary>
    public static PhotoWindow For(Avatar avatar, int width, int height)
    {
        var camera = avatar.PhotoCamera;
        var (photo, frame) = (new Vector2(camera.Width, camera.Height), new Vector2(width, height));
        var (containScale, coverScale) = (MinComponent(frame / photo), 1 / MinComponent(photo / frame));
        if (Vector2.Distance(photo * containScale, frame) < RoundingPixels)
            return new(frame / photo, Vector2.Zero, width, height);

        var (first, last) = PersonIn(avatar);
        var size = Math.Max(last.X - first.X, last.Y - first.Y);
        var fits = MinComponent(frame / (last - first)) >= coverScale;
        var low = Vector2.Max(first - new Vector2(Beside, Above) * size, Vector2.Zero);
        var high = Vector2.Min(last + new Vector2(Beside, Below) * size, photo);
        var scale = fits ? coverScale : Math.Max(MinComponent(frame / (high - low)), containScale);
        var slack = frame - photo * scale;
        var centred = Vector2.Min(Vector2.Max((frame - (low + high) * scale) / 2, -first * scale), frame - last * scale);
        // Half a person must stand on the frame's lower edge.
        var above = avatar.SeenFrom > 0 ? slack.Y : slack.Y / 2;
        var corner = new Vector2(
            slack.X >= 0 ? slack.X / 2 : Math.Clamp(centred.X, slack.X, 0),
            slack.Y >= 0 ? above : Math.Clamp(centred.Y, slack.Y, 0));
        return new(new(scale), corner, width, height);
    }

    /// <summary>The person's bounding box, in the photo's pixels.</summary>
    public static (Vector2 Low, Vector2 High) PersonIn(Avatar avatar)
    {
        var camera = avatar.PhotoCamera;
        var points = Array.ConvertAll(
            camera.Project(avatar.AsPhotographed()),
            point => Vector2.Clamp(point.AsVector2(), Vector2.Zero, new(camera.Width, camera.Height)));
        return (points.Aggregate(Vector2.Min), points.Aggregate(Vector2.Max));
    }

    public Vector2 ToFrame(Vector2 photoPixel) => photoPixel * Scale + Corner;

    public Vector2 ToPhoto(Vector2 framePixel) => (framePixel - Corner) / Scale;

    /// <summary>The photo's camera, as it sees this frame.</summary>
    public Camera Through(Camera photoCamera) => photoCamera with
    {
        FocalPixels = photoCamera.FocalPixels * Scale.Y,
        Centre = ToFrame(photoCamera.Centre),
        Width = Width,
        Height = Height,
    };

    private static float MinComponent(Vector2 pair) => Math.Min(pair.X, pair.Y);
}
