using System.Text.Json.Nodes;

namespace Reenact.Tests;

/// <summary>Pins a part of the released surface in tests/Snapshots, one fact to a line. Lines are only ever added.</summary>
internal static class Snapshot
{
    private const string Setting = "REENACT_TEST_PIN";

    public static void Holds(string name, IEnumerable<string> facts)
    {
        var path = Path.Combine(Checkout.Root, "tests", "Snapshots", $"{name}.txt");
        var (pinned, current) = (File.ReadAllLines(path), facts.Distinct().Order(StringComparer.Ordinal).ToArray());
        var (gone, added) = (string.Join('\n', pinned.Except(current)), string.Join('\n', current.Except(pinned)));

        Assert.True(gone.Length == 0, $"Programs may rely on these, so they must stay:\n{gone}");
        if (Environment.GetEnvironmentVariable(Setting) == "true")
            File.WriteAllLines(path, current);
        else
            Assert.True(added.Length == 0, $"These are new. To pin them, run this test with {Setting}=true:\n{added}");
    }

    /// <summary>A line for each value of a JSON tree. An array's order does not count.</summary>
    /// <param name="isProse">Tells the texts that may be reworded by their property's name.</param>
    public static IEnumerable<string> Flatten(string path, JsonNode? node, Func<string, bool>? isProse = null) => node switch
    {
        JsonObject { Count: > 0 } members => members
            .Where(member => member.Value is not JsonValue || isProse?.Invoke(member.Key) != true)
            .SelectMany(member => Flatten($"{path} {member.Key}", member.Value, isProse)).DefaultIfEmpty(path),
        JsonArray items => items.SelectMany(item => Flatten($"{path} [{(item as JsonObject)?["name"]}]", item, isProse)),
        _ => [$"{path} = {node?.ToJsonString()}"],
    };
}
