namespace Reenact.Contracts;

/// <summary>The user's input cannot be used. The message is one sentence that names the cause and the cure.</summary>
/// <param name="code">One of <see cref="ErrorCodes"/>.</param>
internal sealed class BadInputException(string code, string message) : Exception(message)
{
    public string Code { get; } = code;

    public static BadInputException InvalidOption(string message) => new(ErrorCodes.InvalidOption, message);
}
