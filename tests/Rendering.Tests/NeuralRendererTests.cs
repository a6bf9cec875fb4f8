using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Lab;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Rendering.Tests;

public class NeuralRendererTests
{
    private static readonly Camera View = Camera.LookingAt(new(0, 1.2f, 4), new(0, 0.9f, 0), 800, 300, 420);
    private static readonly Avatar Grey = Mannequin.In(new(150, 150, 150, 255), View);

    [Fact]
    public void The_unet_shades_the_person_and_leaves_their_silhouette_and_the_rest_of_the_frame()
    {
        var frame = Turned(0.8f, Vector3.Zero);

        var plain = new FrameRenderer(Grey, RendererKind.Raster).Person(frame);
        var corrected = new FrameRenderer(Grey, RendererKind.Unet).Person(frame);

        Assert.All(plain.Pixels.Zip(corrected.Pixels).Where(pair => pair.First.A is 0 or 255), pair =>
            Assert.Equal(pair.First.A, pair.Second.A));
        var opaque = plain.Pixels.Zip(corrected.Pixels).Where(pair => pair.First.A == 255);
        Assert.InRange(opaque.Average(pair => Math.Abs(pair.First.G - pair.Second.G)), 1, 30);
    }

    [Fact]
    public void Corrections_stay_on_a_person_who_slides_by_part_of_a_cell()
    {
        var neural = new NeuralRenderer(Grey);

        var before = neural.Infer(Turned(0.8f, Vector3.Zero), KeyLight.Studio);
        var after = neural.Infer(Turned(0.8f, new(0.007f, 0, 0)), KeyLight.Studio);

        var changes = before.Values.Zip(after.Values, (one, other) => MathF.Abs(one.OffsetGain.W - other.OffsetGain.W));
        Assert.InRange(changes.Average(), 0, 0.002f);
    }

    [Fact]
    public void Vertex_corrections_interpolated_between_keyframes_match_the_unet_run_on_every_frame_and_pixel()
    {
        var (neural, raster) = (new NeuralRenderer(Grey), new FrameRenderer(Grey, RendererKind.Raster));
        var features = new VertexFeatures(Grey, neural.Lighting);
        var frames = Enumerable.Range(0, 7).Select(frame => Turned(0.5f + 0.06f * frame, new(0.02f * frame, 0, 0))).ToArray();

        var fast = new FrameRenderer(Grey, RendererKind.Unet).Person(frames, 30);

        Assert.All(frames.Zip(fast), pair =>
        {
            var (plain, lit) = (raster.Person(pair.First), neural.Lighting.Of(pair.First, KeyLight.Studio));
            var buffer = GBuffer.Draw(pair.First, Grey.Surface.Triangles, features.In(lit), VertexFeatures.CellMetres);
            var cells = neural.InferCells(buffer);
            var errors = plain.Pixels.Index().Where(pixel => pixel.Item.A == 255).Select(pixel =>
            {
                var at = new Vector2(pixel.Index % plain.Width + 0.5f, pixel.Index / plain.Width + 0.5f);
                var tone = NeuralRenderer.Sample(cells, (at - buffer.Corner) * buffer.CellsPerPixel).OffsetGain;
                var wanted = pixel.Item.G * tone.W + tone.Y;
                return (Fast: Math.Abs(pair.Second.Pixels[pixel.Index].G - wanted), None: Math.Abs(pixel.Item.G - wanted));
            }).ToList();
            Assert.InRange(errors.Average(error => error.Fast), 0, Math.Min(2, errors.Average(error => error.None) / 2));
        });
    }

    [Fact]
    public void Weights_of_version_1_still_render_a_frame()
    {
        using var model = RendererModel.Read(Golden.Open("renderer.weights"));

        var drawn = new FrameRenderer(Grey, new NeuralRenderer(Grey, model)).Person(Turned(0, Vector3.Zero));

        Assert.Equal(1, model.Version);
        Assert.InRange(drawn.Pixels.Where(pixel => pixel.A == 255).Average(pixel => pixel.G), 115, 160);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Training_scales_and_shifts_colour_and_edge_as_a_colour_correction_does(int seed)
    {
        const int Cells = 4, Side = 2 * Cells;
        var random = new Random(seed);
        float[] Numbers(int count, float from, float to) =>
            [.. Enumerable.Range(0, count).Select(_ => float.Lerp(from, to, random.NextSingle()))];
        var cells = Enumerable.Range(0, Cells * Cells)
            .Select(_ => (float[])[.. Numbers(3, -0.1f, 0.1f), .. Numbers(1, 0.5f, 2), .. Numbers(1, -1, 1)])
            .ToArray();
        var pixels = Numbers(Side * Side, 0.1f, 1)
            .Select(alpha => new Vector4(new Vector3(Numbers(3, 0, 1)), 1) * alpha)
            .ToArray();
        var corrections = new Grid<ColourCorrection>(Cells, Cells, (x, y) =>
            new(new Vector4(cells[y * Cells + x]), cells[y * Cells + x][4]));
        TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();

        var channels = pixels.SelectMany(pixel => new[] { pixel.X, pixel.Y, pixel.Z, pixel.W }).ToArray();
        var (colour, alpha) = RendererTrainer.Apply(
            UNet.ChannelsFirst(torch.tensor(cells.SelectMany(cell => cell).ToArray(), [1, Cells, Cells, 5])),
            UNet.ChannelsFirst(torch.tensor(channels, [1, Side, Side, 4])));

        Assert.All(pixels.Index(), pixel =>
        {
            var (x, y) = (pixel.Index % Side, pixel.Index / Side);
            var (tone, edge) = NeuralRenderer.Sample(corrections, new Vector2(x + 0.5f, y + 0.5f) / 2);
            var cover = pixel.Item.W;
            var painted = (Vector4.Clamp(pixel.Item * tone.W + tone * cover, Vector4.Zero, new(cover)) with { W = cover })
                * (1 + edge * (1 - cover));
            Assert.Equal(alpha[0, 0, y, x].item<float>(), painted.W, 0.002f);
            Assert.Equal(colour[0, 1, y, x].item<float>() / pixel.Item.W, painted.Y / painted.W, 0.002f);
        });
    }

    private static PosedFrame Turned(float radians, Vector3 offset) =>
        new(Grey.Rig.Skin(Grey.PhotoPose.Turned(radians).Moved(offset)), View);
}
