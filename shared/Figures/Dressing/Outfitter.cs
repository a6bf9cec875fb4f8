using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Figures;

/// <summary>Invents a figure and its outfit. Held-out figures wear suits, hair and a print that no other figure does.</summary>
internal sealed class Outfitter
{
    // Which garment wins where two overlap.
    private const float UnderLayer = 0.008f, MiddleLayer = 0.02f, OverLayer = 0.035f, OutdoorLayer = 0.05f;

    private static readonly string[] HeldOutSuits = ["male_casualsuit03", "male_casualsuit05", "female_casualsuit02"];

    private static readonly string[] Suits =
    [
        "male_casualsuit01", "male_casualsuit02", "male_casualsuit04", "male_casualsuit06", "male_elegantsuit01",
        "male_elegantsuit01", "female_casualsuit01", "female_sportsuit01",
    ];

    private static readonly string[] SuitsWithJackets = ["male_elegantsuit01", "male_casualsuit05"];

    private readonly Wardrobe wardrobe;
    private readonly Random random;
    private readonly bool heldOut, male;
    private readonly Measurements size;
    private readonly Tailor tailor;
    private readonly List<Piece> pieces = [];

    private Outfitter(Wardrobe wardrobe, Random random, bool heldOut)
    {
        (this.wardrobe, this.random, this.heldOut) = (wardrobe, random, heldOut);
        var morphs = Physique.Sample(random);
        male = morphs.Sum(morph => morph.Target.Contains("n-male", StringComparison.Ordinal) ? morph.Amount : 0) > 0.5f;
        var body = wardrobe.Package.Morph(morphs);
        size = new(body, MakeHumanSkeleton.Joints(wardrobe.Package, body));
        tailor = new(wardrobe, size, random);
    }

    public static DressedFigure Invent(Wardrobe wardrobe, Random random, bool heldOut = false) =>
        new Outfitter(wardrobe, random, heldOut).Dress();

    private DressedFigure Dress()
    {
        var face = new MarkerPlaces(wardrobe.Package, size.Body).All()[..((int)Marker.Chin + 1)];
        var hairdresser = new Hairdresser(wardrobe, size, face, random);
        var garment =
            random.Chance(0.17f) ? Garment.Coat
            : random.Chance(male ? 0.08f : 0.62f) ? Garment.Skirt
            : Garment.Trousers;
        AddSkin(hairdresser.FacePaint(male));
        AddClothes(garment);
        AddShoes(garment);
        var (hair, length) = hairdresser.Style(male, heldOut);
        return new(MakeHumanSkeleton.Rig(wardrobe.Package, size.Body), [.. pieces, .. hair], face, garment, length);
    }

    private void AddSkin(Func<Spot, Vector3, (Vector3, Label)> paint)
    {
        var (package, eyes) = (wardrobe.Package, wardrobe["eyes", "Low-Poly"]);
        var (age, ancestry) = (random.Pick("young", "young", "middleage", "old"), random.Pick("african", "asian", "caucasian"));
        var texture = wardrobe.Skin($"{age}_{ancestry}_{(male ? "male" : "female")}");
        var tint = new Vector3(random.Between(0.72f, 1.08f)) + random.Spread3(0.025f);
        pieces.Add(
            new(
                RelaxedHands.Apply(package, size.Body)[..MakeHumanPackage.SkinVertices],
                wardrobe.Weights[..MakeHumanPackage.SkinVertices], package.Base.Triangles,
                spot => paint(spot, texture.Sample(spot.TexCoord, 0).AsVector3() * tint))
            {
                TexCoords = package.Base.TexCoords,
            });
        pieces.Add(eyes.On(size.Body, (_, colour) => (colour, Label.Skin)));
    }

