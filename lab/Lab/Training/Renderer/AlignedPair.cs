using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>
/// An avatar that was made from only as much of a real photo as another view would also have shown. Drawn in the photo's pose,
/// it has our usual faults, and the whole photo is its aligned ground truth.
/// </summary>
internal sealed record AlignedPair(AvatarFit Fit, Avatar Avatar)
{
    public PosedFrame Frame => new(Avatar.AsPhotographed(), Fit.WorldCamera);

    /// <returns>Null if the photo holds nobody whom we could animate.</returns>
    public static AlignedPair? Of(string path, AvatarBuilder builder, int seed, CancellationToken cancel)
    {
        // Radians. As in a clip, the other view is mostly near the photo's own.
        const float Turn = 0.6f, Tilt = 0.15f;
        var (random, input) = (new Random(seed), new PhotoInput(LandmarkEvaluation.Read(path)));
        var other =
            Vector3.Transform(Vector3.UnitZ, Quaternion.CreateFromYawPitchRoll(random.Spread(Turn), random.Spread(Tilt), 0));
        try
        {
            var parsed = builder.Parse(input, [], cancel).Parsed with { AlsoSeenFrom = other };
            var fit = builder.Fit(parsed, input, cancel);
            return new(fit, fit.ToAvatar([]));
        }
        catch (BadInputException fault) when (fault.Code is ErrorCodes.NoPerson or ErrorCodes.PersonUnusable)
        {
            Console.Error.WriteLine($"Left out: {fault.Message}");
            return null;
        }
    }

    /// <summary>
    /// The person alone and without the photo's colour cast, through a camera that crops and scales the frame's.
    /// </summary>
    public Picture Truth(Camera camera)
    {
        var (own, (colours, depth)) = (Frame.Camera, (Fit.Crop.Colours, Fit.Matte.Distance));
        var scale = own.FocalPixels / camera.FocalPixels;
        var taps = (int)MathF.Ceiling(scale - 1e-3f);
        return new(camera.Width, camera.Height, new Grid<Vector4>(camera.Width, camera.Height, (x, y) =>
            Enumerable.Range(0, taps * taps)
                .Select(tap => own.Centre
                    + (new Vector2(x, y) + new Vector2(tap % taps + 0.5f, tap / taps + 0.5f) / taps - camera.Centre) * scale)
                .Where(at => depth.Contains(at) && depth.At(at) > 0)
                .Aggregate(Vector4.Zero, (sum, at) => sum + new Vector4(colours.Sample(at) / Avatar.Surface.ColourCast, 255))
                    / (taps * taps))
            .Map(Colours.Pack).Cells);
    }

    public RendererExample Example() => RendererExample.Of(Avatar, [new(Frame, Truth)]);
}
