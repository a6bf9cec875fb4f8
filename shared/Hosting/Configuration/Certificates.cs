using System.Security.Authentication;
using Reenact.Contracts;

namespace Reenact.Hosting;

internal static class Certificates
{
    /// <summary>At start-up, a server's certificate that does not hold is a wrong setting, and no outage.</summary>
    /// <returns>Null if the fault has another cause.</returns>
    public static BadInputException? Refusal(Exception? fault, string setting) => fault switch
    {
        null => null,
        AuthenticationException when fault.Message.Contains("certificate", StringComparison.OrdinalIgnoreCase) =>
            SettingValues.Invalid(
                $"The server in {setting} has a certificate that is not trusted or is for another name " +
                $"({fault.Message.TrimEnd('.')}); " +
                "check the host's name, or name your authority's certificate in SSL_CERT_FILE."),
        _ => Refusal(fault.InnerException, setting),
    };
}
