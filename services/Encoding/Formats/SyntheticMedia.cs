namespace Reenact.Encoding;

/// <summary>What marks our files as synthetic.</summary>
internal static class SyntheticMedia
{
    public const string Notice = "Synthetic media, made by Reenact from a photo";

    /// <summary>IPTC's term for media that mixes a real picture with what a trained model made.</summary>
    public const string SourceType = "http://cv.iptc.org/newscodes/digitalsourcetype/compositeWithTrainedAlgorithmicMedia";

    public static byte[] Xmp { get; } = System.Text.Encoding.UTF8.GetBytes(
        """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">""" +
        """<rdf:Description rdf:about="" xmlns:Iptc4xmpExt="http://iptc.org/std/Iptc4xmpExt/2008-02-29/" """ +
        $"""xmlns:xmp="http://ns.adobe.com/xap/1.0/" Iptc4xmpExt:DigitalSourceType="{SourceType}" xmp:Label="{Notice}"/>""" +
        "</rdf:RDF></x:xmpmeta>");

    /// <summary>A PNG with the notice as a text chunk, which goes straight after its header.</summary>
    public static byte[] InPng(byte[] png)
    {
        const int HeaderBytes = 33;
        var chunk = System.Text.Encoding.ASCII.GetBytes($"tEXtComment\0{Notice}");
        static byte[] BigEndian(uint value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
        return
        [
            .. png.AsSpan(0, HeaderBytes), .. BigEndian((uint)chunk.Length - 4), .. chunk,
            .. BigEndian(System.IO.Hashing.Crc32.HashToUInt32(chunk)), .. png.AsSpan(HeaderBytes),
        ];
    }

    /// <summary>Puts the notice, as a comment block, before the one byte that ends a GIF.</summary>
    public static void AddToGif(Stream gif)
    {
        gif.Position = gif.Length - 1;
        gif.Write([0x21, 0xfe, (byte)Notice.Length, .. System.Text.Encoding.ASCII.GetBytes(Notice), 0, 0x3b]);
    }
}
