using Reenact.Contracts;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Reenact.Gateway;

/// <summary>A refused request: its status, its stable code, and a sentence with the cause and the cure.</summary>
internal sealed class ApiError(int status, string code, string message) : Exception(message)
{
    /// <summary>Every code that a refusal may have.</summary>
    public static IReadOnlyList<string> Codes { get; } = [.. CodesIn(typeof(ErrorCodes)), .. CodesIn(typeof(RequestCodes))];

    public int Status => status;

    public string Code => code;

    public static IEnumerable<string> CodesIn(Type constants) =>
        constants.GetFields().Select(field => $"{field.GetRawConstantValue()}");

    public static ApiError InvalidRequest(string message, int status = Status400BadRequest) =>
        new(status, RequestCodes.InvalidRequest, message);

    public static ApiError InvalidField(string message) => new(Status400BadRequest, ErrorCodes.InvalidOption, message);

    public static ApiError InvalidWebhook(string message) => new(Status400BadRequest, RequestCodes.InvalidWebhook, message);

    public static ApiError Unauthorized() =>
        new(Status401Unauthorized, RequestCodes.Unauthorized, "Send one of this server's API keys as Authorization: Bearer KEY.");

    public static ApiError Forbidden(string message) => new(Status403Forbidden, RequestCodes.Forbidden, message);

    public static ApiError LinkExpired() =>
        new(Status403Forbidden, RequestCodes.LinkExpired, "This link has expired; read the job again for a new one.");

    public static ApiError NotFound(string message) => new(Status404NotFound, RequestCodes.NotFound, message);

    public static ApiError WrongStatus(string message) => new(Status409Conflict, RequestCodes.WrongStatus, message);

    public static ApiError IdempotencyMismatch() => new(
        Status422UnprocessableEntity, RequestCodes.IdempotencyMismatch,
        "This Idempotency-Key was used for a different request; give each request a key of its own.");

    public static ApiError TooManyJobs(int most) => new(
        Status429TooManyRequests, RequestCodes.TooManyJobs,
        $"This key has {most} unfinished jobs, which is its limit; wait for one to end.");

    public static ApiError QuotaExceeded(long usedMegabytes, long wantedMegabytes, int mostMegabytes) => new(
        Status403Forbidden, RequestCodes.QuotaExceeded,
        $"This key has {usedMegabytes:N0} MB stored, this would add about {wantedMegabytes:N0}, " +
        $"and its limit is {mostMegabytes:N0}; delete some jobs or saved avatars.");

    public static ApiError TooManyChecks(int most) => new(
        Status429TooManyRequests, RequestCodes.TooManyChecks,
        $"This key has {most} photos being checked; wait for one's answer.");

    /// <summary>What a client is told of any fault. An unforeseen one may name paths or hosts, so only the log has it.</summary>
    public static ApiError From(Exception fault) => fault switch
    {
        ApiError error => error,
        Microsoft.AspNetCore.Http.BadHttpRequestException bad => InvalidRequest(bad.Message, bad.StatusCode),
        _ => JobError.From(fault) switch
        {
            { Code: ErrorCodes.Internal } =>
                new(Status500InternalServerError, ErrorCodes.Internal, "The server met a fault, which is in its log."),
            { Code: ErrorCodes.StorageFull } error => new(Status507InsufficientStorage, error.Code, error.Message),
            { Code: ErrorCodes.StoreRefused or ErrorCodes.WorkerCrashed } error =>
                new(Status500InternalServerError, error.Code, error.Message),
            { Code: ErrorCodes.Unavailable } error => new(Status503ServiceUnavailable, error.Code, error.Message),
            { Code: ErrorCodes.ImageTooLarge } error => new(Status413PayloadTooLarge, error.Code, error.Message),
            var error => new(Status400BadRequest, error.Code, error.Message),
        },
    };
}

/// <summary>The codes that only a request can meet, beside a job's <see cref="ErrorCodes"/>.</summary>
internal static class RequestCodes
{
    public const string InvalidRequest = "invalid_request";
    public const string InvalidWebhook = "invalid_webhook";
    public const string Unauthorized = "unauthorized";
    public const string Forbidden = "forbidden";
    public const string LinkExpired = "link_expired";
    public const string NotFound = "not_found";
    public const string WrongStatus = "wrong_status";
    public const string IdempotencyMismatch = "idempotency_mismatch";
    public const string TooManyJobs = "too_many_jobs";
    public const string TooManyChecks = "too_many_checks";
    public const string QuotaExceeded = "quota_exceeded";
}
