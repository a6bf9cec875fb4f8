using System.Net;

namespace Reenact.Client;

/// <summary>A request was refused or got no answer, or a webhook is not genuine. The message says why.</summary>
public sealed class ReenactException(string code, string message, HttpStatusCode? status = null, Exception? cause = null)
    : Exception(message, cause)
{
    /// <summary>The <see cref="Code"/> when the server is away, or is no gateway.</summary>
    public const string Unavailable = "unavailable";

    /// <summary>The <see cref="Code"/> of a webhook that must not be trusted.</summary>
    public const string InvalidSignature = "invalid_signature";

    /// <summary>One of the API's stable codes, such as <c>unknown_action</c>.</summary>
    public string Code => code;

    /// <summary>Null if nothing answered.</summary>
    public HttpStatusCode? Status => status;
}
