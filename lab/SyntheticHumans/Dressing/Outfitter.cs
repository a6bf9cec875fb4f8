using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>
/// Generates a synthetic human and their outfit. Held-out humans wear suits, hair and a print that no others do.
/// </summary>
internal sealed class Outfitter
{
    // Depth biases in metres, which decide the garment that shows where two overlap.
    private const float UnderLayer = 0.008f, MiddleLayer = 0.02f, OverLayer = 0.035f, OutdoorLayer = 0.05f;

    private static readonly string[] HeldOutSuits = ["male_casualsuit03", "male_casualsuit05", "female_casualsuit02"];

    private static readonly string[] Suits =
    [
        "male_casualsuit01", "male_casualsuit02", "male_casualsuit04", "male_casualsuit06", "male_elegantsuit01",
        "male_elegantsuit01", "female_casualsuit01", "female_sportsuit01",
    ];

    private static readonly string[] SuitsWithJackets = ["male_elegantsuit01", "male_casualsuit05"];

    private readonly Wardrobe _wardrobe;
    private readonly Random _random;
    private readonly bool _heldOut, _male;
    private readonly Measurements _size;
    private readonly Tailor _tailor;
    private readonly List<DressedMesh> _meshes = [];

    private Outfitter(Wardrobe wardrobe, Random random, bool heldOut)
    {
        (_wardrobe, _random, _heldOut) = (wardrobe, random, heldOut);
        var morphs = Physique.Sample(random);
        _male = morphs.Sum(morph => morph.Target.Contains("n-male", StringComparison.Ordinal) ? morph.Amount : 0) > 0.5f;
        var body = wardrobe.Package.Morph(morphs);
        _size = new(body, MakeHumanSkeleton.Joints(wardrobe.Package, body));
        _tailor = new(wardrobe, _size, random);
    }

    public static SyntheticHuman Generate(Wardrobe wardrobe, Random random, bool heldOut = false) =>
        new Outfitter(wardrobe, random, heldOut).Dress();

    private SyntheticHuman Dress()
    {
        var face = new MarkerPositions(_wardrobe.Package, _size.Body).All()[..((int)Marker.Chin + 1)];
        var hairdresser = new Hairdresser(_wardrobe, _size, face, _random);
        var garment =
            _random.Chance(0.17f) ? Garment.Coat
            : _random.Chance(_male ? 0.08f : 0.62f) ? Garment.Skirt
            : Garment.Trousers;
        AddSkin(hairdresser.FacePaint(_male));
        AddClothes(garment);
        AddShoes(garment);
        var (hair, length) = hairdresser.Style(_male, _heldOut);
        return new(MakeHumanSkeleton.Rig(_wardrobe.Package, _size.Body), [.. _meshes, .. hair], face, garment, length);
    }

    private void AddSkin(Func<MeshPoint, Vector3, (Vector3, Label)> paint)
    {
        var (package, eyes) = (_wardrobe.Package, _wardrobe["eyes", "Low-Poly"]);
        var (age, ancestry) = (_random.Pick("young", "young", "middleage", "old"), _random.Pick("african", "asian", "caucasian"));
        var texture = _wardrobe.Skin($"{age}_{ancestry}_{(_male ? "male" : "female")}");
        var tint = new Vector3(_random.Between(0.72f, 1.08f)) + _random.Spread3(0.025f);
        _meshes.Add(
            new(
                RelaxedHands.Apply(package, _size.Body)[..MakeHumanPackage.SkinVertices],
                _wardrobe.Weights[..MakeHumanPackage.SkinVertices], package.Base.Triangles,
                point => paint(point, texture.Sample(point.TexCoord, 0).AsVector3() * tint))
            {
                TexCoords = package.Base.TexCoords,
            });
        _meshes.Add(eyes.On(_size.Body, (_, colour) => (colour, Label.Skin)));
    }

