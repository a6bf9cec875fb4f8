using Reenact.Contracts;

namespace Reenact.Graphics;

/// <summary>A video's background. Its layers fill the frame, and the studio shows where they are transparent.</summary>
/// <param name="Opening">The photo that the video dissolves out of, if it has one.</param>
/// <param name="Warnings">Sentences for the user.</param>
internal sealed record Scenery(Layer Backdrop, Layer? Opening, IReadOnlyList<string> Warnings)
{
    private const string FormatName = "scenery";
    private const int FormatVersion = 1;

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteSentences(Warnings);
        Layer[] layers = Opening is null ? [Backdrop] : [Backdrop, Opening];
        LayerChunk.Write(writer, layers.Length, layers);
    }

    public static Scenery Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        var warnings = reader.ReadSentences();
        // A chunk's layers may share one buffer.
        static Picture Own(Picture shared) => shared with { Pixels = shared.Pixels[..(shared.Width * shared.Height)] };
        var layers = LayerChunk.Read(reader).Select(layer => layer with { Picture = Own(layer.Picture) }).ToList();
        return layers.Count > 0
            ? new(layers[0], layers.ElementAtOrDefault(1), warnings)
            : throw new InvalidDataException("The scenery has no backdrop.");
    }
}
