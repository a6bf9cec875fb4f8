using Reenact.Contracts;

namespace Reenact.Gateway;

/// <param name="PhotoName">What messages call the photo.</param>
/// <param name="Photo">Or a saved avatar.</param>
/// <param name="Option">The text of the option of this name in <see cref="JobFields.Texts"/>, or null if left out.</param>
internal sealed record JobRequest(string Owner, string PhotoName, byte[] Photo, Func<string, string?> Option)
{
    /// <summary>By their names in <see cref="JobFields.Files"/>.</summary>
    public IReadOnlyDictionary<string, InputFile> Files { get; init; } = new Dictionary<string, InputFile>();

    /// <summary>As in <see cref="Job.Name"/>.</summary>
    public string? Name { get; init; }

    public JobSender? Sender { get; init; }

    public Idempotency? Idempotency { get; init; }
}

/// <param name="Name">What messages call the file.</param>
/// <param name="Content">Read once, from where it stands, and left open. It need not be seekable.</param>
internal sealed record InputFile(string Name, Stream Content);
