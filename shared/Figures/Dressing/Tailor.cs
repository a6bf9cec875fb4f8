using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Figures;

/// <summary>Cuts tops, jackets, trousers and boots of any length and fullness from the base mesh's tights.</summary>
internal sealed class Tailor
{
    private readonly Measurements size;
    private readonly Random random;
    private readonly Piece tights;
    private readonly Vector3[] normals;
    private readonly MeshGraph graph;

    public Tailor(Wardrobe wardrobe, Measurements size, Random random)
    {
        (this.size, this.random) = (size, random);
        var (first, end) = (wardrobe.Tights.Min(), wardrobe.Tights.Max() + 1);
        tights = new(
            size.Body[first..end], wardrobe.Weights[first..end], Array.ConvertAll(wardrobe.Tights, vertex => vertex - first),
            _ => default);
        graph = new(end - first, tights.Triangles);
        normals = graph.Smooth(Normals.Of(tights.Vertices, tights.Triangles), 3);
    }

    /// <param name="hem">Metres above the floor.</param>
    public Piece Top(Fabric fabric, float hem, bool tucked, float layer)
    {
        var sleeve = random.Pick(0, random.Between(0.15f, 0.45f), random.Between(0.5f, 0.9f), random.Between(0.9f, 1.05f), 1);
        var (neckline, vee) = (random.Pick(0, 0.04f, 0.06f, random.Between(0.05f, 0.17f)), random.Chance(0.4f));
        var (logo, logoSize) = (Fabrics.Any(random, 1), random.Chance(0.25f) ? random.Between(0.03f, 0.12f) : 0);
        var strap = random.Between(0.11f, 0.17f);
        Vector3 Paint(Vector3 place) =>
            place.Z > 0 && new Vector2(place.X, place.Y - size.Neck.Y + 0.24f).Length() < logoSize ? logo(place) : fabric(place);
        bool Covers(Spot spot)
        {
            var (across, drop) = (MathF.Abs(spot.Place.X) / (0.065f + neckline * 0.3f), size.Neck.Y + 0.02f - spot.Place.Y);
            var depth = neckline * (spot.Place.Z > size.Neck.Z ? 1 : 0.5f) * (vee ? 1 - across : 1 - across * across);
            return spot.OnArm
                ? size.Reach(spot.Place) < sleeve
                : spot.Place.Y > hem && drop > depth && (sleeve > 0 || drop > 0.17f || MathF.Abs(spot.Place.X) < strap);
        }

        var fullness = random.Pick(0.002f, 0.008f, random.Between(0.01f, 0.045f));
        var puff = random.Chance(0.15f) ? random.Between(0, 0.05f) : 0;
        return Cut(
            spot => spot.OnArm ? fullness + puff * size.Reach(spot.Place)
                : fullness * (tucked ? Ramp.Smooth(hem + 0.02f, hem + 0.12f, spot.Place.Y) : 1),
            Covers,
            spot => (Paint(spot.Place), Label.Top), layer, 0.25f + 25 * fullness);
    }

    /// <param name="opening">Half the width of the gap down its front, in metres.</param>
    public Piece Jacket(Fabric fabric, float hem, float opening, float layer)
    {
        var (fullness, lapels, sleeve) = (
            random.Between(0.015f, 0.05f), random.Between(0.1f, 0.4f), random.Between(0.92f, 1.12f));
        var collar = size.Neck.Y + random.Between(0, 0.06f);
        float Gap(Vector3 place) => MathF.Max(opening, 0.07f * (1 - (collar - place.Y) / lapels));
        return Cut(
            _ => fullness,
            spot =>
                spot.OnArm
                    ? size.Reach(spot.Place) < sleeve
                    : spot.Place.Y > hem
                        && spot.Place.Y < collar
                        && (spot.Place.Z < size.Neck.Z || MathF.Abs(spot.Place.X) > Gap(spot.Place)),
            spot => (fabric(spot.Place) * Seams(spot.Place, Gap(spot.Place)), Label.Outer),
            layer,
            random.Between(0.4f, 1.3f));
    }

