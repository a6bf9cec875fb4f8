using System.Text.Json;
using System.Text.Json.Serialization;

namespace Reenact.Contracts;

/// <summary>Written as 32 hexadecimal digits, which sort by the time of submission.</summary>
[JsonConverter(typeof(AsText))]
public readonly record struct JobId(Guid Value)
{
    public static JobId New() => new(Guid.CreateVersion7());

    public override string ToString() => Value.ToString("N");

    internal static JobId? From(string? text) => Guid.TryParseExact(text, "N", out var value) ? new(value) : null;

    private sealed class AsText : JsonConverter<JobId>
    {
        public override JobId Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            From(reader.GetString()) ?? throw new JsonException("A job's id is 32 hexadecimal digits.");

        public override void Write(Utf8JsonWriter writer, JobId value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
