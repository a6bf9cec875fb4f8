using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>A rotated square region of interest (ROI) in a picture, which is a network's input.</summary>
/// <param name="Up">From the centre to the middle of the square's top side, in pixels.</param>
internal readonly record struct Crop(Vector2 Centre, Vector2 Up, bool Mirrored = false)
{
    // The landmark model was trained with this much padding around the person.
    private const float Padding = 1.25f;

    // What shows through a cut-out: against mid-grey, both white and black clothes keep their outline.
    private const float TransparentGrey = 160;

    public float Side => 2 * Up.Length();

    private Vector2 Right => Mirrored ? new(Up.Y, -Up.X) : new(-Up.Y, Up.X);

    /// <summary>BlazePose locates a person by the hips and a point above the head, on the circle that holds the body.</summary>
    public static Crop Around(Vector2 hips, Vector2 aboveHead) => new(hips, (aboveHead - hips) * Padding);

    public static Crop Whole(Picture picture) =>
        new(new Vector2(picture.Width, picture.Height) / 2, new(0, -Math.Max(picture.Width, picture.Height) / 2f));

    /// <param name="unit">From (0, 0) at the square's top left to (1, 1).</param>
    public Vector2 ToPicture(Vector2 unit) => Centre + Right * (2 * unit.X - 1) - Up * (2 * unit.Y - 1);

    public Vector2 FromPicture(Vector2 pixel) =>
        new Vector2(Vector2.Dot(pixel - Centre, Right), -Vector2.Dot(pixel - Centre, Up)) / (2 * Up.LengthSquared())
        + new Vector2(0.5f);

    public Vector3 TurnToPicture(Vector3 direction) => new((Right * direction.X - Up * direction.Y) / Up.Length(), direction.Z);

    /// <returns>[side, side, RGB], from <paramref name="black"/> to 1. Beyond the picture lies black.</returns>
    public float[] Sample(Picture picture, int side, float black) => Sample(picture, side, black, 0, side);

    /// <summary>Only some columns of the square.</summary>
    public float[] Sample(Picture picture, int side, float black, int left, int width)
    {
        var taps = Math.Clamp((int)MathF.Ceiling(Side / side), 2, 5);
        var values = new float[side * width * 3];
        var (origin, across, down) = (ToPicture(new(0.5f / (side * taps))), 2 * Right / (side * taps), -2 * Up / (side * taps));
        for (var y = 0; y < side; y++)
        {
            for (var x = left; x < left + width; x++)
            {
                var sum = Vector3.Zero;
                for (var row = y * taps; row < (y + 1) * taps; row++)
                    for (var column = x * taps; column < (x + 1) * taps; column++)
                        sum += Colour(picture, origin + across * column + down * row);
                (sum * ((1 - black) / (255 * taps * taps)) + new Vector3(black)).CopyTo(values, 3 * (y * width + x - left));
            }
        }

        return values;
    }

    private static Vector3 Colour(Picture picture, Vector2 at)
    {
        if (!(at.X >= 0 && at.Y >= 0 && at.X < picture.Width && at.Y < picture.Height))
            return Vector3.Zero;
        var pixel = picture[(int)at.X, (int)at.Y];
        return Vector3.Lerp(new(TransparentGrey), pixel.Rgb(), pixel.A / 255f);
    }
}
