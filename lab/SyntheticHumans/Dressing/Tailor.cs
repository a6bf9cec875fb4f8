using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>Cuts tops, jackets, trousers and boots of any length and fullness from the base mesh's tights.</summary>
internal sealed class Tailor
{
    private readonly Measurements _size;
    private readonly Random _random;
    private readonly DressedMesh _tights;
    private readonly Vector3[] _normals;
    private readonly MeshGraph _graph;

    public Tailor(Wardrobe wardrobe, Measurements size, Random random)
    {
        (_size, _random) = (size, random);
        var (first, end) = (wardrobe.Tights.Min(), wardrobe.Tights.Max() + 1);
        _tights = new(
            size.Body[first..end], wardrobe.Weights[first..end], Array.ConvertAll(wardrobe.Tights, vertex => vertex - first),
            _ => default);
        _graph = new(end - first, _tights.Triangles);
        _normals = _graph.Smooth(Normals.Of(_tights.Vertices, _tights.Triangles), 3);
    }

    /// <param name="hem">Metres above the floor.</param>
    public DressedMesh Top(Fabric fabric, float hem, bool tucked, float layer)
    {
        var sleeve = _random.Pick(0, _random.Between(0.15f, 0.45f), _random.Between(0.5f, 0.9f), _random.Between(0.9f, 1.05f), 1);
        var (neckline, vee) = (_random.Pick(0, 0.04f, 0.06f, _random.Between(0.05f, 0.17f)), _random.Chance(0.4f));
        var (logo, logoSize) = (Fabrics.Any(_random, 1), _random.Chance(0.25f) ? _random.Between(0.03f, 0.12f) : 0);
        var strap = _random.Between(0.11f, 0.17f);
        Vector3 Paint(Vector3 position) =>
            position.Z > 0 && new Vector2(position.X, position.Y - _size.Neck.Y + 0.24f).Length() < logoSize
                ? logo(position)
                : fabric(position);
        bool Covers(MeshPoint point)
        {
            var across = MathF.Abs(point.Position.X) / (0.065f + neckline * 0.3f);
            var drop = _size.Neck.Y + 0.02f - point.Position.Y;
            var depth = neckline * (point.Position.Z > _size.Neck.Z ? 1 : 0.5f) * (vee ? 1 - across : 1 - across * across);
            return point.OnArm
                ? _size.Reach(point.Position) < sleeve
                : point.Position.Y > hem && drop > depth && (sleeve > 0 || drop > 0.17f || MathF.Abs(point.Position.X) < strap);
        }

        var fullness = _random.Pick(0.002f, 0.008f, _random.Between(0.01f, 0.045f));
        var puff = _random.Chance(0.15f) ? _random.Between(0, 0.05f) : 0;
        return Cut(
            point => point.OnArm ? fullness + puff * _size.Reach(point.Position)
                : fullness * (tucked ? Easing.SmoothStep(hem + 0.02f, hem + 0.12f, point.Position.Y) : 1),
            Covers,
            point => (Paint(point.Position), Label.Top), layer, 0.25f + 25 * fullness);
    }

    /// <param name="opening">Half the width of the gap down its front, in metres.</param>
    public DressedMesh Jacket(Fabric fabric, float hem, float opening, float layer)
    {
        var fullness = _random.Between(0.015f, 0.05f);
        var (lapels, sleeve) = (_random.Between(0.1f, 0.4f), _random.Between(0.92f, 1.12f));
        var collar = _size.Neck.Y + _random.Between(0, 0.06f);
        float Gap(Vector3 position) => MathF.Max(opening, 0.07f * (1 - (collar - position.Y) / lapels));
        return Cut(
            _ => fullness,
            point =>
                point.OnArm
                    ? _size.Reach(point.Position) < sleeve
                    : point.Position.Y > hem
                        && point.Position.Y < collar
                        && (point.Position.Z < _size.Neck.Z || MathF.Abs(point.Position.X) > Gap(point.Position)),
            point => (fabric(point.Position) * Seams(point.Position, Gap(point.Position)), Label.Outer),
            layer,
            _random.Between(0.4f, 1.3f));
    }