    public Piece Trousers(Fabric fabric, float waist, float layer)
    {
        var level = random.Pick(random.Between(0.3f, 1.1f), random.Between(1.4f, 1.95f), 1.9f, 1.95f, 2.03f, 2.03f);
        var (fullness, flare) = (
            random.Pick(0.001f, 0.004f, 0.01f, random.Between(0.01f, 0.03f)), random.Pick(0, 0, 0.02f, 0.05f));
        var (hem, belt) = (size.HeightOf(level), Belt(waist));
        // Some wear leggings under shorts, or have cuffs, patches or straps: a change of colour is not always a hem.
        var (band, other) = (random.Chance(0.15f) ? size.HeightOf(random.Between(0.5f, 1.8f)) : 0, Fabrics.Colour(random));
        var bandWidth = random.Pick(0.03f, 0.06f, 1);
        return Cut(
            spot =>
                fullness * Ramp.Smooth(size.Hips + 0.05f, size.Hips - 0.2f, spot.Place.Y)
                + flare * Ramp.Smooth(size.Hips, 0.1f, spot.Place.Y),
            spot => !spot.OnArm && spot.Place.Y < waist && spot.Place.Y > hem,
            spot => band - spot.Place.Y is > 0 and var under && under < bandWidth
                ? (other, Label.Trousers)
                : belt(spot.Place) ?? (fabric(spot.Place), Label.Trousers),
            layer,
            0.3f + 30 * (fullness + flare / 2));
    }

    /// <summary>Socks, boots or stockings.</summary>
    public Piece Hose(float top, float fullness)
    {
        var colour = random.Chance(0.5f) ? new(random.Between(14, 40)) : Fabrics.Colour(random);
        var (label, layer) = fullness > 0.005f ? (Label.Shoe, 0.04f) : (Label.Hose, 0.002f);
        return Cut(_ => fullness, spot => !spot.OnArm && spot.Place.Y < top, _ => (colour, label), layer, 0.3f);
    }

    /// <summary>A belt's colour where there is one.</summary>
    public Func<Vector3, (Vector3, Label)?> Belt(float waist)
    {
        var (width, colour) = (random.Chance(0.3f) ? random.Between(0.02f, 0.06f) : 0, Fabrics.Colour(random));
        return place => place.Y > waist - width ? (colour, Label.Belt) : null;
    }

    /// <summary>Darkens a front edge, its lapel's fold and the pockets.</summary>
    public float Seams(Vector3 place, float gap)
    {
        var fromEdge = MathF.Abs(place.X) - gap;
        var onPocket = MathF.Abs(place.Y - size.Hips - 0.04f) < 0.005f && fromEdge is > 0.05f and < 0.16f;
        return place.Z > 0 && (fromEdge < 0.005f || MathF.Abs(fromEdge - 0.05f) < 0.003f || onPocket) ? 0.65f : 1;
    }

    private Piece Cut(
        Func<Spot, float> ease, Func<Spot, bool> covers, Func<Spot, (Vector3, Label)> paint, float layer, float creases)
    {
        var shift = random.Spread3(20);
        var eased = tights.Vertices.Select((place, vertex) =>
        {
            var spot = new Spot(place, tights.ArmShares[vertex], default);
            var atNeck = Ramp.Smooth(size.Neck.Y + 0.03f, size.Neck.Y - 0.14f, place.Y);
            return place + normals[vertex] * ease(spot) * (0.3f + 0.7f * atNeck) * (1 + 0.45f * Noise.At(place * 11 + shift).X);
        });
        var slack = tights.Vertices.Select(place => MathF.Min(ease(new(place, 0, default)) * 60, 1)).ToArray();
        return tights with
        {
            Vertices = Hollows.Bridge([.. eased], tights.Triangles, graph, slack, rounds: 6),
            Covers = covers,
            Paint = paint,
            Layer = layer,
            Creases = creases,
        };
    }
}
