using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>Where features lie on a MakeHuman body: on its left side, in metres.</summary>
internal sealed class MarkerPositions(MakeHumanPackage package, Vector3[] body)
{
    private readonly Vector3[] _skin = body[..MakeHumanPackage.SkinVertices];
    private readonly Vector3 _eyeball = package.Head("eye.L", body);

    public int Crown => Array.IndexOf(_skin, _skin.MaxBy(point => point.Y));

    public Vector3 Eye => _eyeball + new Vector3(0, 0, 0.012f);

    public Vector3 Nose => _skin.Where(point => point.Y > _eyeball.Y - 0.06f).MaxBy(point => point.Z) with { X = 0 };

    /// <summary>The middle of what sticks out furthest from the head.</summary>
    public Vector3 Ear =>
        _skin.Where(point => point.Y > _eyeball.Y - 0.05f).MaxBy(point => point.X) + new Vector3(-0.01f, -0.012f, 0.01f);

    public Vector3 MouthCorner =>
        (package.Tail("oris03.L", body) + package.Tail("oris07.L", body)) / 2 + new Vector3(0.004f, 0, -0.003f);

    public Vector3 Chin => package.Tail("jaw", body);

    /// <summary>In the order of <see cref="Marker"/>.</summary>
    public Vector3[] All()
    {
        var (ankle, toe) = (package.Head("foot.L", body), package.Tail("toe2-3.L", body));
        return
        [
            Nose, .. Pair(Eye), .. Pair(Ear + new Vector3(0, 0, 0.01f)), .. Pair(MouthCorner), Chin,
            .. Pair(ankle with { Y = 0.02f, Z = ankle.Z - 0.07f }), .. Pair(toe with { Y = 0.015f }),
            .. Pair(package.Head("finger2-2.L", body)), .. Pair(package.Head("finger5-2.L", body)),
        ];
    }

    private static Vector3[] Pair(Vector3 left) => [left, left with { X = -left.X }];
}
