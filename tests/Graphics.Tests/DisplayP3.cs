using System.Buffers.Binary;
using ImageMagick;

namespace Reenact.Graphics.Tests;

/// <summary>The colour profile of phones' photos: P3's primaries, adapted to D50, with sRGB's curve.</summary>
internal static class DisplayP3
{
    public static ColorProfile Profile { get; } = new(Write());

    private static byte[] Write()
    {
        const int HeaderBytes = 128, EntryBytes = 12;
        byte[] curve = [.. "para\0\0\0\0\0\u0003\0\0"u8, .. Fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)];
        static byte[] Xyz(params double[] values) => [.. "XYZ \0\0\0\0"u8, .. Fixed(values)];
        (string Name, byte[] Value)[] tags =
        [
            ("wtpt", Xyz(0.9642, 1, 0.8249)), ("rXYZ", Xyz(0.5151, 0.2412, -0.0011)), ("gXYZ", Xyz(0.2920, 0.6922, 0.0419)),
            ("bXYZ", Xyz(0.1571, 0.0666, 0.7841)), ("rTRC", curve), ("gTRC", curve), ("bTRC", curve),
        ];
        var (table, end) = (new List<byte>(Whole(tags.Length)), HeaderBytes + sizeof(int) + EntryBytes * tags.Length);
        foreach (var (name, value) in tags)
        {
            table.AddRange([.. System.Text.Encoding.ASCII.GetBytes(name), .. Whole(end), .. Whole(value.Length)]);
            end += value.Length;
        }

        byte[] header =
        [
            .. Whole(end), .. "\0\0\0\0\u0004\0\0\0mntrRGB XYZ "u8, .. new byte[12], .. "acsp"u8, .. new byte[28],
            .. Fixed(0.9642, 1, 0.8249), .. new byte[48],
        ];
        return [.. header, .. table, .. tags.SelectMany(tag => tag.Value)];
    }

    private static byte[] Fixed(params double[] values) => [.. values.SelectMany(value => Whole((int)Math.Round(value * 65536)))];

    private static byte[] Whole(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));
}
