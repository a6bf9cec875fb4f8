using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>The distance between the outsides of two meshes, as four cameras around them see those.</summary>
internal static class ChamferDistance
{
    // A point about every 7 mm.
    private const float PixelsPerMetre = 140, Distance = 5;
    private const int Queries = 800;

    private static readonly Camera[] Around =
    [
        .. Enumerable.Range(0, 4).Select(view => Camera.LookingAt(
            Vector3.Transform(new Vector3(0, 1.3f, Distance), Rotations.AboutY(MathF.Tau * view / 4)), Vector3.UnitY * 1.05f,
            PixelsPerMetre * Distance, 300, 360)),
    ];

    public static Vector3[] Outside(SyntheticHuman figure, Pose pose)
    {
        var posed = figure.In(pose);
        return Points(camera => Photographer.Depth(figure, posed, camera));
    }

    /// <returns>Metres: the mean of both ways' mean distance to the nearest point (chamfer distance).</returns>
    public static float Between(Vector3[] vertices, int[] triangles, Vector3[] truth)
    {
        var ours = Points(camera => VisibilityMap.Draw(camera.Project(vertices), triangles, camera.Width, camera.Height).Depth);
        return (OneWay(ours, truth) + OneWay(truth, ours)) / 2;
    }

    private static float OneWay(Vector3[] from, Vector3[] to) => Enumerable.Range(0, Queries)
        .Select(query => from[(int)((long)query * from.Length / Queries)])
        .Average(point => Vector3.Distance(point, to[LumaChroma.Nearest(to, point)]));

    private static Vector3[] Points(Func<Camera, Grid<float>> depthFrom) =>
    [
        .. from camera in Around
           let depth = depthFrom(camera)
           from cell in Enumerable.Range(0, depth.Cells.Length)
           where depth.Cells[cell] < 2 * Distance
           select camera.Unproject(new(cell % depth.Width + 0.5f, cell / depth.Width + 0.5f), depth.Cells[cell]),
    ];
}
