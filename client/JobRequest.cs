using System.Globalization;

namespace Reenact.Client;

/// <summary>What to make. Whatever is left null gets the server's default.</summary>
public sealed record JobRequest
{
    /// <summary>A photo, or a file from <c>reenact avatar</c>. A new job needs this or <see cref="Avatar"/>.</summary>
    public Upload? Photo { get; init; }

    /// <summary>The id of a saved avatar, in place of a photo.</summary>
    public string? Avatar { get; init; }

    /// <summary>A name, plain words, or a chain such as <c>walk:3,wave:2</c>.</summary>
    public string? Action { get; init; }

    /// <summary>A video or a BVH file to copy, instead of an action.</summary>
    public Upload? Motion { get; init; }

    public double? Seconds { get; init; }

    public int? Fps { get; init; }

    public (int Width, int Height)? Size { get; init; }

    public int? Seed { get; init; }

    public int? Takes { get; init; }

    /// <summary>Any of mp4, webm, mov, gif, webp, png, hls, jpg, glb and bvh.</summary>
    public IReadOnlyList<string>? Formats { get; init; }

    /// <summary>studio, photo, transparent or #rrggbb.</summary>
    public string? Background { get; init; }

    /// <summary>fixed, follow or orbit.</summary>
    public string? Camera { get; init; }

    /// <summary>Which of several people, counted from the left, from 1.</summary>
    public int? Person { get; init; }

    public Upload? Audio { get; init; }

    /// <summary>Gets a signed POST when the job ends. See <see cref="Webhooks"/>.</summary>
    public Uri? Webhook { get; init; }

    /// <summary>Your own text or JSON, of up to 4096 bytes, which comes back with the job.</summary>
    public string? Metadata { get; init; }

    /// <summary>Requests with one key make one job. If null, each call makes a job, however often it has to send.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>Any other text field of the API, such as <c>garment</c>.</summary>
    public IDictionary<string, string> Fields { get; init; } = new Dictionary<string, string>();

    /// <summary>Any other file field of the API, such as <c>background</c>.</summary>
    public IDictionary<string, Upload> Files { get; init; } = new Dictionary<string, Upload>();

    internal MultipartFormDataContent ToForm()
    {
        (string Name, object? Value)[] fields =
        [
            ("action", Action), ("seconds", Seconds), ("fps", Fps), ("seed", Seed), ("takes", Takes),
            ("size", Size is var (width, height) ? FormattableString.Invariant($"{width}x{height}") : null),
            ("formats", Formats is null ? null : string.Join(',', Formats)), ("background", Background), ("camera", Camera),
            ("avatar", Avatar), ("person", Person), ("webhook", Webhook?.AbsoluteUri), ("metadata", Metadata),
            .. Fields.Select(field => (field.Key, (object?)field.Value)),
            ("image", Photo), ("motion", Motion), ("audio", Audio), .. Files.Select(file => (file.Key, (object?)file.Value)),
        ];
        var form = new MultipartFormDataContent();
        foreach (var (name, value) in fields)
        {
            if (value is Upload file)
                file.AddTo(form, name);
            else if (value is not null)
                form.Add(new StringContent(Convert.ToString(value, CultureInfo.InvariantCulture)!), name);
        }

        // A multipart body needs one part, and an empty field counts as left out.
        if (!form.Any())
            form.Add(new StringContent(""), "metadata");
        return form;
    }
}
