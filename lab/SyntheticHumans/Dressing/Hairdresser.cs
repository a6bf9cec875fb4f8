using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.SyntheticHumans;

/// <summary>
/// Gives a synthetic human one of the core hair styles, cut, thickened and dyed, with locks over the shoulders or a hat.
/// </summary>
internal sealed class Hairdresser(Wardrobe wardrobe, Measurements size, Vector3[] face, Random random)
{
    private readonly Vector3 _dye = Fabrics.HairColour(random);

    private Vector3 Centre => face[(int)Marker.LeftEar] with { X = 0, Y = face[(int)Marker.LeftEye].Y };

    private float Chin => face[(int)Marker.Chin].Y;

    public (List<DressedMesh> Pieces, HairLength Length) Style(bool male, bool heldOut)
    {
        string[] shortStyles = heldOut ? ["short04", "bob02"] : ["short01", "short02", "short03", "afro01"];
        var style = random.Chance(male ? 0.85f : 0.15f)
            ? random.Pick(shortStyles)
            : random.Pick("long01", "long01", "long01", "bob01", "afro01", "ponytail01", "Braid01");
        var meshes = new List<DressedMesh> { Dyed(wardrobe["eyebrows", "eyebrow001"], Label.Skin) };
        var isLong = style == "long01";
        if (!male || random.Chance(0.92f))
        {
            var hair = Dyed(wardrobe["hair", style], Label.Hair);
            var volume = 1 + (style == "afro01" ? random.Between(-0.1f, 0.5f) : random.Between(0, isLong ? 0.3f : 0.12f));
            var (end, covers) = (isLong ? Chin - random.Between(0.06f, 0.4f) : 0, hair.Covers!);
            meshes.Add(hair with
            {
                Vertices = Array.ConvertAll(hair.Vertices, point =>
                    Centre
                    + (point - Centre) * new Vector3(volume, style == "afro01" ? volume : 1, style == "afro01" ? volume : 1)),
                Covers = point => covers(point) && point.Position.Y > end + 0.02f * ValueNoise.At(point.Position * 70).X,
            });
            meshes.AddRange(((int[])[-1, 1]).Where(_ => isLong && random.Chance(0.6f)).Select(side => Lock(side, end)));
        }

        if (random.Chance(0.08f))
        {
            var felt = Fabrics.Colour(random);
            meshes.Add(wardrobe["clothes", "fedora"].On(size.Body, (_, _) => (felt, Label.Hat)) with { DepthBias = 0.07f });
        }

        return (meshes, isLong ? HairLength.Long : HairLength.Short);
    }

    /// <summary>Draws a beard and glasses, by chance, over the skin's own colour.</summary>
    public Func<MeshPoint, Vector3, (Vector3, Label)> FacePaint(bool male)
    {
        var (beard, glasses) = (male && random.Chance(0.35f) ? random.Between(0.4f, 1) : 0, random.Chance(0.15f));
        var (eye, mouth) = (face[(int)Marker.LeftEye], face[(int)Marker.LeftMouth]);
        return (point, skin) =>
        {
            var position = point.Position with { X = MathF.Abs(point.Position.X) };
            if (point.OnArm || position.Y < Chin - 0.02f || position.Z < Centre.Z + 0.01f)
                return (skin, Label.Skin);
            if (glasses && new Vector2(position.X - eye.X, 1.4f * (position.Y - eye.Y)).Length() < 0.028f)
                return (skin * 0.3f, Label.Glasses);
            return beard > 0 && position.Y < mouth.Y + 0.012f + position.X * 0.3f
                ? (Vector3.Lerp(skin, _dye, beard), Label.Skin)
                : (skin, Label.Skin);
        };
    }

    private DressedMesh Dyed(Proxy proxy, Label label)
    {
        var meanLuma = proxy.Mesh.TexCoords.Where((_, corner) => corner % 50 == 0)
            .Average(texCoord => Colours.Luma(proxy.Texture.Sample(texCoord, 3).AsVector3())) + 12;
        return proxy.On(size.Body, (point, colour) =>
            (Strands(point) * MathF.Sqrt(MathF.Min((Colours.Luma(colour) + 12) / meanLuma, 2)), label)) with
        {
            Covers = proxy.IsOpaque,
            DepthBias = label == Label.Hair ? 0.025f : 0.002f,
        };
    }

    private Vector3 Strands(MeshPoint point) => _dye * (1 + 0.25f * ValueNoise.At(point.Position * new Vector3(90, 9, 90)).X);

    /// <summary>A ribbon from beside the cheek down over the collar bone.</summary>
    private DressedMesh Lock(int side, float end)
    {
        const int Rows = 10;
        var (width, spread) = (random.Between(0.02f, 0.05f), random.Between(0.07f, 0.12f));
        var (vertices, weights) = (new List<Vector3>(), new List<SkinWeights>());
        for (var row = 0; row < Rows; row++)
        {
            var height = float.Lerp(Centre.Y + 0.02f, end, row / (Rows - 1f));
            var lying = Easing.SmoothStep(Chin + 0.03f, Chin - 0.1f, height);
            var front = size.Body.Take(MakeHumanPackage.SkinVertices)
                .Where(point => MathF.Abs(point.Y - height) < 0.03f && MathF.Abs(point.X - spread) < 0.04f)
                .Select(point => point.Z).Append(Centre.Z).Max();
            var middle = new Vector3(
                side * float.Lerp(0.085f, spread, lying), height, float.Lerp(Centre.Z + 0.02f, front + 0.03f, lying));
            var half = Vector3.UnitX * width * MathF.Sin(MathF.PI * (row + 1.5f) / (Rows + 1.5f));
            vertices.AddRange([middle - half, middle + half]);
            weights.AddRange(Enumerable.Repeat(new SkinWeights(Joint.Head | Joint.Spine3 << 8, new(1 - lying, lying, 0, 0)), 2));
        }

        var triangles = Lattice.Triangles(Rows, 2, closed: false);
        return new([.. vertices], [.. weights], triangles, point => (Strands(point), Label.Hair)) { DepthBias = 0.05f };
    }
}
