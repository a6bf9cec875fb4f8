using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Reenact.Service.Tests;

/// <summary>A web server on loopback that keeps what it is sent.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly WebApplication _app;

    private Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(async http =>
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            Answer(http.Response);
            var reply = Reply?.Invoke(http);
            Received.Enqueue(new(
                http.Request.Path,
                http.Request.Headers.ToDictionary(header => header.Key.ToLowerInvariant(), header => $"{header.Value}"),
                body.ToArray(), http.Response.StatusCode)
            { Query = Uri.UnescapeDataString($"{http.Request.QueryString}") });
            if (reply is not null)
                await http.Response.WriteAsync(reply);
        });
    }

    public string Url => _app.Urls.Single();

    public Action<HttpResponse> Answer { get; set; } = _ => { };

    /// <summary>Gives the answer's body.</summary>
    public Func<HttpContext, string?>? Reply { get; set; }

    public ConcurrentQueue<Message> Received { get; } = [];

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        await receiver._app.StartAsync();
        return receiver;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    /// <param name="Status">What it was answered with.</param>
    public sealed record Message(string Path, Dictionary<string, string> Headers, byte[] Body, int Status)
    {
        public string Query { get; init; } = "";
    }
}
