using System.Text.Json;

namespace Reenact.Body.Tests;

/// <summary>Reads smpl.json as the manual tells another program to.</summary>
internal static class SmplJson
{
    public static double[] Numbers(JsonElement parent, string name) => [.. Flatten(parent.GetProperty(name))];

    private static IEnumerable<double> Flatten(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().SelectMany(Flatten) : [value.GetDouble()];

    public static Vector2 Pixel(JsonElement camera, Vector3 point)
    {
        var seen = Numbers(camera, "rotation").Chunk(3)
            .Zip(Numbers(camera, "translation"), (row, move) => row[0] * point.X + row[1] * point.Y + row[2] * point.Z + move)
            .ToArray();
        var (focal, centre) = (Numbers(camera, "focal_length")[0], Numbers(camera, "principal_point"));
        return new((float)(centre[0] + focal * seen[0] / seen[2]), (float)(centre[1] + focal * seen[1] / seen[2]));
    }
}
