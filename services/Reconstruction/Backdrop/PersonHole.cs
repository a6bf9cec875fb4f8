using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>What must be painted out of a photo: the person, their fringe, and their shadow on the floor.</summary>
internal static class PersonHole
{
    // Stray hair, blur and a JPEG's ringing reach this far beyond the matte, and at least the second number of pixels.
    private const float FringeMetres = 0.025f, LeastFringePixels = 4;

    // A matte may miss a finger, a shoe or a bun that the fitted body has, so parts this near to it are added.
    private const float MissedMetres = 0.2f;

    // What is lower than this darkens the floor, and any floor this near to it may be in its shadow.
    private const float TouchingMetres = 0.12f;

    // On a plain floor a shadow can be told from a pattern, and is followed this far. Perspective flattens it by this factor.
    private const float ShadowReachMetres = 0.6f, Flattening = 4;

    // A plain floor's brightness strays from its neighbourhood's by less than this share.
    private const float PlainShare = 0.025f;

    // A shadow's fringe is darker than the open floor by more than this share of its brightness.
    private const float LeastDarkening = 0.05f;
    private const float PenumbraMetres = 0.025f;

    /// <param name="view">Where the photo lies in <paramref name="scene"/>.</param>
    public static Grid<bool> Of(Picture scene, Avatar avatar, PhotoWindow view)
    {
        var camera = view.Through(avatar.PhotoCamera);
        var pixelsPerMetre = camera.FocalPixels / camera.Project(avatar.PhotoPose.Root).Z;
        var posed = avatar.AsPhotographed();
        var drawn = VisibilityMap.Draw(camera.Project(posed), avatar.Surface.Triangles, scene.Width, scene.Height);
        var toMatte = new Grid<bool>(scene.Width, scene.Height, (x, y) => avatar.Cutout is { } cutout
            ? cutout.AlphaAt(view.ToPhoto(new(x + 0.5f, y + 0.5f))) > 0.1f
            : drawn.Covers(new(x, y))).DistanceTo();
        var toPerson = new Grid<bool>(scene.Width, scene.Height, (x, y) =>
            toMatte[x, y] == 0 || (drawn.Covers(new(x, y)) && toMatte[x, y] < MissedMetres * pixelsPerMetre)).DistanceTo();
        var person = toPerson.Map(distance => distance <= Math.Max(FringeMetres * pixelsPerMetre, LeastFringePixels));

        var toShadow = Shadow(scene, person, camera, posed, pixelsPerMetre).DistanceTo();
        return WithoutIslands(
            new(scene.Width, scene.Height, (x, y) => person[x, y] || toShadow[x, y] <= PenumbraMetres * pixelsPerMetre),
            (int)MathF.Pow(2 * FringeMetres * pixelsPerMetre, 2));
    }

    /// <summary>The floor near the feet that is darker than the rest of its row, and joined to the person.</summary>
    private static Grid<bool> Shadow(Picture scene, Grid<bool> person, Camera camera, Vector3[] posed, float pixelsPerMetre)
    {
        // Rows of this grid are stretched, so that distances in it are roughly those along the floor.
        var feet = new Grid<bool>((int)(scene.Width / Flattening) + 1, scene.Height);
        Vector2 OnFloor(float x, float y) => new(x / Flattening, y);
        foreach (var vertex in posed.Where(vertex => vertex.Y < TouchingMetres))
        {
            if (camera.Project(vertex with { Y = 0 }) is var seen && feet.Contains(OnFloor(seen.X, seen.Y)))
                feet.At(OnFloor(seen.X, seen.Y)) = true;
        }

        var steps = feet.DistanceTo();
        var toFeet = new Grid<float>(scene.Width, scene.Height, (x, y) => steps.At(OnFloor(x, y)) * Flattening / pixelsPerMetre);
        var grain = Math.Max(1, (int)(FringeMetres * pixelsPerMetre / 2));
        var weight = person.Map(isPerson => isPerson ? 0f : 1).Blur(grain);
        Grid<float> Around(Func<int, int, float> value)
        {
            var sum = new Grid<float>(scene.Width, scene.Height, (x, y) => person[x, y] ? 0 : value(x, y)).Blur(grain);
            return new(scene.Width, scene.Height, (x, y) => sum[x, y] / Math.Max(weight[x, y], 1e-3f));
        }

        var level = Around((x, y) => Colours.Luma(scene[x, y].Rgb()));
        var stray = Around((x, y) => Math.Abs(Colours.Luma(scene[x, y].Rgb()) - level[x, y]));
        var floor = Enumerable.Range(0, level.Cells.Length)
            .Where(cell => !person.Cells[cell] && toFeet.Cells[cell] < ShadowReachMetres).ToArray();
        var isPlain = floor.Count(cell => stray.Cells[cell] < PlainShare * level.Cells[cell]) > floor.Length * 3 / 4;
        var dark = new Grid<bool>(scene.Width, scene.Height);
        foreach (var row in floor.GroupBy(cell => cell / scene.Width).Select(row => row.ToArray()))
        {
            // The open floor is the brighter end of the row, unless that is a highlight.
            var open = Math.Min(
                Math.Max(level.Cells[row[0]], level.Cells[row[^1]]),
                row.Select(cell => level.Cells[cell]).Order().ElementAt(row.Length * 2 / 3));
            foreach (var cell in row.Where(cell => isPlain || toFeet.Cells[cell] < TouchingMetres))
                dark.Cells[cell] = level.Cells[cell] < open * (1 - LeastDarkening);
        }

        var (labels, _) = dark.Regions();
        var toPerson = person.DistanceTo();
        var touching = Enumerable.Range(0, dark.Cells.Length)
            .Where(cell => dark.Cells[cell] && toPerson.Cells[cell] < 2 && toFeet.Cells[cell] < 2 * TouchingMetres)
            .Select(cell => labels.Cells[cell]).ToHashSet();
        return labels.Map(touching.Contains);
    }

    /// <summary>A scrap of scene between an arm and the body is mostly their shade.</summary>
    private static Grid<bool> WithoutIslands(Grid<bool> hole, int smallestCells)
    {
        var (labels, sizes) = hole.Regions();
        return new(hole.Width, hole.Height, (x, y) => hole[x, y] || sizes[labels[x, y]] < smallestCells);
    }
}
