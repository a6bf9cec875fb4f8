using System.Buffers.Binary;
using ImageMagick;
using Reenact.Contracts;

namespace Reenact.Graphics.Tests;

public class PhotoReaderTests
{
    private const int Width = 120;
    private const int Height = 80;

    // The test picture's quarters, in reading order. They are muted, so that every colour space holds them.
    private static readonly MagickColor[] Quarters = [new(190, 70, 70), new(80, 160, 90), new(70, 90, 160), new(210, 200, 120)];

    public static TheoryData<MagickFormat> Formats =>
    [
        MagickFormat.Jpeg, MagickFormat.Pjpeg, MagickFormat.Png, MagickFormat.Png8, MagickFormat.Png48, MagickFormat.WebP,
        MagickFormat.Avif, MagickFormat.Tiff, MagickFormat.Bmp, MagickFormat.Gif,
    ];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_same_picture(MagickFormat format) => AssertQuarters(Read(Save(format)));

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_cut_off_file_is_refused(MagickFormat format)
    {
        var file = Save(format, image => image.AddNoise(NoiseType.Gaussian));

        foreach (var share in Enumerable.Range(1, 19).Select(step => step / 20.0))
            Assert.Equal("a.jpg is cut off or damaged; save or copy the photo again.",
                Refusal(file[..(int)(file.Length * share)]).Message);
    }

    [Theory]
    [InlineData(Orientation.TopLeft, false, 0)]
    [InlineData(Orientation.TopRight, true, 0)]
    [InlineData(Orientation.BottomRight, false, 180)]
    [InlineData(Orientation.BottomLeft, true, 180)]
    [InlineData(Orientation.LeftTop, true, 270)]
    [InlineData(Orientation.RightTop, false, 270)]
    [InlineData(Orientation.RightBottom, true, 90)]
    [InlineData(Orientation.LeftBottom, false, 90)]
    public void Each_EXIF_orientation_comes_out_upright(Orientation orientation, bool isMirrored, int storedTurn)
    {
        var file = Save(MagickFormat.Jpeg, image =>
        {
            if (isMirrored)
                image.Flop();
            image.Rotate(storedTurn);
            var exif = new ExifProfile();
            exif.SetValue(ExifTag.Orientation, (ushort)orientation);
            image.SetProfile(exif);
            image.Orientation = orientation;
        });

        var photo = Read(file, longestSide: Width / 2);

        Assert.Equal((Width, Height, Width / 2, Height / 2),
            (photo.FullWidth, photo.FullHeight, photo.Picture.Width, photo.Picture.Height));
        AssertQuarters(photo);
    }

    [Fact]
    public void Colour_profiles_and_CMYK_are_converted_to_sRGB()
    {
        AssertQuarters(
            Read(Save(MagickFormat.Jpeg, image => image.TransformColorSpace(ColorProfiles.SRGB, ColorProfiles.AdobeRGB1998))));
        // A press's profile moves colours a little on the way there and back.
        AssertQuarters(Read(
            Save(MagickFormat.Jpeg, image => image.TransformColorSpace(ColorProfiles.SRGB, ColorProfiles.CoatedFOGRA39))), 12);
        AssertQuarters(Read(Save(MagickFormat.Jpeg, image => image.ColorSpace = ColorSpace.CMYK)));
    }

    [Theory]
    [InlineData(MagickFormat.Jpeg)]
    [InlineData(MagickFormat.Png)]
    [InlineData(MagickFormat.WebP)]
    [InlineData(MagickFormat.Avif)]
    public void A_phones_Display_P3_is_converted_to_sRGB(MagickFormat format) =>
        AssertQuarters(Read(Save(format, image => image.TransformColorSpace(ColorProfiles.SRGB, DisplayP3.Profile))));

    /// <summary>The test picture in Display P3, from libheif's heif-enc, as Magick.NET cannot write HEIC.</summary>
    [Fact]
    public void A_phones_HEIC_gives_the_same_picture() =>
        AssertQuarters(Read(File.ReadAllBytes(Path.Combine(Checkout.Root, "tests", "Graphics.Tests", "quarters.heic"))));

    [Fact]
    public void A_broken_colour_profile_is_ignored()
    {
        var file = Save(MagickFormat.Jpeg, image => image.SetProfile(ColorProfiles.SRGB));
        file.AsSpan(file.AsSpan().IndexOf("acsp"u8), 200).Fill(0x55);

        AssertQuarters(Read(file));
    }

