using System.Collections.ObjectModel;

namespace Reenact.Contracts;

/// <summary>A checked request, as the Gateway stored it.</summary>
/// <param name="Owner">Whose job it is: a name that is safe in a store key. Owners never share cached avatars.</param>
/// <param name="PhotoName">What messages call the photo.</param>
/// <param name="Options">Its action is a name from the catalogue, or empty where a file gives the motion.</param>
/// <param name="Warnings">Sentences about options that were adjusted.</param>
internal sealed record Job(
    JobId Id, string Owner, DateTimeOffset SubmittedAt, string PhotoName, JobOptions Options, IReadOnlyList<string> Warnings)
{
    /// <summary>What messages call each file that came with the photo, by its name in <see cref="JobFields.Files"/>.</summary>
    public IReadOnlyDictionary<string, string> Files { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Null for a job that did not come over HTTP.</summary>
    public JobSender? Sender { get; init; }

    /// <summary>Whether the video took its shape from the photo as it was saved, which may prove to lie on its side.</summary>
    public bool IsShapedLikePhoto { get; init; }

    /// <summary>Which of each stage's queues its messages go through.</summary>
    public int Lane { get; init; }

    /// <summary>The SHA-256 of the photo's file. Null in a job from before it was kept.</summary>
    public string? PhotoHash { get; init; }

    /// <summary>What its owner calls a saved avatar.</summary>
    public string? Name { get; init; }

    /// <summary>The job as it is once its photo has been given a quarter turn.</summary>
    public Job Turned() => IsShapedLikePhoto
        ? this with { Options = Options with { Width = Options.Height, Height = Options.Width }, IsShapedLikePhoto = false }
        : this;
}

/// <summary>What a job's HTTP request said besides its options.</summary>
/// <param name="Origin">Where the sender reached the gateway, which a webhook's links start with.</param>
/// <param name="Trace">The request's W3C traceparent, so that a restart continues the same trace.</param>
internal sealed record JobSender(string Origin, Uri? Webhook, string? Metadata, string? Trace)
{
    /// <summary>The text fields as they were sent. Null in a job from before they were kept.</summary>
    public IReadOnlyDictionary<string, string>? Fields { get; init; }
}

/// <summary>What the Gateway needs to know of a job's avatar.</summary>
/// <param name="CacheKey">Where the avatar is cached.</param>
internal sealed record AvatarSummary(string CacheKey, IReadOnlyList<string> Warnings);

/// <summary>How long a stage worked on one artifact.</summary>
internal sealed record StepTiming(string Stage, double Seconds);