    public DressedMesh Trousers(Fabric fabric, float waist, float layer)
    {
        var level = _random.Pick(_random.Between(0.3f, 1.1f), _random.Between(1.4f, 1.95f), 1.9f, 1.95f, 2.03f, 2.03f);
        var fullness = _random.Pick(0.001f, 0.004f, 0.01f, _random.Between(0.01f, 0.03f));
        var flare = _random.Pick(0, 0, 0.02f, 0.05f);
        var (hem, belt) = (_size.HeightOf(level), Belt(waist));
        // Some wear leggings under shorts, or have cuffs, patches or straps: a change of colour is not always a hem.
        var (band, other) = (_random.Chance(0.15f) ? _size.HeightOf(_random.Between(0.5f, 1.8f)) : 0, Fabrics.Colour(_random));
        var bandWidth = _random.Pick(0.03f, 0.06f, 1);
        return Cut(
            point =>
                fullness * Easing.SmoothStep(_size.Hips + 0.05f, _size.Hips - 0.2f, point.Position.Y)
                + flare * Easing.SmoothStep(_size.Hips, 0.1f, point.Position.Y),
            point => !point.OnArm && point.Position.Y < waist && point.Position.Y > hem,
            point => band - point.Position.Y is > 0 and var under && under < bandWidth
                ? (other, Label.Trousers)
                : belt(point.Position) ?? (fabric(point.Position), Label.Trousers),
            layer,
            0.3f + 30 * (fullness + flare / 2));
    }

    /// <summary>Socks, boots or stockings.</summary>
    public DressedMesh Hose(float top, float fullness)
    {
        var colour = _random.Chance(0.5f) ? new(_random.Between(14, 40)) : Fabrics.Colour(_random);
        var (label, layer) = fullness > 0.005f ? (Label.Shoe, 0.04f) : (Label.Hose, 0.002f);
        return Cut(_ => fullness, point => !point.OnArm && point.Position.Y < top, _ => (colour, label), layer, 0.3f);
    }

    /// <summary>A belt's colour where there is one.</summary>
    public Func<Vector3, (Vector3, Label)?> Belt(float waist)
    {
        var (width, colour) = (_random.Chance(0.3f) ? _random.Between(0.02f, 0.06f) : 0, Fabrics.Colour(_random));
        return position => position.Y > waist - width ? (colour, Label.Belt) : null;
    }

    /// <summary>Darkens a front edge, its lapel's fold and the pockets.</summary>
    public float Seams(Vector3 position, float gap)
    {
        var fromEdge = MathF.Abs(position.X) - gap;
        var onPocket = MathF.Abs(position.Y - _size.Hips - 0.04f) < 0.005f && fromEdge is > 0.05f and < 0.16f;
        return position.Z > 0 && (fromEdge < 0.005f || MathF.Abs(fromEdge - 0.05f) < 0.003f || onPocket) ? 0.65f : 1;
    }

    private DressedMesh Cut(
        Func<MeshPoint, float> ease, Func<MeshPoint, bool> covers, Func<MeshPoint, (Vector3, Label)> paint,
        float layer, float creases)
    {
        var shift = _random.Spread3(20);
        var eased = _tights.Vertices.Select((position, vertex) =>
        {
            var point = new MeshPoint(position, _tights.ArmWeights[vertex], default);
            var atNeck = Easing.SmoothStep(_size.Neck.Y + 0.03f, _size.Neck.Y - 0.14f, position.Y);
            return position + _normals[vertex] * ease(point) * (0.3f + 0.7f * atNeck)
                * (1 + 0.45f * ValueNoise.At(position * 11 + shift).X);
        });
        var slack = _tights.Vertices.Select(position => MathF.Min(ease(new(position, 0, default)) * 60, 1)).ToArray();
        return _tights with
        {
            Vertices = Hollows.Bridge([.. eased], _tights.Triangles, _graph, slack, rounds: 6),
            Covers = covers,
            Paint = paint,
            DepthBias = layer,
            Creases = creases,
        };
    }
}
