using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using Reenact.Contracts;

namespace Reenact.Gateway;

/// <summary>An error's body, as RFC 9457 has it, with a stable code.</summary>
internal sealed record Problem(string Type, string Title, int Status, string Detail, string Code);

/// <summary>Turns every refusal and fault into a <see cref="Problem"/>.</summary>
internal static partial class Problems
{
    public const string ContentType = "application/problem+json";

    // About the time that one job takes.
    private const string RetryAfterSeconds = "5";

    public static void UseProblems(this IApplicationBuilder app, ILogger log) => app.Use(async (http, next) =>
    {
        try
        {
            http.Response.Headers.XContentTypeOptions = "nosniff";
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: StatusCodes.Status404NotFound })
                await WriteAsync(http, ApiError.NotFound("There is no such route; /reference lists them."));
            else if (http.Response is { HasStarted: false, StatusCode: StatusCodes.Status405MethodNotAllowed } refusal)
                await WriteAsync(http, ApiError.InvalidRequest($"This route takes {refusal.Headers.Allow}.", refusal.StatusCode));
        }
        catch (Exception fault) when (!http.RequestAborted.IsCancellationRequested && !http.Response.HasStarted)
        {
            var error = ApiError.From(fault);
            if (error.Code is ErrorCodes.Internal or ErrorCodes.StorageFull or ErrorCodes.StoreRefused)
                LogFault(log, fault, http.Request.Path);
            else if (error.Status == StatusCodes.Status401Unauthorized)
                LogRefusedKey(log, http.Connection.RemoteIpAddress, http.Request.Method, http.Request.Path);
            http.Response.Clear();
            await WriteAsync(http, error);
        }
    });

    private static Task WriteAsync(HttpContext http, ApiError error)
    {
        http.Response.StatusCode = error.Status;
        http.Response.Headers.XContentTypeOptions = "nosniff";
        if (error.Status == StatusCodes.Status401Unauthorized)
            http.Response.Headers.WWWAuthenticate = "Bearer";
        if (error.Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            http.Response.Headers.RetryAfter = RetryAfterSeconds;
        var title = ReasonPhrases.GetReasonPhrase(error.Status);
        Problem problem = new("about:blank", title, error.Status, FieldNames.ForApi(error.Message), error.Code);
        return http.Response.WriteAsJsonAsync(problem, options: null, ContentType);
    }

    [LoggerMessage(LogLevel.Error, "The request for {Path} failed")]
    private static partial void LogFault(ILogger log, Exception fault, PathString path);

    // Never the key, which may be a right one with a slip in it.
    [LoggerMessage(LogLevel.Warning, "Refused a wrong or missing key from {Address}, for {Method} {Path}")]
    private static partial void LogRefusedKey(ILogger log, System.Net.IPAddress? address, string method, PathString path);
}
