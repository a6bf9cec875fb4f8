using System.Runtime.InteropServices;

namespace Reenact.Graphics.Tests;

public class ChunkFormatTests
{
    private static readonly Camera Camera = Camera.LookingAt(new(0, 1, 4), Vector3.UnitY, 2000, 720, 1280);

    [Fact]
    public void Layers_come_back_exactly_even_an_empty_one()
    {
        var random = new Random(1);
        Layer[] layers = [new(3, 5, new(40, 30)), new(0, 0, new(0, 0)), new(7, 1, new(9, 11)), new(0, 0, new(90, 70))];
        foreach (var layer in layers)
            random.NextBytes(MemoryMarshal.AsBytes(layer.Picture.Pixels.AsSpan()));
        foreach (ref var pixel in layers[0].Picture.Pixels.AsSpan())
            pixel = random.Next(3) switch { 0 => default, 1 => new(0, 0, 0, pixel.A), _ => pixel };
        static string Describe(Layer layer) =>
            $"{layer.Left} {layer.Top} {layer.Picture.Width} "
            + string.Concat(layer.Picture.Pixels.Take(layer.Picture.Width * layer.Picture.Height));

        using var reader = Stored(writer => LayerChunk.Write(writer, layers.Length, layers));

        Assert.Equal(layers.Select(Describe).ToList(), LayerChunk.Read(reader).Select(Describe).ToList());
    }

    [Fact]
    public void Layers_of_version_1_open_whole()
    {
        using var reader = Stored(writer =>
        {
            writer.Write("reenact/layers\n"u8);
            Array.ForEach((int[])[1, 1, 3, 5, 2, 1, 9], writer.Write);
            // An LZ4 block of eight literal bytes.
            writer.Write((byte[])[0x80, 1, 2, 3, 4, 5, 6, 7, 8]);
        });

        var layer = LayerChunk.Read(reader).Single();

        Assert.Equal((3, 5, 0x04030201u, 0x08070605u),
            (layer.Left, layer.Top, layer.Picture[0, 0].Rgba, layer.Picture[1, 0].Rgba));
    }

    [Fact]
    public void Vertices_come_back_within_a_twentieth_of_a_millimetre_far_from_the_origin_too()
    {
        var random = new Random(1);
        PosedFrame[] frames = [.. new[] { 0f, 100 }.Select(away => new PosedFrame(
            [.. Enumerable.Range(0, 500).Select(_ => new Vector3(0, 2 * random.NextSingle(), away + random.NextSingle()))],
            Camera, ResidualWeight: away / 400))];

        using var reader = Stored(writer => MeshChunk.Write(writer, frames.Length, frames));
        var read = MeshChunk.Read(reader).ToList();

        Assert.Equal([0, 0.25f], read.Select(frame => frame.ResidualWeight));
        Assert.Equal([Camera, Camera], read.Select(frame => frame.Camera));
        Assert.InRange(
            frames.Zip(read).SelectMany(pair => pair.First.Vertices.Zip(pair.Second.Vertices, Vector3.Distance)).Max(), 0, 5e-5);
    }

    [Fact]
    public void A_vertex_that_is_not_a_number_is_not_stored() => Assert.Throws<ArgumentException>(() =>
        Stored(writer => MeshChunk.Write(writer, 1, [new([Vector3.Zero, new(float.NaN, 0, 0), Vector3.One], Camera)])));

    [Fact]
    public void One_format_is_not_taken_for_the_other()
    {
        using var reader = Stored(writer => LayerChunk.Write(writer, 0, []));

        Assert.Throws<InvalidDataException>(() => MeshChunk.Read(reader).ToList());
    }

    private static BinaryReader Stored(Action<BinaryWriter> write)
    {
        var stream = new MemoryStream();
        write(new(stream));
        stream.Position = 0;
        return new(stream);
    }
}
