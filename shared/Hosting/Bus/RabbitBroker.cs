using System.Net.Security;
using System.Security.Authentication;
using MassTransit;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Reenact.Contracts;

namespace Reenact.Hosting;

/// <summary>RabbitMQ's part in the bus: the connection, and durable quorum queues with a dead-letter exchange.</summary>
internal sealed class RabbitBroker(Uri url)
{
    // The delivery limit, past which a message is a dead letter. It is far above the crashes that a worker counts itself, since a
    // broker's restart causes a redelivery too.
    public const int DeliveryLimit = 20;

    // Enough to see what went wrong, and no burden on the broker.
    private const int MostParked = 1000;

    // A worker whose machine vanished gives its message back after two missed heartbeats.
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(30);

    private readonly ConnectionFactory _connections = ConnectionsTo(url);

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
                    // By default MassTransit allows only TLS 1.2, and accepts a certificate that nobody vouches for.
                    tls.Protocol = SslProtocols.None;
                    tls.EnforcePolicyErrors(
                        SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
                });
            }
        });
        bus.Publish<IJobMessage>(topology => topology.Exclude = true);
    }

    /// <summary>
    /// Has MassTransit declare a queue just as <see cref="DeclareAsync"/> does, and park what it cannot handle.
    /// </summary>
    public void ConfigureEndpoint(IRabbitMqReceiveEndpointConfigurator endpoint, string queue, ILogger log)
    {
        foreach (var (name, value) in ArgumentsOf(queue))
            endpoint.SetQueueArgument(name, value);
        var parking = new PoisonMessageFilter(this, queue, log);
        endpoint.ConfigureError(faults => faults.UseFilter(parking));
        endpoint.ConfigureDeadLetter(strays => strays.UseFilter(parking));
    }

    /// <summary>Declares whatever is missing of the exchanges, queues and bindings.</summary>
    public Task DeclareAsync(CancellationToken cancel) => OnChannelAsync(async (channel, limit) =>
    {
        foreach (var announcement in (Type[])[typeof(JobSucceeded), typeof(JobFailed)])
            await DeclareExchangeAsync(channel, Queues.ExchangeOf(announcement), limit);
        await DeclareQueueAsync(channel, Queues.DeadLetters, [], limit);
        await DeclareQueueAsync(channel, Queues.Parked, [], limit);
        foreach (var (stage, messages) in Queues.MessagesByStage)
        {
            for (var lane = 0; lane < Queues.LanesOf(stage); lane++)
                await DeclareQueueAsync(channel, Queues.Of(stage, lane), lane == 0 ? messages : [], limit);
        }

        return true;
    }, cancel);

    /// <summary>How each stage's queues stand. One that has been deleted is declared again.</summary>
    public async Task<IReadOnlyList<StageQueues>> SurveyAsync(CancellationToken cancel)
    {
        Task<List<StageQueues>> CountAsync() => OnChannelAsync(async (channel, limit) =>
        {
            List<StageQueues> stages = [];
            foreach (var stage in Queues.MessagesByStage.Keys)
            {
                List<QueueDeclareOk> lanes = [];
                for (var lane = 0; lane < Queues.LanesOf(stage); lane++)
                    lanes.Add(await channel.QueueDeclarePassiveAsync(Queues.Of(stage, lane), limit));
                stages.Add(new(stage, lanes.ConvertAll(lane => (long)lane.MessageCount), lanes[0].ConsumerCount));
            }

            return stages;
        }, cancel);

        try
        {
            return await CountAsync();
        }
        catch (UnavailableException away)
            when (away.InnerException is OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotFound })
        {
            await DeclareAsync(cancel);
            return await CountAsync();
        }
    }

    public Task ParkAsync(ParkedMessage message, CancellationToken cancel) => OnChannelAsync(async (channel, limit) =>
    {
        await DeclareQueueAsync(channel, Queues.Parked, [], limit);
        BasicProperties properties = new()
        {
            Persistent = true,
            Timestamp = new(message.At.ToUnixTimeSeconds()),
            Headers = new Dictionary<string, object?> { ["queue"] = message.Queue, ["reason"] = message.Reason },
        };
        await channel.BasicPublishAsync(Queues.Parked, routingKey: "", mandatory: true, properties, message.Body, limit);
        return true;
    }, cancel);

    /// <summary>Oldest first. They stay in their queue, since none is acknowledged.</summary>
    public Task<List<ParkedMessage>> ReadParkedAsync(CancellationToken cancel) => OnChannelAsync(async (channel, limit) =>
    {
        await DeclareQueueAsync(channel, Queues.Parked, [], limit);
        List<ParkedMessage> messages = [];
        while (await channel.BasicGetAsync(Queues.Parked, autoAck: false, limit) is { BasicProperties: var properties } taken)
        {
            string Header(string name) => properties.Headers?.TryGetValue(name, out var value) == true && value is byte[] text
                ? System.Text.Encoding.UTF8.GetString(text)
                : "";
            messages.Add(new(Header("queue"), Header("reason"), taken.Body.ToArray())
            {
                At = DateTimeOffset.FromUnixTimeSeconds(properties.Timestamp.UnixTime),
            });
        }

        return messages;
    }, cancel);

    private static ConnectionFactory ConnectionsTo(Uri url)
    {
        var connections = new ConnectionFactory
        {
            // To the client, a bare slash names a virtual host called nothing; people mean the default one.
            Uri = url.AbsolutePath == "/" ? new UriBuilder(url) { Path = "%2F" }.Uri : url,
            AutomaticRecoveryEnabled = false,
            ClientProvidedName = "reenact-topology",
        };
        // Given a URI, the client accepts a certificate for any name.
        (connections.Ssl.AcceptablePolicyErrors, connections.Ssl.ServerName) = (SslPolicyErrors.None, connections.HostName);
        connections.Ssl.Version = SslProtocols.None;
        return connections;
    }

    private async Task<T> OnChannelAsync<T>(Func<IChannel, CancellationToken, Task<T>> use, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(CallTimeout);
        try
        {
            await using var connection = await _connections.CreateConnectionAsync(limit.Token);
            await using var channel = await connection.CreateChannelAsync(
                new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), limit.Token);
            return await use(channel, limit.Token);
        }
        catch (BrokerUnreachableException fault) when (fault.InnerException
            is AuthenticationFailureException or OperationInterruptedException { ShutdownReason.ReplyCode: Constants.NotAllowed })
        {
            throw SettingValues.Invalid("The broker refused the user, password or virtual host in REENACT_BROKER; check them.");
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            throw Certificates.Refusal(fault, "REENACT_BROKER")
                ?? (Exception)new UnavailableException("The broker does not answer.", fault);
        }
    }

    private static Dictionary<string, object?> ArgumentsOf(string queue) => queue switch
    {
        // A classic queue does not count reading as a delivery.
        Queues.Parked =>
            new() { [RabbitMQ.Client.Headers.XQueueType] = "classic", [RabbitMQ.Client.Headers.XMaxLength] = MostParked },
        Queues.DeadLetters => new() { [RabbitMQ.Client.Headers.XQueueType] = "quorum" },
        _ => new()
        {
            [RabbitMQ.Client.Headers.XQueueType] = "quorum",
            ["x-delivery-limit"] = DeliveryLimit,
            [RabbitMQ.Client.Headers.XDeadLetterExchange] = Queues.DeadLetters,
        },
    };

    private static async Task DeclareQueueAsync(IChannel channel, string queue, Type[] messages, CancellationToken cancel)
    {
        await DeclareExchangeAsync(channel, queue, cancel);
        await channel.QueueDeclareAsync(
            queue, durable: true, exclusive: false, autoDelete: false, ArgumentsOf(queue), cancellationToken: cancel);
        await channel.QueueBindAsync(queue, queue, routingKey: "", cancellationToken: cancel);
        foreach (var exchange in messages.Select(Queues.ExchangeOf))
        {
            await DeclareExchangeAsync(channel, exchange, cancel);
            await channel.ExchangeBindAsync(queue, exchange, routingKey: "", cancellationToken: cancel);
        }
    }

    private static Task DeclareExchangeAsync(IChannel channel, string name, CancellationToken cancel) =>
        channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
}

/// <param name="Waiting">The messages in each lane that no worker has taken.</param>
internal sealed record StageQueues(string Stage, IReadOnlyList<long> Waiting, long Workers);

/// <param name="Queue">Where it was.</param>
internal sealed record ParkedMessage(string Queue, string Reason, byte[] Body)
{
    public DateTimeOffset At { get; init; } = DateTimeOffset.UtcNow;
}
