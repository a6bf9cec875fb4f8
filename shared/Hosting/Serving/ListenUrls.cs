using System.Net;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>The addresses that a service listens on.</summary>
internal sealed record ListenUrls(IReadOnlyList<Uri> All)
{
    /// <summary>Reads a service executable's arguments: nothing, or <c>--urls URL</c>.</summary>
    public static ListenUrls From(string[] arguments) => arguments switch
    {
        [] => Parse(null),
        ["--urls", var urls] => Parse(urls),
        [var option] when option.Split('=', 2) is ["--urls", var urls] => Parse(urls),
        _ => throw new BadInputException(ErrorCodes.InvalidOption, "A service's only option is --urls URL."),
    };

    /// <param name="text">URLs with semicolons between them. If null, ASP.NET Core's own variable is read.</param>
    public static ListenUrls Parse(string? text) => new([
        .. (text ?? Environment.GetEnvironmentVariable("ASPNETCORE_URLS") ?? "")
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(ParseOne),
    ]);

    /// <summary>Whether a host's name, as in a URL, can only mean this machine.</summary>
    public static bool IsLoopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    // Kestrel takes any other name to mean every interface, which nobody who typed a name expects.
    private static Uri ParseOne(string text) =>
        Uri.TryCreate(text.Replace("//*", "//[::]").Replace("//+", "//[::]"), UriKind.Absolute, out var url)
        && url is { Scheme: "http", PathAndQuery: "/", UserInfo: "" }
        && (url.HostNameType != UriHostNameType.Dns || (url.Host == "localhost" && url.Port != 0))
            ? url
            : throw new BadInputException(
                ErrorCodes.InvalidOption,
                $"--urls must be http://ADDRESS:PORT, such as http://127.0.0.1:8080, not {text.Quoted()}; a proxy can add TLS.");
}
