namespace Reenact.Graphics;

/// <summary>
/// 3D value noise: three independent channels from -1 to 1, with features one unit across. Random values on a lattice are
/// interpolated trilinearly with smoothstep weights.
/// </summary>
internal static class ValueNoise
{
    private const int Side = 32;

    private static readonly Vector3[] Values = RandomLattice();

    public static Vector3 At(Vector3 point)
    {
        var corner = Vector3.Round(point, MidpointRounding.ToNegativeInfinity);
        var (x, y, z, t) = ((int)corner.X, (int)corner.Y, (int)corner.Z, point - corner);
        t *= t * (new Vector3(3) - 2 * t);
        Vector3 Row(int up, int deep) => Vector3.Lerp(Cell(x, y + up, z + deep), Cell(x + 1, y + up, z + deep), t.X);
        return Vector3.Lerp(Vector3.Lerp(Row(0, 0), Row(1, 0), t.Y), Vector3.Lerp(Row(0, 1), Row(1, 1), t.Y), t.Z);
    }

    private static Vector3 Cell(int x, int y, int z) =>
        Values[((z & (Side - 1)) * Side + (y & (Side - 1))) * Side + (x & (Side - 1))];

    private static Vector3[] RandomLattice()
    {
        var random = new Random(1);
        return
        [
            .. Enumerable.Range(0, Side * Side * Side)
                .Select(_ => new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) * 2 - Vector3.One),
        ];
    }
}