    private void AddClothes(Garment garment)
    {
        var upper = heldOut && random.Chance(0.4f) ? Fabrics.Chevrons(random) : Fabrics.Any(random, 0.3f);
        var matching = random.Chance(garment == Garment.Skirt ? 0.55f : 0.18f);
        var lower = matching ? upper : Fabrics.Any(random, garment == Garment.Skirt ? 0.25f : 0.07f);
        var (waist, tucked) = (size.Hips + random.Between(0.07f, 0.2f), random.Chance(garment == Garment.Skirt ? 0.8f : 0.3f));
        var suitName = heldOut || random.Chance(0.4f) ? random.Pick(heldOut ? HeldOutSuits : Suits) : null;
        var suit = suitName is null ? null : wardrobe["clothes", suitName];
        var hem = tucked ? waist - 0.03f : size.Hips + random.Between(-0.1f, 0.06f);
        pieces.Add(suit is not null && (garment != Garment.Skirt || heldOut)
            ? HalfOf(suit, upper, SuitsWithJackets.Contains(suitName) ? Label.Outer : Label.Top)
            : tailor.Top(upper, hem, tucked, tucked ? UnderLayer : OverLayer));

        if (garment == Garment.Skirt)
        {
            var belt = tailor.Belt(waist);
            var skirt = new HangingCloth(
                wardrobe, size, waist, random.Between(0.45f, 1.95f), random.Between(0.004f, 0.02f),
                random.Pick(-0.05f, 0.02f, random.Between(0.03f, 0.15f), random.Between(0.1f, 0.36f)), random);
            pieces.Add(
                skirt.Piece(spot => belt(spot.Place) ?? (lower(spot.Place), Label.Skirt)) with
                {
                    Layer = MiddleLayer,
                    Creases = random.Between(0.2f, 1.4f),
                });
        }
        else
        {
            pieces.Add(suit is null ? tailor.Trousers(lower, waist, MiddleLayer) : HalfOf(suit, lower, Label.Trousers));
        }

        var (outer, opening) = (
            random.Chance(0.15f) ? lower : Fabrics.Any(random, 0.08f), random.Pick(0, random.Between(0, 0.1f)));
        if (garment == Garment.Coat)
            AddCoat(outer, opening);
        else if (random.Chance(0.22f))
            pieces.Add(tailor.Jacket(outer, size.Hips + random.Between(-0.11f, 0.1f), opening, OutdoorLayer));
    }

    private void AddCoat(Fabric fabric, float opening)
    {
        var (waist, parting) = (size.Hips + 0.12f, random.Pick(0, 0.05f, random.Between(0, 0.3f)));
        float Gap(Vector3 place) => opening + parting * (waist - place.Y);
        var tails = new HangingCloth(
            wardrobe, size, waist, random.Between(0.55f, 1.7f), random.Between(0.03f, 0.06f), random.Between(0, 0.14f), random);
        pieces.Add(tailor.Jacket(fabric, waist - 0.06f, opening, OutdoorLayer));
        pieces.Add(tails.Piece(spot => (fabric(spot.Place) * tailor.Seams(spot.Place, Gap(spot.Place)), Label.Outer)) with
        {
            Covers = spot => spot.Place.Z < size.Neck.Z || MathF.Abs(spot.Place.X) > Gap(spot.Place),
            Layer = OverLayer,
            Creases = random.Between(0.3f, 1.2f),
        });
    }

    private void AddShoes(Garment garment)
    {
        if (garment == Garment.Skirt && random.Chance(0.15f))
            pieces.Add(tailor.Hose(size.Hips, 0.001f));
        if (random.Chance(0.25f))
            pieces.Add(tailor.Hose(
                size.HeightOf(random.Between(1.15f, 1.85f)), garment == Garment.Skirt ? random.Pick(0.002f, 0.012f) : 0.002f));
        if (random.Chance(0.12f))
            return;
        var (dye, share) = (Fabrics.Colour(random), random.Pick(0, 0.8f));
        var top = random.Chance(male ? 0.6f : 0.3f) ? 1 : random.Between(0.04f, 0.11f);
        pieces.Add(
            wardrobe["clothes", $"shoes0{random.Next(1, 7)}"]
                .On(size.Body, (_, own) => (Vector3.Lerp(own, dye, share), Label.Shoe)) with
            {
                Covers = spot => spot.Place.Y < top,
                Layer = 0.015f,
            });
    }

    /// <summary>A core suit's shirt or trousers, in our own fabric but with its seams and creases.</summary>
    private Piece HalfOf(Proxy suit, Fabric fabric, Label half)
    {
        var (keepsColour, usual, top) = (random.Chance(0.15f), 0f, half != Label.Trousers);
        var whole = suit.On(size.Body, (spot, own) => (
            keepsColour ? own : fabric(spot.Place) * MathF.Sqrt(MathF.Min((Colours.Luma(own) + 10) / usual, 2)), half));
        var corners = Enumerable.Range(0, whole.Triangles.Length).GroupBy(corner => suit.Panels[corner / 3])
            .Where(panel => panel.Average(corner => whole.Vertices[whole.Triangles[corner]].Y) > size.Hips + 0.13f == top)
            .SelectMany(panel => panel).ToArray();
        usual = corners.Average(corner => Colours.Luma(suit.Texture.Sample(suit.Mesh.TexCoords[corner], 2).AsVector3())) + 10;
        return whole with
        {
            Triangles = Array.ConvertAll(corners, corner => whole.Triangles[corner]),
            TexCoords = Array.ConvertAll(corners, corner => suit.Mesh.TexCoords[corner]),
            Layer = 0.016f,
            Creases = random.Between(0.2f, 0.9f),
        };
    }
}
