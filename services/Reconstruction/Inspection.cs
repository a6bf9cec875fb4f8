using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Reconstruction;

/// <summary>What reconstruction saw in a photo, for a person to look at.</summary>
/// <param name="Mask">White on the person, at the upright photo's size.</param>
/// <param name="Fit">The person, with the clothed surface, its skeleton and the landmarks drawn over them.</param>
/// <param name="Labels">The person, with each pixel tinted by what it shows.</param>
internal sealed record Inspection(
    Avatar Avatar, string LandmarksJson, Picture Mask, Picture Fit, Picture Labels, Garment Garment, HairLength Hair,
    Facing Facing)
{
    /// <summary>In the order of <see cref="Label"/>.</summary>
    private static readonly Vector3[] LabelColours =
    [
        new(30, 30, 30), new(235, 200, 30), new(150, 100, 20), new(255, 175, 145), new(50, 110, 240), new(130, 75, 205),
        new(225, 65, 225), new(35, 160, 65), new(170, 230, 120), new(245, 245, 245), new(85, 220, 240), new(0, 110, 120),
        new(255, 140, 0), new(255, 20, 20),
    ];

    private static readonly Vector3 SurfaceColour = new(120, 190, 255),
        BoneColour = new(255, 255, 255),
        LandmarkColour = new(255, 60, 40);

    public static Inspection Of(AvatarFit likeness, Avatar avatar) =>
        new(avatar, Json(likeness.Subject), DrawMask(likeness), DrawFit(likeness), DrawLabels(likeness.Reading),
            likeness.Garment, likeness.Hair, likeness.Reading.Facing);

    private static string Json(PersonCrop subject) => JsonSerializer.Serialize(new
    {
        width = subject.Photo.FullWidth,
        height = subject.Photo.FullHeight,
        landmarks = subject.Landmarks.Select(landmark => subject.ToFullPhoto(landmark.Position) is var at
            ? (double[])[Math.Round(at.X, 1), Math.Round(at.Y, 1), Math.Round(landmark.Visibility, 3)] : []),
        world = subject.Landmarks.Select(landmark => Enumerable.Range(0, 3).Select(axis => Math.Round(landmark.World[axis], 4))),
    });

    private static Picture DrawMask(AvatarFit likeness)
    {
        var (subject, depth) = (likeness.Subject, likeness.Matte.Depth);
        var shrink = (float)subject.Photo.Picture.Height / subject.Photo.FullHeight;
        var mask = new Grid<Rgba32>(subject.Photo.FullWidth, subject.Photo.FullHeight, (x, y) =>
        {
            var at = subject.FromPhoto(new Vector2(x + 0.5f, y + 0.5f) * shrink);
            return Colours.Opaque(new(depth.Contains(at) ? 255 * (0.5f + depth.Sample(at) / (subject.Scale * shrink)) : 0));
        });
        return new(mask.Width, mask.Height, mask.Cells);
    }

    private static Picture DrawLabels(ParsedPhoto reading)
    {
        var (labels, colours) = (reading.Labels.Map, reading.Subject.Colours);
        var tinted = new Grid<Rgba32>(labels.Width, labels.Height, (x, y) =>
            Colours.Opaque(Vector3.Lerp(new(Colours.Luma(colours[x, y])), LabelColours[(int)labels[x, y]], 0.7f)));
        return new(tinted.Width, tinted.Height, tinted.Cells);
    }

    private static Picture DrawFit(AvatarFit likeness)
    {
        var (subject, camera, figure, pose) = (likeness.Subject, likeness.Camera, likeness.Figure, likeness.Body.Pose);
        var surface = new Layer(0, 0, new(subject.Width, subject.Height));
        new MeshRenderer(likeness.Surface with { Texture = new(1, 1, [Colours.Opaque(SurfaceColour)]) }).Paint(
            new(likeness.Registered, camera),
            surface);
        var canvas = new Grid<Vector3>(subject.Width, subject.Height, (x, y) =>
            subject.Colours[x, y] * (1 - surface.Picture[x, y].A / 510f) + surface.Picture[x, y].Rgb() / 2);

        var joints = Array.ConvertAll(figure.Rig.Skeleton.ForwardKinematics(pose), joint => camera.Project(joint.Position).AsVector2());
        for (var joint = 1; joint < Joint.Count; joint++)
            canvas.Stroke(joints[joint], joints[Joint.Parents[joint]], 1.5f, BoneColour);
        foreach (var landmark in subject.Landmarks)
            canvas.Stroke(landmark.Position, landmark.Position, 3, LandmarkColour);
        return new(canvas.Width, canvas.Height, canvas.Map(Colours.Opaque).Cells);
    }
}
