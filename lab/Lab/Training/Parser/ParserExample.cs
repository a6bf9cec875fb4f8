using System.Numerics.Tensors;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Perception;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Lab;

/// <summary>One look at a labelled photo, as the parser sees it, with the truth for each pixel.</summary>
internal sealed record ParserExample(ParserInput Input, Grid<Label> Labels)
{
    /// <summary>The size of a training view, in pixels.</summary>
    public const int Width = 192, Height = 416;

    public static ParserExample Of(LabelledPhoto photo, PersonDetection person)
    {
        var look = person.Passes[0];
        var input = ParserInput.Of(photo.Picture, look, person.Landmarks);
        return new(input, new(input.Picture.Width, ParserInput.Side, (x, y) =>
            look.Crop.ToPicture(new Vector2(input.Left + x + 0.5f, y + 0.5f) / ParserInput.Side) is var at
            && photo.Labels.Contains(at) ? photo.Labels.At(at) : Label.Scene));
    }

    public static ParserExample FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var (left, pixels) = (reader.ReadInt32(), reader.ReadArray<Rgba32>());
        var picture = new Picture(pixels.Length / ParserInput.Side, ParserInput.Side, pixels);
        var maps = new FeatureMap[1 + LandmarkNetwork.Taps.Length];
        foreach (ref var map in maps.AsSpan())
        {
            var (width, height, halves) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<Half>());
            map = new(width, height, new float[halves.Length]);
            TensorPrimitives.ConvertToSingle(halves, map.Values);
        }

        var labels = new Grid<Label>(picture.Width, picture.Height);
        for (var cell = 0; cell < pixels.Length; cell++)
            labels.Cells[cell] = (Label)pixels[cell].A;
        return new(new(left, picture, maps), labels);
    }

    /// <summary>The labels travel in the picture's unused alpha.</summary>
    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Input.Left);
        writer.WriteArray<Rgba32>([.. Input.Picture.Pixels.Zip(Labels.Cells, (pixel, label) => pixel with { A = (byte)label })]);
        foreach (var map in Input.Maps)
        {
            writer.Write(map.Width);
            writer.Write(map.Height);
            writer.WriteArray<Half>(Array.ConvertAll(map.Values, value => (Half)value));
        }

        return stream.ToArray();
    }

    /// <summary>A fresh crop in fresh colours, so that no two steps see the same picture.</summary>
    /// <returns>The network's inputs, and a label for each of its outputs.</returns>
    public (FeatureMap[] Inputs, byte[] Truth) RandomView(Random random)
    {
        const int Stride = ParserNetwork.OutputStride;
        var across = Labels.Width / 2 + random.Spread(Math.Max((Labels.Width - Width) / 2 - 24, 14));
        var centre = new Vector2(across, ParserInput.Side / 2 + random.Spread(16));
        var toInput = Matrix3x2.CreateTranslation(-Width / 2, -Height / 2)
            * Matrix3x2.CreateScale(new Vector2(1 + random.Spread(0.06f), 1) * random.Between(0.9f, 1.18f))
            * Matrix3x2.CreateRotation(random.Spread(0.05f)) * Matrix3x2.CreateTranslation(centre);
        var colours = Recoloured(random);
        var inputs = Input.View(Width, Height, toInput, colours.Sample);
        foreach (var map in inputs.Skip(1))
            DropChannels(map, random);
        var truth = new byte[Width / Stride * (Height / Stride)];
        for (var cell = 0; cell < truth.Length; cell++)
        {
            var at = Vector2.Transform(
                new Vector2(cell % (Width / Stride) + 0.5f, cell / (Width / Stride) + 0.5f) * Stride, toInput);
            truth[cell] = (byte)(Labels.Contains(at) ? Labels.At(at) : LabelledPhoto.Unscored);
        }

        return (inputs, truth);
    }

    /// <summary>Spatial dropout: each photo has few looks, whose features would otherwise be memorised.</summary>
    private static void DropChannels(FeatureMap map, Random random)
    {
        const float DropoutRate = 0.15f;
        var gains = Enumerable.Range(0, map.Channels)
            .Select(_ => random.Chance(DropoutRate) ? 0 : 1 / (1 - DropoutRate)).ToArray();
        for (var start = 0; start < map.Values.Length; start += gains.Length)
            TensorPrimitives.Multiply(map.Values.AsSpan(start, gains.Length), gains, map.Values.AsSpan(start, gains.Length));
    }

    /// <summary>Clothes and the scene may take any hue, but skin and hair only another shade.</summary>
    private Grid<Vector3> Recoloured(Random random)
    {
        Matrix4x4 Dye(float chance) => Matrix4x4.CreateFromAxisAngle(
            Vector3.Normalize(Vector3.One), random.Chance(chance) ? random.Between(0, MathF.Tau) : random.Spread(0.1f));
        var dye = Dye(0.4f);
        // Each garment may also be dyed or darkened by itself, so that no outfit is memorised.
        var dyes = Array.ConvertAll(Enum.GetValues<Label>(), label => label is Label.Scene or Label.Hose || random.Chance(0.65f)
            ? dye : Dye(1) * Matrix4x4.CreateScale(random.Between(0.3f, 1.4f)));
        dyes[(int)Label.Skirt] = random.Chance(0.7f) ? dyes[(int)Label.Top] : dyes[(int)Label.Skirt];
        var tan = random.Chance(0.2f) ? random.Between(0.45f, 1) : 1;
        var (saturation, contrast) = (random.Between(0.6f, 1.3f), random.Between(0.75f, 1.25f));
        var (cast, haze) = ((Vector3.One + random.Spread3(0.04f)) * random.Between(0.75f, 1.2f), random.Spread(10));
        var colours = new Grid<Vector3>(Labels.Width, Labels.Height);
        for (var cell = 0; cell < colours.Cells.Length; cell++)
        {
            var colour = Input.Picture.Pixels[cell].Rgb();
            colour = Labels.Cells[cell] switch
            {
                Label.Skin => colour * tan,
                Label.Hair or LabelledPhoto.Unscored => colour,
                var label => Vector3.Transform(colour, dyes[(int)label]),
            };
            colour = (Vector3.Lerp(new(Colours.Luma(colour)), colour, saturation) - new Vector3(110)) * contrast;
            colours.Cells[cell] = Vector3.ClampNative((colour + new Vector3(110 + haze)) * cast, Vector3.Zero, new(255));
        }

        return colours;
    }
}
