using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>RabbitMQ's part in the bus: the connection, and durable quorum queues with a dead-letter exchange.</summary>
internal sealed class RabbitBroker(Uri url)
{
    // A backstop, far above the crashes that a worker counts itself, since a broker's restart is a delivery too.
    public const int MostDeliveries = 20;

    // A worker whose machine vanished gives its message back after two missed beats.
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(30);

    private readonly ConnectionFactory _connections = new()
    {
        // To the client, a bare slash names a virtual host called nothing; people mean the default one.
        Uri = url.AbsolutePath == "/" ? new UriBuilder(url) { Path = "%2F" }.Uri : url,
        AutomaticRecoveryEnabled = false,
        ClientProvidedName = "reenact-topology",
    };

    public void Connect(IRabbitMqBusFactoryConfigurator bus)
    {
        bus.Host(_connections.HostName, (ushort)_connections.Endpoint.Port, _connections.VirtualHost, host =>
        {
            host.Username(_connections.UserName);
            host.Password(_connections.Password);
            host.PublisherConfirmation = true;
            host.Heartbeat(Heartbeat);
            if (_connections.Ssl.Enabled)
            {
                host.UseSsl(tls =>
                {
                    tls.ServerName = _connections.HostName;
                    // By default MassTransit accepts a certificate that nobody vouches for.
                    tls.EnforcePolicyErrors(System.Net.Security.SslPolicyErrors.RemoteCertificateChainErrors);
                });
            }
        });
        bus.Publish<IJobMessage>(topology => topology.Exclude = true);
    }

    /// <summary>Has MassTransit declare a queue just as <see cref="DeclareAsync"/> does.</summary>
    public static void Shape(IRabbitMqReceiveEndpointConfigurator endpoint, string queue)
    {
        foreach (var (name, value) in ArgumentsOf(queue))
            endpoint.SetQueueArgument(name, value);
        // The broker then delivers it again or dead-letters it, and nothing is parked in an _error queue.
        if (queue != Queues.DeadLetters)
            endpoint.RethrowFaultedMessages();
    }

    /// <summary>Declares whatever is missing of the exchanges, queues and bindings.</summary>
    /// <returns>How many messages wait for each stage.</returns>
    public async Task<IReadOnlyDictionary<string, long>> DeclareAsync(CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(LongestCall);
        try
        {
            await using var connection = await _connections.CreateConnectionAsync(limit.Token);
            await using var channel = await connection.CreateChannelAsync(null, limit.Token);
            foreach (var announcement in (Type[])[typeof(JobSucceeded), typeof(JobFailed)])
                await DeclareExchangeAsync(channel, Queues.ExchangeOf(announcement), limit.Token);
            await DeclareQueueAsync(channel, Queues.DeadLetters, [], limit.Token);
            var waiting = new Dictionary<string, long>();
            foreach (var (stage, messages) in Queues.MessagesByStage)
                waiting[stage] = await DeclareQueueAsync(channel, Queues.Of(stage), messages, limit.Token);
            return waiting;
        }
        catch (BrokerUnreachableException fault) when (fault.InnerException
            is AuthenticationFailureException or OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotAllowed })
        {
            throw SettingValues.Invalid("The broker refused the user, password or virtual host in REENACT_BROKER; check them.");
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            throw new UnavailableException("The broker does not answer.", fault);
        }
    }

    private static Dictionary<string, object?> ArgumentsOf(string queue) => queue == Queues.DeadLetters
        ? new() { [RabbitMQ.Client.Headers.XQueueType] = "quorum" }
        : new()
        {
            [RabbitMQ.Client.Headers.XQueueType] = "quorum",
            ["x-delivery-limit"] = MostDeliveries,
            [RabbitMQ.Client.Headers.XDeadLetterExchange] = Queues.DeadLetters,
        };

    private static async Task<long> DeclareQueueAsync(IChannel channel, string queue, Type[] messages, CancellationToken cancel)
    {
        await DeclareExchangeAsync(channel, queue, cancel);
        var declared = await channel.QueueDeclareAsync(
            queue, durable: true, exclusive: false, autoDelete: false, ArgumentsOf(queue), cancellationToken: cancel);
        await channel.QueueBindAsync(queue, queue, routingKey: "", cancellationToken: cancel);
        foreach (var exchange in messages.Select(Queues.ExchangeOf))
        {
            await DeclareExchangeAsync(channel, exchange, cancel);
            await channel.ExchangeBindAsync(queue, exchange, routingKey: "", cancellationToken: cancel);
        }

        return declared.MessageCount;
    }

    private static Task DeclareExchangeAsync(IChannel channel, string name, CancellationToken cancel) =>
        channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
}
