using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using RabbitMQ.Client;

namespace Reenact.Service.Tests;

/// <summary>A real RabbitMQ and S3 server of the tests' own, from infra/cluster.</summary>
public sealed class Cluster : IAsyncLifetime
{
    // Below the range that the system gives to outgoing connections, so a port stays free while its server restarts.
    private static int _lastPort = Random.Shared.Next(10_000, 30_000);

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"reenact-test-{Guid.NewGuid():N}");
    private readonly int _firstPort = FreePorts(5);

    /// <summary>Whether the broker is conda-forge's RabbitMQ 4, whatever the environment asks for.</summary>
    public bool OnRabbitMq4 { get; init; }

    /// <summary>The variables that infra/cluster env prints.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; private set; } = new Dictionary<string, string>();

    public static int FreePorts(int count)
    {
        while (true)
        {
            var first = Interlocked.Add(ref _lastPort, count) - count;
            if (Enumerable.Range(first, count).All(IsFree))
                return first;
        }
    }

    public async Task InitializeAsync()
    {
        await RunAsync("up");
        Settings = (await RunAsync("env")).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line["export ".Length..].Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
    }

    public Task DisposeAsync() => RunAsync("down");

    public async Task<string> RunAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo("bash", [Path.Combine(Checkout.Root, "infra/cluster"), .. arguments])
        {
            Environment = { ["REENACT_CLUSTER_DIR"] = _folder, ["REENACT_CLUSTER_PORT"] = $"{_firstPort}" },
        };
        if (OnRabbitMq4)
            start.Environment["REENACT_CLUSTER_RABBITMQ"] = "4";
        var finished = await Finished.RunAsync(start);
        Assert.True(finished.ExitCode == 0, finished.Errors);
        return finished.Output;
    }

    public Task<IConnection> ConnectAsync() =>
        new ConnectionFactory { Uri = new($"{Settings["REENACT_BROKER"]}%2F"), AutomaticRecoveryEnabled = false }
            .CreateConnectionAsync();

    private static bool IsFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}

/// <summary>These tests stop the servers and share their queues, so they run one at a time.</summary>
[CollectionDefinition(nameof(Cluster))]
public sealed class SharedCluster : ICollectionFixture<Cluster>;
