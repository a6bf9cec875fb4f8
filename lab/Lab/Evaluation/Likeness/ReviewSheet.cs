using Reenact.Body;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Graphics;
using Reenact.Motion;
using Reenact.Rendering;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Processing;

namespace Reenact.Lab;

/// <summary>
/// Draws what a review by eye needs of one photo: the photo, three frames from the front, the side and the back.
/// </summary>
internal sealed class ReviewSheet
{
    public const int FrameWidth = 720, FrameHeight = 1280;

    /// <summary>With more photos on a sheet, faults shrink out of sight.</summary>
    public const int MostPhotos = 3;

    // Well past the opening, in which the person is still as the photo has them.
    private const int Seconds = 3, Fps = 30, ShownFrame = 66;

    private static readonly (string Action, float Turn)[] Views =
        [("wave", 0), ("walk", 0), ("dance", 0), ("walk", MathF.PI / 2), ("wave", MathF.PI)];

    private static readonly Vector3 StudioGrey = new(203, 206, 211);

    private readonly MotionGenerator _motions = new();

    public static Picture Stack(Picture[] rows) =>
        new(rows[0].Width, rows.Sum(row => row.Height), [.. rows.SelectMany(row => row.Pixels)]);

    public Picture Row(Picture photo, Avatar avatar, CancellationToken cancel)
    {
        var row = new Picture((1 + Views.Length) * FrameWidth, FrameHeight);
        Array.Fill(row.Pixels, Colours.Opaque(StudioGrey));
        using var image = photo.AsImage();
        using var fitted = image.Clone(copy => copy
            .Resize(new ResizeOptions { Size = new(FrameWidth, FrameHeight), Mode = ResizeMode.Max })
            .BackgroundColor(new Color(Colours.Opaque(StudioGrey))));
        new Layer(0, (FrameHeight - fitted.Height) / 2, Picture.From(fitted)).DrawOver(row);

        var (renderer, deformer) = (new FrameRenderer(avatar, RendererKind.Unet), new Lazy<Deformer>(() => new(avatar)));
        var frames = Views.Select(view => view.Action).Distinct().ToDictionary(action => action, action =>
        {
            var direction = Direction.Of(new(action, Seconds), avatar.PhotoPose, null, null);
            var clip = _motions.Generate(direction, 0, cancel);
            return Shot.Plan(avatar, clip, Seconds * Fps, Fps, FrameWidth, FrameHeight, deformer: deformer).Frame(ShownFrame);
        });
        foreach (var (column, (action, turn)) in Views.Index())
            renderer.Render(Turned(frames[action], turn)).DrawOver(row, new((1 + column) * FrameWidth, 0));
        return row;
    }

    private static PosedFrame Turned(PosedFrame frame, float radians)
    {
        var (middle, turn) = (frame.Vertices.Aggregate(Vector3.Add) / frame.Vertices.Length, Rotations.AboutY(radians));
        return new(Array.ConvertAll(frame.Vertices, point => middle + Vector3.Transform(point - middle, turn)), frame.Camera);
    }
}
