using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What must be inpainted to remove a person from a photo: the person, their fringe, and their shadows.</summary>
internal static class InpaintingMask
{
    // Stray hair, blur and a JPEG's ringing reach this far beyond the matte, so it is dilated by the larger of these.
    private const float FringeMetres = 0.025f, LeastFringePixels = 4;

    // A matte may miss a finger, a shoe or a bun that the fitted body has, so parts this near to it are added.
    private const float MissedMetres = 0.2f;

    // A shadow's soft edge reaches this far beyond what is found of it.
    private const float PenumbraMetres = 0.025f;

    // A pixel with less alpha lies outside the matte.
    private const float FaintestAlpha = 0.1f;

    /// <param name="view">Where the photo lies in <paramref name="scene"/>.</param>
    public static Grid<bool> Of(Picture scene, Avatar avatar, PhotoWindow view)
    {
        var camera = view.Through(avatar.PhotoCamera);
        var pixelsPerMetre = camera.FocalPixels / camera.Project(avatar.PhotoPose.Root).Z;
        var posed = avatar.AsPhotographed();
        var drawn = VisibilityMap.Draw(camera.Project(posed), avatar.Surface.Triangles, scene.Width, scene.Height);
        var toMatte = new Grid<bool>(scene.Width, scene.Height, (x, y) => avatar.Cutout is { } cutout
            ? cutout.AlphaAt(view.ToPhoto(new(x + 0.5f, y + 0.5f))) > FaintestAlpha
            : drawn.Covers(new(x, y))).DistanceTo();
        var toPerson = new Grid<bool>(scene.Width, scene.Height, (x, y) =>
            toMatte[x, y] == 0 || (drawn.Covers(new(x, y)) && toMatte[x, y] < MissedMetres * pixelsPerMetre)).DistanceTo();
        var person = toPerson.Map(distance => distance <= Math.Max(FringeMetres * pixelsPerMetre, LeastFringePixels));

        var shadows = new CastShadows(scene, person, pixelsPerMetre);
        var (floor, wall) = (shadows.OnFloor(camera, posed), shadows.OnWall());
        var toShadow = new Grid<bool>(scene.Width, scene.Height, (x, y) => floor[x, y] || wall[x, y]).DistanceTo();
        return WithoutIslands(
            new(scene.Width, scene.Height, (x, y) => person[x, y] || toShadow[x, y] <= PenumbraMetres * pixelsPerMetre),
            (int)MathF.Pow(2 * FringeMetres * pixelsPerMetre, 2));
    }

    /// <summary>A scrap of scene between an arm and the body is mostly their shade.</summary>
    private static Grid<bool> WithoutIslands(Grid<bool> hole, int smallestCells)
    {
        var (labels, sizes) = hole.LabelComponents();
        return new(hole.Width, hole.Height, (x, y) => hole[x, y] || sizes[labels[x, y]] < smallestCells);
    }
}
