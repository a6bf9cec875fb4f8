namespace Reenact.Contracts;

/// <summary>
/// An outage: the store, the broker or a server is unreachable. That is no job's fault, so work waits instead of failing.
/// </summary>
internal sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause);
