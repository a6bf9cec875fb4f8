using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Reenact.Gateway;

/// <summary>Serves the studio, which the build embeds in this assembly. Its files need no key.</summary>
internal static class StudioPage
{
    private const string Folder = "studio/";

    // The browser loads nothing from another host, runs no inline script, and lets no string become markup.
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self' data: blob:; " +
        "media-src 'self' blob:; connect-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
        "require-trusted-types-for 'script'";

    /// <summary>Whether this is someone following a link to the page, which does nothing by being opened.</summary>
    public static bool IsVisit(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) && request.Path == "/" && request.Headers["Sec-Fetch-Dest"] == "document";

    public static void MapStudio(this IEndpointRouteBuilder routes)
    {
        var types = new FileExtensionContentTypeProvider();
        var files = typeof(StudioPage).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
            .ToDictionary(name => name[Folder.Length..], name => new Lazy<byte[]>(() => Read(name)));

        IResult Serve(string name, HttpResponse response)
        {
            if (!files.TryGetValue(name, out var file))
                return Results.NotFound();
            response.Headers.ContentSecurityPolicy = ContentSecurityPolicy;
            response.Headers.CacheControl = "no-cache";
            return Results.Bytes(
                file.Value, types.TryGetContentType(name, out var type) ? type : "text/plain", enableRangeProcessing: true,
                entityTag: new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(file.Value))}\""));
        }

        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        routes.MapMethods("/", methods, (HttpResponse response) => Serve("index.html", response)).ExcludeFromDescription();
        routes.MapMethods($"/{Folder}{{name}}", methods, Serve).ExcludeFromDescription();
    }

    private static byte[] Read(string resource)
    {
        using var content = typeof(StudioPage).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[content.Length];
        content.ReadExactly(bytes);
        return bytes;
    }
}
