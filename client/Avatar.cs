using System.Text.Json.Serialization;

namespace Reenact.Client;

/// <summary>A person who is kept on the server until they are deleted, as they stood when they were read.</summary>
public sealed record Avatar
{
    /// <summary>What <see cref="JobRequest.Avatar"/> takes.</summary>
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required AvatarStatus Status { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>Sentences about what was guessed.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public JobError? Error { get; init; }

    /// <summary>A JPEG of the avatar, once it is ready. It needs no key, until <see cref="UrlsExpireAt"/>.</summary>
    public Uri? PreviewUrl { get; init; }

    /// <summary>The rigged, textured mesh, on the same terms.</summary>
    public Uri? GlbUrl { get; init; }

    public DateTimeOffset? UrlsExpireAt { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<AvatarStatus>))]
public enum AvatarStatus
{
    Processing,
    Ready,
    Failed,
}
