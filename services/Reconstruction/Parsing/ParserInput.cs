using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// The parser's input for one of BlazePose's looks (a square crop in which the person is upright and about 400 pixels tall). It
/// has the columns around them, with the features that BlazePose has computed there already.
/// </summary>
/// <param name="Left">The first of those columns in the look's square.</param>
/// <param name="Maps">BlazePose's mask, as logits, with the skeleton; and then its features.</param>
internal sealed record ParserInput(int Left, Picture Picture, FeatureMap[] Maps)
{
    /// <summary>The side of the look's square, in pixels.</summary>
    public const int Side = 512;

    /// <summary>Red, green, blue, the mask, the bones of the arms, legs and trunk, and the place in the square.</summary>
    public const int PixelChannels = 9;

    // One cell of the coarsest features, so that every map is cut between cells.
    private const int Block = 64;

    // Room for a bag or a sleeve that the mask has missed.
    private const int Margin = 20;

    public static ParserInput Of(Picture photo, PosePass look, Landmark[] landmarks)
    {
        var mask = look.Mask;
        var columns = Enumerable.Range(0, mask.Cells.Length).Where(cell => mask.Cells[cell] > 0)
            .Select(cell => cell % mask.Width * Side / mask.Width).Append(Side / 2).ToArray();
        var left = Math.Max(columns.Min() - Margin, 0) / Block * Block;
        var width = Math.Min(columns.Max() + Margin, Side - 1) / Block * Block + Block - left;
        var values = look.Crop.Sample(photo, Side, black: 0, left, width);
        var picture = new Picture(width, Side);
        for (var pixel = 0; pixel < picture.Pixels.Length; pixel++)
            picture.Pixels[pixel] = Colours.Opaque(255 * new Vector3(values.AsSpan(3 * pixel)));
        FeatureMap[] maps = [WithSkeleton(look, landmarks), .. look.Features];
        return new(left, picture, Array.ConvertAll(maps, map => map.Columns(left * map.Width / Side, width * map.Width / Side)));
    }

    /// <summary>The network's inputs for a view of this one: its pixels, and then each map of features.</summary>
    /// <param name="toInput">From the view's pixels to these.</param>
    /// <param name="colourAt">Takes a place in these pixels.</param>
    public FeatureMap[] View(int width, int height, Matrix3x2 toInput, Func<Vector2, Vector3> colourAt)
    {
        // Inputs are brought near 0: colours by a scale in levels and a centre, and the mask's logits by a limit.
        const float ColourScale = 64, ColourCentre = 1.8f, SureLogit = 6;
        FeatureMap Resample(int stride, int channels, Action<Vector2, Span<float>> fill)
        {
            var map = new FeatureMap(width / stride, height / stride, new float[width / stride * (height / stride) * channels]);
            for (var y = 0; y < map.Height; y++)
                for (var x = 0; x < map.Width; x++)
                    fill(Vector2.Transform(new Vector2(x + 0.5f, y + 0.5f) * stride, toInput), map[x, y]);
            return map;
        }

        var pixels = Resample(1, PixelChannels, (at, values) =>
        {
            (colourAt(at) / ColourScale - new Vector3(ColourCentre)).CopyTo(values);
            Maps[0].Sample(at * Maps[0].Height / Side, values[3..]);
            values[3] = Math.Clamp(values[3] / SureLogit, -1, 1);
            // The place runs from -2 to 2 across the square.
            ((at + new Vector2(Left, 0)) * 4 / Side - new Vector2(2)).CopyTo(values[7..]);
        });
        return
        [
            pixels,
            .. Maps.Skip(1).Select(map => Resample(
                ParserNetwork.StrideFor(map.Height), map.Channels, (at, values) => map.Sample(at * map.Height / Side, values))),
        ];
    }

    /// <summary>
    /// Adds the skeleton to the mask as three more channels. Drawn bones mean the same in any pose. The labelled set has too few
    /// poses for the network to learn that from BlazePose's features.
    /// </summary>
    private static FeatureMap WithSkeleton(PosePass look, Landmark[] landmarks)
    {
        // As a share of the square's side: about 4 cm.
        const float Radius = 0.018f;

        // The planes are the arms, the legs and the trunk. The value that is drawn tells a plane's bones apart.
        (int Plane, int From, int To, float Value)[] bones =
        [
            (0, LeftShoulder, LeftElbow, 1), (0, LeftElbow, LeftWrist, 1.5f), (0, LeftWrist, LeftIndex, 2),
            (1, LeftHip, LeftKnee, 1), (1, LeftKnee, LeftAnkle, 1.5f), (1, LeftAnkle, LeftToe, 2),
            (2, LeftShoulder, LeftHip, 1), (2, LeftHip, RightHip, 1.5f), (2, LeftShoulder, RightShoulder, 0.5f),
            (2, LeftEye, LeftMouth, 2),
        ];
        var side = look.Mask.Width;
        Vector2 At(int landmark) => look.Crop.FromPicture(landmarks[landmark].Position) * side;
        Grid<float>[] planes = [look.Mask, new(side, side), new(side, side), new(side, side)];
        foreach (var (plane, from, to, value) in bones)
        {
            planes[1 + plane].Stroke(At(from), At(to), Radius * side, value);
            planes[1 + plane].Stroke(At(Opposite(from)), At(Opposite(to)), Radius * side, value);
        }

        var values = new float[planes.Length * side * side];
        for (var index = 0; index < values.Length; index++)
            values[index] = planes[index % planes.Length].Cells[index / planes.Length];
        return new(side, side, values);
    }
}
