using System.Text.Json.Nodes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>
/// The types in the OpenAPI document that C#'s own do not tell: words from a list, and a form's numbers and flags.
/// </summary>
internal static class ApiSchemas
{
    private static readonly Dictionary<(Type, string), IEnumerable<string>> Words = new()
    {
        [(typeof(JobView), "status")] = JobRecords.Statuses,
        [(typeof(JobView), "stage")] = [.. StageNames.InOrder, StageNames.Gateway],
        [(typeof(OutputView), "format")] = OutputFormat.All.Select(format => format.Name).Distinct(),
        [(typeof(AvatarView), "status")] = AvatarView.Statuses,
        [(typeof(JobError), "code")] = ApiError.CodesIn(typeof(ErrorCodes)),
        [(typeof(Problem), "code")] = ApiError.Codes,
    };

    private static readonly Dictionary<string, (int Least, int Most)> Ranges = new()
    {
        ["fps"] = (1, Limits.FramesPerSecond),
        ["takes"] = (1, Limits.Takes),
        ["person"] = (1, Limits.People),
        ["seed"] = (int.MinValue, int.MaxValue),
        ["limit"] = (1, Paging.Longest),
    };

    public static Task ListWordsAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        if (context.JsonPropertyInfo is { } property && Words.TryGetValue((property.DeclaringType, property.Name), out var words))
            schema.Enum = [.. OneOf(words).Enum!, .. schema.Type!.Value.HasFlag(JsonSchemaType.Null) ? (JsonNode[])[null!] : []];
        // An enum that is written as a word is given no type.
        if (schema is { Enum.Count: > 0, Type: null })
            schema.Type = JsonSchemaType.String | (schema.Enum.Contains(null!) ? JsonSchemaType.Null : 0);
        return Task.CompletedTask;
    }

    public static OpenApiSchema OneOf(IEnumerable<string> words) =>
        new() { Type = JsonSchemaType.String, Enum = [.. words.Select(word => (JsonNode)word)] };

    public static OpenApiSchema Whole(string name) =>
        new() { Type = JsonSchemaType.Integer, Minimum = $"{Ranges[name].Least}", Maximum = $"{Ranges[name].Most}" };

    public static OpenApiRequestBody Form(IEnumerable<JobField> files, IEnumerable<JobField> texts, params string[] required)
    {
        var fields = files.ToDictionary(field => field.Name, IOpenApiSchema (field) =>
            new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary", Description = field.Description });
        foreach (var field in texts)
        {
            var text = Of(field);
            text = fields.TryGetValue(field.Name, out var file) ? new() { AnyOf = [text, file] } : text;
            text.Description = FieldNames.ForApi(ApiReference.Describe(field));
            fields[field.Name] = text;
        }

        return Body(
            "multipart/form-data", new() { Type = JsonSchemaType.Object, Properties = fields, Required = required.ToHashSet() });
    }

    /// <summary>What a receiver is sent when a job ends in this way.</summary>
    public static OpenApiPathItem Webhook(string status, OpenApiDocument document) => new()
    {
        Operations = new()
        {
            [HttpMethod.Post] = new()
            {
                OperationId = $"job{char.ToUpperInvariant(status[0])}{status[1..]}",
                Summary = $"A job has ended as {status}",
                Tags = new HashSet<OpenApiTagReference> { new("Webhooks", document) },
                Security = [],
                Parameters =
                [
                    .. ((string[])["id", "timestamp", "signature"]).Select(part => new OpenApiParameter
                    {
                        Name = $"webhook-{part}",
                        In = ParameterLocation.Header,
                        Required = true,
                        Description = "As Standard Webhooks defines it",
                        Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                    }),
                ],
                RequestBody = Body("application/json", new()
                {
                    Type = JsonSchemaType.Object,
                    Required = new HashSet<string> { "type", "timestamp", "data" },
                    Properties = new Dictionary<string, IOpenApiSchema>
                    {
                        ["type"] = OneOf([$"job.{status}"]),
                        ["timestamp"] = new OpenApiSchema { Type = JsonSchemaType.String, Format = "date-time" },
                        ["data"] = new OpenApiSchemaReference("Job", document),
                    },
                }),
                Responses = new()
                {
                    ["2XX"] = new OpenApiResponse { Description = "The message is taken" },
                    ["410"] = new OpenApiResponse { Description = "The message is not to be sent again" },
                },
            },
        },
    };

    private static OpenApiSchema Of(JobField field) => field switch
    {
        { IsFlag: true } => new() { Type = JsonSchemaType.Boolean },
        { Name: "seconds" } =>
            new() { Type = JsonSchemaType.Number, ExclusiveMinimum = "0", Maximum = $"{Limits.OutputSeconds}" },
        _ when Ranges.ContainsKey(field.Name) => Whole(field.Name),
        _ when field.ValueName.Split('|') is [_, _, ..] words && words.All(word => word.All(char.IsAsciiLetterLower)) =>
            OneOf(words),
        _ => new() { Type = JsonSchemaType.String },
    };

    private static OpenApiRequestBody Body(string contentType, OpenApiSchema schema) => new()
    {
        Required = true,
        Content = new Dictionary<string, OpenApiMediaType> { [contentType] = new() { Schema = schema } },
    };
}
