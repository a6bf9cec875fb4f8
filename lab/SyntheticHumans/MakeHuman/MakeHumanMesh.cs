using System.Text.Json;

namespace Reenact.SyntheticHumans;

/// <summary>One material's faces of a mesh in three.js's JSON 3.1, as triangles, in metres.</summary>
/// <param name="TexCoords">One for each entry of <paramref name="Triangles"/>, from the top left.</param>
/// <param name="Bones">[vertex]: the MakeHuman bones that move it.</param>
internal sealed record MakeHumanMesh(
    Vector3[] Vertices,
    int[] Triangles,
    Vector2[] TexCoords,
    (string Bone, float Weight)[][] Bones)
{
    public const float MetresPerUnit = 0.1f;

    public static MakeHumanMesh From(JsonElement json, int material = 0)
    {
        // A face is its type, four vertices, a material and four UVs.
        const int FaceStride = 10;
        var uvs = Numbers(json.GetProperty("uvs")[0]).Chunk(2).Select(uv => new Vector2(uv[0], 1 - uv[1])).ToArray();
        var quads = Numbers(json.GetProperty("faces"))
            .Select(number => (int)number)
            .Chunk(FaceStride)
            .Where(face => face[5] == material)
            .ToArray();
        int[] corners = [0, 1, 2, 0, 2, 3];
        var names = json.GetProperty("bones")
            .EnumerateArray()
            .Select(bone => bone.GetProperty("name").GetString()!.Split("____")[0])
            .ToArray();
        var influences = Numbers(json.GetProperty("skinIndices"))
            .Zip(Numbers(json.GetProperty("skinWeights")), (bone, weight) => (names[(int)bone], weight));
        return new(
            [.. Numbers(json.GetProperty("vertices")).Chunk(3).Select(xyz => new Vector3(xyz) * MetresPerUnit)],
            [.. quads.SelectMany(quad => corners.Select(corner => quad[1 + corner]))],
            [.. quads.SelectMany(quad => corners.Select(corner => uvs[quad[6 + corner]]))],
            [.. influences.Chunk(json.GetProperty("influencesPerVertex").GetInt32())]);
    }

    public static IEnumerable<float> Numbers(JsonElement array) => array.EnumerateArray().Select(number => number.GetSingle());

    /// <summary>The share of a vertex that follows the bones whose names start so.</summary>
    public float WeightOf(int vertex, params string[] prefixes) => Bones[vertex]
        .Where(influence => prefixes.Any(prefix => influence.Bone.StartsWith(prefix, StringComparison.Ordinal)))
        .Sum(influence => influence.Weight);
}
