using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>A photo, and all else that the user has told us about the person in it.</summary>
internal sealed record PhotoInput(Photo Photo)
{
    /// <summary>The same person from behind.</summary>
    public Photo? Back { get; init; }

    /// <summary>White or opaque on the person, in the photo's shape.</summary>
    public Photo? Mask { get; init; }

    /// <summary>Which of several people, counted from the left, from 1.</summary>
    public int? Person { get; init; }

    public Garment? Garment { get; init; }

    public HairLength? Hair { get; init; }

    public Facing? Facing { get; init; }
}
