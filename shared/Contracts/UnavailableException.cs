namespace Reenact.Contracts;

/// <summary>The store, the broker or a server is away. That is no job's fault, so work waits for it instead of failing.</summary>
internal sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause);