    private void AddClothes(Garment garment)
    {
        var upper = _heldOut && _random.Chance(0.4f) ? Fabrics.Chevrons(_random) : Fabrics.Any(_random, 0.3f);
        var matching = _random.Chance(garment == Garment.Skirt ? 0.55f : 0.18f);
        var lower = matching ? upper : Fabrics.Any(_random, garment == Garment.Skirt ? 0.25f : 0.07f);
        var (waist, tucked) = (_size.Hips + _random.Between(0.07f, 0.2f), _random.Chance(garment == Garment.Skirt ? 0.8f : 0.3f));
        var suitName = _heldOut || _random.Chance(0.4f) ? _random.Pick(_heldOut ? HeldOutSuits : Suits) : null;
        var suit = suitName is null ? null : _wardrobe["clothes", suitName];
        var hem = tucked ? waist - 0.03f : _size.Hips + _random.Between(-0.1f, 0.06f);
        _meshes.Add(suit is not null && (garment != Garment.Skirt || _heldOut)
            ? HalfOf(suit, upper, SuitsWithJackets.Contains(suitName) ? Label.Outer : Label.Top)
            : _tailor.Top(upper, hem, tucked, tucked ? UnderLayer : OverLayer));

        if (garment == Garment.Skirt)
        {
            var belt = _tailor.Belt(waist);
            var skirt = new HangingCloth(
                _wardrobe, _size, waist, _random.Between(0.45f, 1.95f), _random.Between(0.004f, 0.02f),
                _random.Pick(-0.05f, 0.02f, _random.Between(0.03f, 0.15f), _random.Between(0.1f, 0.36f)), _random);
            _meshes.Add(
                skirt.ToMesh(point => belt(point.Position) ?? (lower(point.Position), Label.Skirt)) with
                {
                    DepthBias = MiddleLayer,
                    Creases = _random.Between(0.2f, 1.4f),
                });
        }
        else
        {
            _meshes.Add(suit is null ? _tailor.Trousers(lower, waist, MiddleLayer) : HalfOf(suit, lower, Label.Trousers));
        }

        var outer = _random.Chance(0.15f) ? lower : Fabrics.Any(_random, 0.08f);
        var opening = _random.Pick(0, _random.Between(0, 0.1f));
        if (garment == Garment.Coat)
            AddCoat(outer, opening);
        else if (_random.Chance(0.22f))
            _meshes.Add(_tailor.Jacket(outer, _size.Hips + _random.Between(-0.11f, 0.1f), opening, OutdoorLayer));
    }

    private void AddCoat(Fabric fabric, float opening)
    {
        var (waist, parting) = (_size.Hips + 0.12f, _random.Pick(0, 0.05f, _random.Between(0, 0.3f)));
        float Gap(Vector3 position) => opening + parting * (waist - position.Y);
        var tails = new HangingCloth(
            _wardrobe, _size, waist, _random.Between(0.55f, 1.7f), _random.Between(0.03f, 0.06f), _random.Between(0, 0.14f),
            _random);
        _meshes.Add(_tailor.Jacket(fabric, waist - 0.06f, opening, OutdoorLayer));
        _meshes.Add(tails.ToMesh(point =>
            (fabric(point.Position) * _tailor.Seams(point.Position, Gap(point.Position)), Label.Outer)) with
        {
            Covers = point => point.Position.Z < _size.Neck.Z || MathF.Abs(point.Position.X) > Gap(point.Position),
            DepthBias = OverLayer,
            Creases = _random.Between(0.3f, 1.2f),
        });
    }

    private void AddShoes(Garment garment)
    {
        if (garment == Garment.Skirt && _random.Chance(0.15f))
            _meshes.Add(_tailor.Hose(_size.Hips, 0.001f));
        if (_random.Chance(0.25f))
            _meshes.Add(_tailor.Hose(
                _size.HeightOf(_random.Between(1.15f, 1.85f)), garment == Garment.Skirt ? _random.Pick(0.002f, 0.012f) : 0.002f));
        if (_random.Chance(0.12f))
            return;
        var (dye, share) = (Fabrics.Colour(_random), _random.Pick(0, 0.8f));
        var top = _random.Chance(_male ? 0.6f : 0.3f) ? 1 : _random.Between(0.04f, 0.11f);
        _meshes.Add(
            _wardrobe["clothes", $"shoes0{_random.Next(1, 7)}"]
                .On(_size.Body, (_, own) => (Vector3.Lerp(own, dye, share), Label.Shoe)) with
            {
                Covers = point => point.Position.Y < top,
                DepthBias = 0.015f,
            });
    }

    /// <summary>A core suit's shirt or trousers, in our own fabric but with its seams and creases.</summary>
    private DressedMesh HalfOf(Proxy suit, Fabric fabric, Label half)
    {
        var (keepsColour, meanLuma, top) = (_random.Chance(0.15f), 0f, half != Label.Trousers);
        var whole = suit.On(_size.Body, (point, own) => (
            keepsColour ? own : fabric(point.Position) * MathF.Sqrt(MathF.Min((Colours.Luma(own) + 10) / meanLuma, 2)), half));
        var corners = Enumerable.Range(0, whole.Triangles.Length).GroupBy(corner => suit.Panels[corner / 3])
            .Where(panel => panel.Average(corner => whole.Vertices[whole.Triangles[corner]].Y) > _size.Hips + 0.13f == top)
            .SelectMany(panel => panel).ToArray();
        meanLuma = corners.Average(corner => Colours.Luma(suit.Texture.Sample(suit.Mesh.TexCoords[corner], 2).AsVector3())) + 10;
        return whole with
        {
            Triangles = Array.ConvertAll(corners, corner => whole.Triangles[corner]),
            TexCoords = Array.ConvertAll(corners, corner => suit.Mesh.TexCoords[corner]),
            DepthBias = 0.016f,
            Creases = _random.Between(0.2f, 0.9f),
        };
    }
}
