using Reenact.Contracts;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Reenact.Gateway;

/// <summary>A refused request: its status, its stable code, and a sentence with the cause and the cure.</summary>
internal sealed class ApiError(int status, string code, string message) : Exception(message)
{
    public int Status => status;

    public string Code => code;

    public static ApiError InvalidRequest(string message, int status = Status400BadRequest) =>
        new(status, "invalid_request", message);

    public static ApiError InvalidField(string message) => new(Status400BadRequest, ErrorCodes.InvalidOption, message);

    public static ApiError InvalidWebhook(string message) => new(Status400BadRequest, "invalid_webhook", message);

    public static ApiError Unauthorized() =>
        new(Status401Unauthorized, "unauthorized", "Send one of this server's API keys as Authorization: Bearer KEY.");

    public static ApiError Forbidden(string message) => new(Status403Forbidden, "forbidden", message);

    public static ApiError LinkExpired() =>
        new(Status403Forbidden, "link_expired", "This link has expired; read the job again for a new one.");

    public static ApiError NotFound(string message) => new(Status404NotFound, "not_found", message);

    public static ApiError WrongStatus(string message) => new(Status409Conflict, "wrong_status", message);

    public static ApiError IdempotencyMismatch() => new(
        Status422UnprocessableEntity, "idempotency_mismatch",
        "This Idempotency-Key was used for a different request; give each request a key of its own.");

    public static ApiError TooManyJobs(int most) => new(
        Status429TooManyRequests, "too_many_jobs",
        $"This key has {most} unfinished jobs, which is its limit; wait for one to end.");

    public static ApiError TooManyChecks(int most) => new(
        Status429TooManyRequests, "too_many_checks", $"This key has {most} photos being checked; wait for one's answer.");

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
            { Code: ErrorCodes.Unavailable } error => new(Status503ServiceUnavailable, error.Code, error.Message),
            { Code: ErrorCodes.ImageTooLarge } error => new(Status413PayloadTooLarge, error.Code, error.Message),
            var error => new(Status400BadRequest, error.Code, error.Message),
        },
    };
}
