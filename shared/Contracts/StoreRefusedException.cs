namespace Reenact.Contracts;

/// <summary>The store has refused a request in a way that waiting will not mend, as it does for a missing permission.</summary>
/// <param name="code">The store's own, such as AccessDenied.</param>
internal sealed class StoreRefusedException(string code, string message) : Exception(message)
{
    public string Code => code;
}
