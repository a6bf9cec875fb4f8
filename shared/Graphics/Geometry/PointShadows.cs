namespace Reenact.Graphics;

/// <summary>
/// Soft shadows at the scale of a limb. The mesh is sampled as a point cloud and drawn into a shadow map, which is read with
/// percentage-closer filtering (PCF).
/// </summary>
internal sealed class PointShadows
{
    private const float CellMetres = 0.022f;

    // Shadow bias, against shadow acne: a point is moved this far along its normal, and this far towards the light.
    private const float BiasMetres = 0.025f;

    private const float FacingAway = -0.4f;

    private readonly Vector3[] _casters;
    private readonly Vector3 _centre;
    private readonly int _side;

    public PointShadows(IEnumerable<(Vector3 A, Vector3 B, Vector3 C)> triangles)
    {
        var voxels = new Dictionary<int, Vector3>();
        foreach (var (a, b, c) in triangles)
        {
            var steps = (int)(MathF.Max(Vector3.Distance(a, b), Vector3.Distance(a, c)) / CellMetres * 1.3f);
            for (var first = 0; first <= steps; first++)
            {
                for (var second = 0; first + second <= steps; second++)
                {
                    var point = a + ((b - a) * (first + 0.33f) + (c - a) * (second + 0.33f)) / (steps + 1);
                    var voxel = Vector3.Round(point * (1.5f / CellMetres));
                    voxels.TryAdd(((int)voxel.X * 1021 + (int)voxel.Y) * 1021 + (int)voxel.Z, point);
                }
            }
        }

        _casters = [.. voxels.Values];
        var (low, high) = (_casters.Aggregate(Vector3.Min), _casters.Aggregate(Vector3.Max));
        (_centre, _side) = ((low + high) / 2, (int)(Vector3.Distance(low, high) / CellMetres) + 8);
    }

    /// <returns>For each point, from 0 in shadow to 1, for a distant light that lies <paramref name="towards"/>.</returns>
    public float[] Lit(Vector3[] points, Vector3[] normals, Vector3 towards)
    {
        var across = Vector3.Normalize(Vector3.Cross(towards, MathF.Abs(towards.Y) < 0.9f ? Vector3.UnitY : Vector3.UnitX));
        var up = Vector3.Cross(across, towards);
        Vector2 CellOf(Vector3 point) =>
            new Vector2(Vector3.Dot(point - _centre, across), Vector3.Dot(point - _centre, up)) / CellMetres
            + new Vector2(_side / 2f);
        var shadowMap = new Grid<float>(_side, _side, float.MinValue);
        foreach (var caster in _casters)
        {
            ref var height = ref shadowMap.At(CellOf(caster));
            height = MathF.Max(height, Vector3.Dot(caster, towards));
        }

        var lit = new float[points.Length];
        for (var index = 0; index < lit.Length; index++)
        {
            if (Vector3.Dot(normals[index], towards) < FacingAway)
                continue;
            var point = points[index] + normals[index] * BiasMetres;
            var (cell, right, below, share) = BilinearSampling.Locate(CellOf(point), _side, _side);
            var receiver = Vector3.Dot(point, towards) + BiasMetres;
            float Unshadowed(int step) => shadowMap.Cells[cell + step] < receiver ? 1 : 0;
            lit[index] = float.Lerp(
                float.Lerp(Unshadowed(0), Unshadowed(right), share.X),
                float.Lerp(Unshadowed(below), Unshadowed(below + right), share.X),
                share.Y);
        }

        return lit;
    }

    /// <summary>Ambient occlusion, from shadow maps along the directions of a Fibonacci sphere.</summary>
    /// <returns>For each point, the fraction of a uniform sky all round that reaches it.</returns>
    public float[] AmbientVisibility(Vector3[] points, Vector3[] normals, int directions)
    {
        const float GoldenAngle = 2.39996f;
        var sums = new Vector2[points.Length];
        for (var ray = 0; ray < directions; ray++)
        {
            var height = 1 - (2 * ray + 1f) / directions;
            var (sine, cosine) = MathF.SinCos(ray * GoldenAngle);
            var towards = new Vector3(sine, 0, cosine) * MathF.Sqrt(1 - height * height) + Vector3.UnitY * height;
            var lit = Lit(points, normals, towards);
            for (var index = 0; index < lit.Length; index++)
                sums[index] += new Vector2(lit[index], 1) * MathF.Max(Vector3.Dot(normals[index], towards), 0);
        }

        return Array.ConvertAll(sums, sum => sum.X / (sum.Y + 1e-6f));
    }
}
