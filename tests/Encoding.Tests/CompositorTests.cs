using System.Runtime.InteropServices;
using CsCheck;
using Reenact.Graphics;
using Reenact.Media;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Encoding.Tests;

public class CompositorTests
{
    [Theory]
    [InlineData(255, 255, 255, 235, 128, 128)]
    [InlineData(0, 0, 0, 16, 128, 128)]
    [InlineData(255, 0, 0, 63, 102, 240)]
    [InlineData(0, 255, 0, 173, 42, 26)]
    [InlineData(0, 0, 255, 32, 240, 118)]
    public void Primaries_get_their_BT709_values(byte red, byte green, byte blue, byte y, byte cb, byte cr)
    {
        var picture = new Picture(2, 2, [.. Enumerable.Repeat(new Rgba32(red, green, blue), 4)]);

        var frame = new Compositor(StudioBackdrop.Draw(2, 2)).Compose(new Layer(0, 0, picture));

        Assert.Equal([y, y, y, y, cb, cr], frame.Bytes.ToArray());
    }

    [Fact]
    public void Any_layer_is_laid_as_the_plain_loop_lays_it() => Gen.Int.Seeded().Sample(seed =>
    {
        var random = new Random(seed);
        var background = new YuvFrame(2 * random.Next(1, 150), 2 * random.Next(1, 8));
        random.NextBytes(background.Bytes.Span);
        var compositor = new Compositor(background);
        compositor.Compose(RandomLayer(random, background));
        var layer = RandomLayer(random, background);

        var (fast, plain) = (compositor.Compose(layer).Bytes.ToArray(), Plain(layer, background));

        // An edge is rounded twice.
        Assert.InRange(fast.Zip(plain, (ours, exact) => Math.Abs(ours - Math.Clamp(exact, 0, 255))).Max(), 0, 1.01);
    }, iter: 300);

    [Fact]
    public void A_layer_gives_the_same_frame_and_alpha_whichever_way_it_was_stored() => Gen.Int.Seeded().Sample(seed =>
    {
        var background = StudioBackdrop.Draw(90, 14);
        var layer = RandomLayer(new Random(seed), background);
        using MemoryStream asRgba = new(), asYuv = new();
        LayerChunk.Write(new(asRgba), 1, [layer]);
        YuvLayerChunk.Write(new(asYuv), 1, YuvConverter.Convert([layer]));
        var expected = new Grid<byte>(90, 14);
        layer.DrawAlpha(expected);

        foreach (var stored in (MemoryStream[])[asRgba, asYuv])
        {
            stored.Position = 0;
            var (read, alpha) = (YuvLayerChunk.Read(new(stored)).Single(), new Grid<byte>(90, 14));
            read.DrawAlpha(alpha);

            Assert.Equal(expected.Cells, alpha.Cells);
            Assert.Equal(new Compositor(background).Compose(layer).Bytes, new Compositor(background).Compose(read).Bytes);
        }
    }, iter: 100);

    [Fact]
    public void A_layer_outside_the_frame_is_refused() =>
        Assert.Throws<ArgumentException>(() => new Compositor(new(16, 16)).Compose(new Layer(10, 0, new(7, 4))));

    [Theory]
    [InlineData(720, 1280)]
    [InlineData(1280, 720)]
    public void The_backdrop_is_smooth_and_stays_clear_of_white_and_black(int width, int height)
    {
        const int block = 16;
        var backdrop = StudioBackdrop.Draw(width, height);
        var column = Enumerable.Range(0, height / 2)
            .Select(pair =>
                Enumerable.Range(0, 2 * block).Average(at => (double)backdrop.Luma(width / 2 + at / 2, 2 * pair + at % 2)[0]))
            .ToList();

        Assert.All(backdrop.Bytes[..(width * height)].ToArray().Distinct(), luma => Assert.InRange(luma, 160, 212));
        Assert.InRange(column.Zip(column.Skip(1), (above, below) => Math.Abs(above - below)).Max(), 0, 0.9);
    }

    private static Layer RandomLayer(Random random, YuvFrame frame)
    {
        var picture = new Picture(random.Next(frame.Width + 1), random.Next(frame.Height + 1));
        random.NextBytes(MemoryMarshal.AsBytes(picture.Pixels.AsSpan()));
        // Bands of columns that are clear, shadow, opaque and of any alpha.
        var (band, shift) = (random.Next(1, 30), random.Next(4));
        for (var at = 0; at < picture.Pixels.Length; at++)
        {
            ref var pixel = ref picture.Pixels[at];
            pixel = ((at % picture.Width / band + shift) % 4) switch
            {
                0 => default,
                1 => new(0, 0, 0, pixel.A),
                2 => pixel with { A = 255 },
                _ => new(Math.Min(pixel.R, pixel.A), Math.Min(pixel.G, pixel.A), Math.Min(pixel.B, pixel.A), pixel.A),
            };
        }

        return new(random.Next(frame.Width - picture.Width + 1), random.Next(frame.Height - picture.Height + 1), picture);
    }

    /// <summary>
    /// Takes each pixel of the background to RGB, blends there, and converts back, by the standard's own formulas.
    /// </summary>
    private static double[] Plain(Layer layer, YuvFrame background)
    {
        var (width, height) = (background.Width, background.Height);
        var planes = new double[width * height * 3 / 2];
        for (var y = 0; y < height; y++)
        {
            for (var x = 0; x < width; x++)
            {
                var luma = (background.Luma(x, y)[0] - 16) / 219.0;
                var red = luma + 1.5748 * (background.Cr(x, y)[0] - 128) / 224;
                var blue = luma + 1.8556 * (background.Cb(x, y)[0] - 128) / 224;
                var green = (luma - 0.2126 * red - 0.0722 * blue) / 0.7152;
                var (across, down) = (x - layer.Left, y - layer.Top);
                var isInside = across >= 0 && across < layer.Picture.Width && down >= 0 && down < layer.Picture.Height;
                var over = (isInside ? layer.Picture[across, down] : default).ToVector4();
                (red, green, blue) = (over.X + red * (1 - over.W), over.Y + green * (1 - over.W), over.Z + blue * (1 - over.W));

                luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
                var chroma = width * height + y / 2 * (width / 2) + x / 2;
                planes[y * width + x] = 16 + 219 * luma;
                planes[chroma] += (128 + 224 * (blue - luma) / 1.8556) / 4;
                planes[chroma + width * height / 4] += (128 + 224 * (red - luma) / 1.5748) / 4;
            }
        }

        return planes;
    }
}
