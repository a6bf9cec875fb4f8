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
        options.AddSchemaTransformer(ApiSchemas.ListWordsAsync);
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
            License = new() { Name = "MIT", Identifier = "MIT" },
            Description = "One photo of a person and an action go in; a video of them doing it comes out. " +
                "Submit a job, follow it or wait for its webhook, then download the video.",
        };
        // Every path starts with a slash, which generated clients would double.
        foreach (var server in document.Servers ?? [])
            server.Url = server.Url?.TrimEnd('/');
        document.AddComponent<IOpenApiSecurityScheme>(KeyScheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "One of REENACT_API_KEYS. A server without keys needs none.",
        });
        document.Webhooks = JobIndex.EndedStatuses.ToDictionary(
            status => $"job.{status}", IOpenApiPathItem (status) => ApiSchemas.Webhook(status, document));
        var operations = document.Paths.SelectMany(path => path.Value.Operations!.Values.Select(each => (path.Key, each)));
        foreach (var (path, operation) in operations)
        {
            operation.Security = path.StartsWith("/v1/", StringComparison.Ordinal)
                ? [new() { [new(KeyScheme, document)] = [] }]
                : [];
            operation.RequestBody = operation.OperationId switch
            {
                Routes.Submit or Routes.Remake => ApiSchemas.Form(JobForm.FileFields, JobForm.TextFields),
                Routes.Check => ApiSchemas.Form([new(JobForm.Image, "PHOTO", "A photo of the person")], [], JobForm.Image),
                Routes.Save => ApiSchemas.Form(AvatarHandlers.Files, AvatarHandlers.Texts, JobForm.Image),
                _ => operation.RequestBody,
            };
            foreach (var parameter in operation.Parameters?.OfType<OpenApiParameter>() ?? [])
            {
                parameter.Schema = parameter.Name switch
                {
                    "status" => ApiSchemas.OneOf(JobRecords.Statuses),
                    "limit" => ApiSchemas.Whole(parameter.Name),
                    _ => parameter.Schema,
                };
            }
        }
    }
}