    [Fact]
    public void Grey_keeps_its_level_and_a_cut_out_keeps_its_alpha()
    {
        using var grey = new MagickImage(new MagickColor(100, 100, 100), 8, 8) { ColorType = ColorType.Grayscale };
        using var cutOut = new MagickImage(new MagickColor(200, 100, 50, 128), 8, 8);

        Assert.Equal(new(100, 100, 100, 255), Read(grey.ToByteArray(MagickFormat.Jpeg)).Picture[4, 4]);
        Assert.Equal(new(200, 100, 50, 128), Read(cutOut.ToByteArray(MagickFormat.Png32), longestSide: 4).Picture[2, 2]);
    }

    [Fact]
    public void A_motion_photos_trailing_video_does_no_harm() =>
        AssertQuarters(Read([.. Save(MagickFormat.Jpeg), .. "\0\0\0\u0018ftypmp42"u8, .. new byte[5000]]));

    [Fact]
    public void A_JPEG_that_lacks_only_its_end_marker_is_read() => AssertQuarters(Read(Save(MagickFormat.Jpeg)[..^2]));

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("BMW owners' club, minutes of the meeting", "is not an image")]
    [InlineData("<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>", "is not an image")]
    [InlineData("%PDF-1.4 and the rest of a document", "is not an image")]
    [InlineData("\0\0\0\u0014ftypisom\0\0\0\0mp41", "is not an image")]
    public void What_is_no_photo_never_reaches_a_decoder(string content, string cause) =>
        Assert.StartsWith($"a.jpg {cause}", Refusal(System.Text.Encoding.UTF8.GetBytes(content)).Message);

    [Fact]
    public void Too_many_pixels_are_refused_from_the_header()
    {
        var file = Save(MagickFormat.Jpeg);
        var frameHeader = file.AsSpan().IndexOf<byte>([0xff, 0xc0]);
        BinaryPrimitives.WriteUInt16BigEndian(file.AsSpan(frameHeader + 5), 10_001);
        BinaryPrimitives.WriteUInt16BigEndian(file.AsSpan(frameHeader + 7), 10_000);

        var refusal = Assert.Throws<BadInputException>(() => PhotoReader.Check(file, "a.jpg"));

        Assert.Equal(ErrorCodes.ImageTooLarge, refusal.Code);
        Assert.Contains("10000x10001", refusal.Message);
    }

    [Fact]
    public void Too_many_bytes_are_refused() => Assert.Contains("50 MB", Refusal(new byte[Limits.PhotoBytes + 1]).Message);

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_with_wrong_bytes_is_read_or_refused_and_nothing_else(MagickFormat format)
    {
        var (intact, random) = (Save(format), new Random(1));
        for (var round = 0; round < 25; round++)
        {
            var file = intact.ToArray();
            file[random.Next(Math.Min(file.Length, 400))] = (byte)random.Next();

            Assert.True(Record.Exception(() => Read(file)) is null or BadInputException);
        }
    }

    private static Photo Read(byte[] file, int longestSide = 1000) => PhotoReader.Read(file, "a.jpg", longestSide);

    private static BadInputException Refusal(byte[] file) => Assert.Throws<BadInputException>(() => Read(file));

    private static byte[] Save(MagickFormat format, Action<MagickImage>? change = null)
    {
        var colours = Enumerable.Range(0, Width * Height)
            .Select(at => Quarters[at / Width / (Height / 2) * 2 + at % Width / (Width / 2)]);
        using var image = new MagickImage();
        image.ReadPixels(
            colours.SelectMany(colour => new[] { colour.R, colour.G, colour.B }).ToArray(),
            new PixelReadSettings(Width, Height, StorageType.Char, PixelMapping.RGB));
        change?.Invoke(image);
        image.Quality = 95;
        return image.ToByteArray(format);
    }

    private static void AssertQuarters(Photo photo, int tolerance = 6) => Assert.All(Quarters, (expected, quarter) =>
    {
        var picture = photo.Picture;
        var pixel = picture[picture.Width * (1 + quarter % 2 * 2) / 4, picture.Height * (1 + quarter / 2 * 2) / 4];
        Assert.All([pixel.R - expected.R, pixel.G - expected.G, pixel.B - expected.B, pixel.A - 255],
            error => Assert.InRange(error, -tolerance, tolerance));
    });
}
