using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Reenact.Service.Tests;

/// <summary>Puts TLS in front of a server on loopback, as a load balancer does, with a self-signed certificate.</summary>
internal sealed class TlsRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly X509Certificate2 _certificate;
    private readonly SslProtocols _protocol;
    private readonly int _port;

    /// <param name="name">The host that the certificate is for.</param>
    public TlsRelay(int port, string name, SslProtocols protocol)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}, O={Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        request.CertificateExtensions.Add(names.Build());
        (_port, _protocol) = (port, protocol);
        _certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1));
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public string Pem => _certificate.ExportCertificatePem();

    /// <summary>How many connections got so far as to send something.</summary>
    public int Spoken { get; private set; }

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _listener.AcceptTcpClientAsync());
    }

    private async Task RelayAsync(TcpClient client)
    {
        await using var secure = new SslStream(client.GetStream());
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        await secure.AuthenticateAsServerAsync(
            new SslServerAuthenticationOptions { ServerCertificate = _certificate, EnabledSslProtocols = _protocol });
        var first = new byte[1];
        await secure.ReadExactlyAsync(first);
        Spoken++;
        await server.ConnectAsync(IPAddress.Loopback, _port);
        await server.GetStream().WriteAsync(first);
        await Task.WhenAny(secure.CopyToAsync(server.GetStream()), server.GetStream().CopyToAsync(secure));
    }
}
