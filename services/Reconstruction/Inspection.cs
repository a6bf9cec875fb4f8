using System.Text.Json;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Reconstruction;

/// <summary>What reconstruction saw in a photo, for a person to look at.</summary>
/// <param name="Mask">White on the person, at the upright photo's size.</param>
/// <param name="Fit">The person, with the clothed mesh, its skeleton and the landmarks drawn over them.</param>
/// <param name="Labels">The person, with each pixel tinted by what it shows.</param>
internal sealed record Inspection(
    Avatar Avatar, string LandmarksJson, Picture Mask, Picture Fit, Picture Labels, Garment Garment, HairLength Hair,
    Facing Facing)
{
    // How far a pixel goes from grey to its label's colour.
    private const float LabelTint = 0.7f;

    // The radii of the strokes that are drawn over the fit.
    private const float BonePixels = 1.5f, LandmarkPixels = 3;

    /// <summary>8-bit RGB, in the order of <see cref="Label"/>.</summary>
    private static readonly Vector3[] LabelColours =
    [
        new(30, 30, 30), new(235, 200, 30), new(150, 100, 20), new(255, 175, 145), new(50, 110, 240), new(130, 75, 205),
        new(225, 65, 225), new(35, 160, 65), new(170, 230, 120), new(245, 245, 245), new(85, 220, 240), new(0, 110, 120),
        new(255, 140, 0), new(255, 20, 20),
    ];

    private static readonly Vector3 MeshColour = new(120, 190, 255);
    private static readonly Vector3 BoneColour = new(255, 255, 255);
    private static readonly Vector3 LandmarkColour = new(255, 60, 40);

    public static Inspection Of(AvatarFit fit, Avatar avatar) =>
        new(avatar, Json(fit.Crop), DrawMask(fit), DrawFit(fit), DrawLabels(fit.Parsed),
            fit.Garment, fit.Hair, fit.Parsed.Facing);

    private static string Json(PersonCrop crop) => JsonSerializer.Serialize(new
    {
        width = crop.Photo.FullWidth,
        height = crop.Photo.FullHeight,
        landmarks = crop.Landmarks.Select(landmark => crop.ToFullPhoto(landmark.Position) is var at
            ? (double[])[Math.Round(at.X, 1), Math.Round(at.Y, 1), Math.Round(landmark.Visibility, 3)] : []),
        world = crop.Landmarks.Select(landmark => Enumerable.Range(0, 3).Select(axis => Math.Round(landmark.World[axis], 4))),
    });

    private static Picture DrawMask(AvatarFit fit)
    {
        var (crop, depth) = (fit.Crop, fit.Matte.Distance);
        var downscale = (float)crop.Photo.Picture.Height / crop.Photo.FullHeight;
        var mask = new Grid<Rgba32>(crop.Photo.FullWidth, crop.Photo.FullHeight, (x, y) =>
        {
            var at = crop.FromPhoto(new Vector2(x + 0.5f, y + 0.5f) * downscale);
            return Colours.Opaque(new(depth.Contains(at) ? 255 * (0.5f + depth.Sample(at) / (crop.Scale * downscale)) : 0));
        });
        return new(mask.Width, mask.Height, mask.Cells);
    }

    private static Picture DrawLabels(ParsedPhoto parsed)
    {
        var (labels, colours) = (parsed.Labels.Map, parsed.Crop.Colours);
        var tinted = new Grid<Rgba32>(labels.Width, labels.Height, (x, y) =>
            Colours.Opaque(Vector3.Lerp(new(Colours.Luma(colours[x, y])), LabelColours[(int)labels[x, y]], LabelTint)));
        return new(tinted.Width, tinted.Height, tinted.Cells);
    }

    private static Picture DrawFit(AvatarFit fit)
    {
        var (crop, camera, mesh, pose) = (fit.Crop, fit.Camera, fit.Mesh, fit.Body.Pose);
        var surface = new Layer(0, 0, new(crop.Width, crop.Height));
        new MeshRenderer(fit.Surface with { Texture = new(1, 1, [Colours.Opaque(MeshColour)]) })
            .Draw(new(fit.Registered, camera), surface);
        // The mesh is drawn at half opacity: 510 is twice 255.
        var canvas = new Grid<Vector3>(crop.Width, crop.Height, (x, y) =>
            crop.Colours[x, y] * (1 - surface.Picture[x, y].A / 510f) + surface.Picture[x, y].Rgb() / 2);

        var joints = Array.ConvertAll(
            mesh.Rig.Skeleton.ForwardKinematics(pose), joint => camera.Project(joint.Position).AsVector2());
        for (var joint = 1; joint < Joint.Count; joint++)
            canvas.Stroke(joints[joint], joints[Joint.Parents[joint]], BonePixels, BoneColour);
        foreach (var landmark in crop.Landmarks)
            canvas.Stroke(landmark.Position, landmark.Position, LandmarkPixels, LandmarkColour);
        return new(canvas.Width, canvas.Height, canvas.Map(Colours.Opaque).Cells);
    }
}
