using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>What the person in a video did.</summary>
/// <param name="Clip">
/// Seen from the +Z side, and starting above the origin. One camera cannot tell a step back from a rise, so the floor
/// under it is only near y = 0. Where the video starts on the avatar's photo, the skeleton is the avatar's own.
/// </param>
/// <param name="Warnings">Sentences for the user about what had to be guessed.</param>
internal sealed record Track(MotionClip Clip, IReadOnlyList<string> Warnings)
{
    private const string FormatName = "track";
    private const int FormatVersion = 1;

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteSentences(Warnings);
        Clip.Write(writer);
    }

    public static Track Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        var warnings = reader.ReadSentences();
        return new(MotionClip.Read(reader), warnings);
    }
}
