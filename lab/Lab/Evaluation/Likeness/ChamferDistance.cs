using Reenact.Body;
using Reenact.Graphics;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>The chamfer distance between the outer surfaces of two meshes, sampled by four cameras around them.</summary>
internal static class ChamferDistance
{
    // A point about every 7 mm.
    private const float PixelsPerMetre = 140;
    private const float CameraDistanceMetres = 5;
    private const int Queries = 800;

    private static readonly Camera[] Around =
    [
        .. Enumerable.Range(0, 4).Select(view => Camera.LookingAt(
            Vector3.Transform(new Vector3(0, 1.3f, CameraDistanceMetres), Rotations.AboutY(MathF.Tau * view / 4)),
            Vector3.UnitY * 1.05f, PixelsPerMetre * CameraDistanceMetres, 300, 360)),
    ];

    public static Vector3[] SurfacePoints(SyntheticHuman human, Pose pose)
    {
        var posed = human.In(pose);
        return Points(camera => Photographer.Depth(human, posed, camera));
    }

    /// <returns>In metres: the mean distance to the nearest point, averaged over both directions.</returns>
    public static float Between(Vector3[] vertices, int[] triangles, Vector3[] truth)
    {
        var ours = Points(camera => VisibilityMap.Draw(camera.Project(vertices), triangles, camera.Width, camera.Height).Depth);
        return (MeanNearestDistance(ours, truth) + MeanNearestDistance(truth, ours)) / 2;
    }

    private static float MeanNearestDistance(Vector3[] from, Vector3[] to) => Enumerable.Range(0, Queries)
        .Select(query => from[(int)((long)query * from.Length / Queries)])
        .Average(point => Vector3.Distance(point, to[NearestNeighbour.IndexOf(to, point)]));

    private static Vector3[] Points(Func<Camera, Grid<float>> depthFrom) =>
    [
        .. from camera in Around
           let depth = depthFrom(camera)
           from cell in Enumerable.Range(0, depth.Cells.Length)
           where depth.Cells[cell] < 2 * CameraDistanceMetres
           select camera.Unproject(new(cell % depth.Width + 0.5f, cell / depth.Width + 0.5f), depth.Cells[cell]),
    ];
}
