using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>Area-weighted sampling of a mesh's surface, stratified over its triangles. The seed is fixed.</summary>
internal static class AreaWeightedSampling
{
    /// <returns>About <paramref name="count"/> points in the bind pose, each with its nearest corner's weights.</returns>
    public static IEnumerable<(Vector3 Point, Vector3 Normal, SkinWeights Skin)> Of(Rig rig, int[] triangles, int count)
    {
        var faces = triangles.Chunk(3).Select(corners => (Corners: corners, Area: Vector3.Cross(
            rig.Vertices[corners[1]] - rig.Vertices[corners[0]], rig.Vertices[corners[2]] - rig.Vertices[corners[0]]))).ToArray();
        var (step, remainder, random) = (faces.Sum(face => face.Area.Length()) / count, 0f, new Random(1));
        foreach (var (corners, area) in faces)
        {
            for (remainder += area.Length(); remainder >= step; remainder -= step)
            {
                var edge = Vector3.Lerp(rig.Vertices[corners[1]], rig.Vertices[corners[2]], random.NextSingle());
                var point = Vector3.Lerp(rig.Vertices[corners[0]], edge, MathF.Sqrt(random.NextSingle()));
                var nearest = corners.MinBy(corner => Vector3.DistanceSquared(rig.Vertices[corner], point));
                yield return (point, Vector3.Normalize(area), rig.Weights[nearest]);
            }
        }
    }
}
