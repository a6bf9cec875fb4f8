using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Reenact.Contracts;
using Scalar.AspNetCore;

namespace Reenact.Gateway;

/// <summary>The OpenAPI document, and the page that shows it.</summary>
internal static class ApiReference
{
    private const string Title = "Reenact API";
    private const string KeyScheme = "apiKey";

    public static void AddApiReference(this IServiceCollection services) => services.AddOpenApi(options =>
    {
        options.CreateSchemaReferenceId = type => OpenApiOptions.CreateDefaultSchemaReferenceId(type)?.Replace("View", "");
        options.AddDocumentTransformer((document, _, _) =>
        {
            Describe(document);
            return Task.CompletedTask;
        });
    });

    public static void MapApiReference(this WebApplication app)
    {
        app.MapOpenApi();
        app.MapScalarApiReference("/reference", (page, http) =>
        {
            // The options turn off what would call other hosts, and the policy has the browser hold the page to that.
            var nonce = RandomNumberGenerator.GetHexString(32);
            page.WithTitle(Title).WithNonce(nonce).DisableDefaultFonts().DisableTelemetry().DisableAgent().DisableMcp()
                .HideClientButton().HideDeveloperTools().AddPreferredSecuritySchemes(KeyScheme)
                .WithDefaultHttpClient(ScalarTarget.Shell, ScalarClient.Curl);
            http.Response.Headers.ContentSecurityPolicy =
                $"default-src 'self' data: blob:; script-src 'self' 'nonce-{nonce}'; style-src 'self' 'unsafe-inline'; " +
                "frame-ancestors 'none'";
        });
    }

    public static string Describe(JobField field) => $"`{(field.IsFlag ? "true|false" : field.ValueName)}` {field.Description}";

    private static void Describe(OpenApiDocument document)
    {
        document.Info = new()
        {
            Title = Title,
            Version = "1",
            Description = "One photo of a person and an action go in; a video of them doing it comes out. " +
                "Submit a job, follow it or wait for its webhook, then download the video.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(KeyScheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "One of REENACT_API_KEYS. A server without keys needs none.",
        });
        var operations = document.Paths.Where(path => path.Key.StartsWith("/v1/", StringComparison.Ordinal))
            .SelectMany(path => path.Value.Operations!.Values);
        foreach (var operation in operations)
        {
            operation.Security = [new() { [new(KeyScheme, document)] = [] }];
            operation.RequestBody = operation.OperationId switch
            {
                Routes.Submit => Form(JobForm.FileFields, JobForm.TextFields, JobForm.Image),
                Routes.Remake => Form(JobForm.FileFields, JobForm.TextFields),
                Routes.Check => Form(JobForm.FileFields.Where(field => field.Name == JobForm.Image), [], JobForm.Image),
                _ => operation.RequestBody,
            };
        }
    }

    private static OpenApiRequestBody Form(IEnumerable<JobField> files, IEnumerable<JobField> texts, params string[] required)
    {
        static OpenApiSchema Field(string description, string? format = null) =>
            new() { Type = JsonSchemaType.String, Format = format, Description = description };

        var fields = new Dictionary<string, IOpenApiSchema>();
        foreach (var field in files)
            fields[field.Name] = Field(field.Description, "binary");
        // A field that takes text or a file is described by its text, whose values name the file too.
        foreach (var field in texts)
            fields[field.Name] = Field(Describe(field));
        var form = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Properties = fields,
            Required = required.ToHashSet(),
        };
        return new()
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType> { ["multipart/form-data"] = new() { Schema = form } },
        };
    }
}
