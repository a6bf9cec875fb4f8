using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Rendering.Tests;

public class FinisherTests
{
    private static readonly Camera View = Camera.LookingAt(new(0, 1.2f, 4), new(0, 0.9f, 0), 800, 300, 420);
    private static readonly Avatar Grey = Mannequin();

    [Fact]
    public void The_unet_shades_the_person_and_leaves_their_outline_and_the_rest_of_the_frame()
    {
        var frame = Turned(0.8f, Vector3.Zero);

        var (plain, finished) = (
            new FrameRenderer(Grey, RendererKind.Raster).Person(frame),
            new FrameRenderer(Grey, RendererKind.Unet).Person(frame)
        );

        Assert.All(plain.Pixels.Zip(finished.Pixels).Where(pair => pair.First.A is 0 or 255), pair =>
            Assert.Equal(pair.First.A, pair.Second.A)
        );
        Assert.InRange(
            plain
                .Pixels.Zip(finished.Pixels)
                .Where(pair => pair.First.A == 255)
                .Average(pair => Math.Abs(pair.First.G - pair.Second.G)),
            1,
            30
        );
    }

    [Fact]
    public void The_grade_stays_on_a_person_who_slides_by_part_of_a_cell()
    {
        var finisher = new Finisher(Grey);

        var (before, after) = (finisher.Grade(Turned(0.8f, Vector3.Zero)), finisher.Grade(Turned(0.8f, new(0.007f, 0, 0))));

        Assert.Equal(0.007f * 800 / 4, after.Corner.X - before.Corner.X, 0.1f);
        Assert.InRange(before.Tone.Cells.Zip(after.Tone.Cells, (one, other) => MathF.Abs(one.W - other.W)).Average(), 0, 0.002f);
    }

    [Fact]
    public void Frames_finished_side_by_side_equal_those_finished_one_at_a_time()
    {
        var renderer = new FrameRenderer(Grey, RendererKind.Unet);
        var frames = Enumerable.Range(0, 4).Select(frame => Turned(frame, Vector3.Zero)).ToArray();

        Assert.All(frames.Zip(renderer.Render(frames, CancellationToken.None)), pair =>
            Assert.True(renderer.Render(pair.First).Picture.Pixels.AsSpan().SequenceEqual(pair.Second.Picture.Pixels)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Training_applies_a_grade_as_the_painter_does(int seed)
    {
        const int Cells = 4, Side = 2 * Cells;
        var random = new Random(seed);
        float[] Numbers(int count, float from, float to) =>
            [.. Enumerable.Range(0, count).Select(_ => float.Lerp(from, to, random.NextSingle()))];
        var cells = Enumerable
            .Range(0, Cells * Cells)
            .Select(_ => (float[])[.. Numbers(3, -0.1f, 0.1f), .. Numbers(1, 0.5f, 2), .. Numbers(1, -1, 1)])
            .ToArray();
        var pixels = Numbers(Side * Side, 0.1f, 1)
            .Select(alpha => new Vector4(new Vector3(Numbers(3, 0, 1)), 1) * alpha)
            .ToArray();
        var grade = new Grade(
            Vector2.Zero, 0.5f, new(Cells, Cells, (x, y) => new Vector4(cells[y * Cells + x]) * new Vector4(255, 255, 255, 1)),
            new(Cells, Cells, (x, y) => cells[y * Cells + x][4]));
        TorchRuntime.Start();
        using var scope = torch.NewDisposeScope();

        var (colour, alpha) = RendererTrainer.Apply(
            UNet.Planes(torch.tensor(cells.SelectMany(cell => cell).ToArray(), [1, Cells, Cells, 5])),
            UNet.Planes(
                torch.tensor(
                    pixels.SelectMany(pixel => new[] { pixel.X, pixel.Y, pixel.Z, pixel.W }).ToArray(),
                    [1, Side, Side, 4]
                )
            )
        );

        Assert.All(pixels.Index(), pixel =>
        {
            var (x, y) = (pixel.Index % Side, pixel.Index / Side);
            var painted = grade.Apply(pixel.Item * 255, new(x + 0.5f, y + 0.5f)) / 255;
            Assert.Equal(alpha[0, 0, y, x].item<float>(), painted.W, 0.002f);
            Assert.Equal(colour[0, 1, y, x].item<float>() / pixel.Item.W, painted.Y / painted.W, 0.002f);
        });
    }

    private static PosedFrame Turned(float radians, Vector3 offset) =>
        new(Grey.Rig.Skin(Grey.PhotoPose.Turned(radians).Moved(offset)), View);

    private static Avatar Mannequin()
    {
        var model = BodyModel.Installed;
        var rig = model.Rig([]);
        return new(
            rig,
            new(model.Triangles, new Vector2[model.Triangles.Length], new(1, 1, [new(150, 150, 150, 255)])),
            [],
            rig.BindPose,
            View,
            []
        );
    }
}
