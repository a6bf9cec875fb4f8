using System.Runtime.InteropServices;
using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;
using Reenact.Rendering;
using SixLabors.ImageSharp.PixelFormats;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>An avatar in some pose, and a way to draw the true person in the same one through any camera.</summary>
internal sealed record TrainingView(PosedFrame Frame, Func<Camera, Picture> Truth);

/// <summary>One person's training pairs, as bytes: [height, width, channels] each.</summary>
/// <param name="Pose">The photo's joints as its camera sees them, which the appearance latent must not give away.</param>
internal sealed record RendererExample(
    RendererExample.Planes Appearance, float[] Pose, (RendererExample.Planes Buffer, RendererExample.Planes Pictures)[] Views)
{
    /// <summary>The raster and the truth have this many pixels along a cell's side.</summary>
    public const int PixelsPerCell = 2;

    /// <summary>A feature of 1 is stored as this much above 128.</summary>
    public const float FeatureScale = 50;

    public static RendererExample Of(Avatar avatar, IEnumerable<TrainingView> views)
    {
        var lighting = new PersonLighting(avatar);
        var features = new VertexFeatures(avatar, lighting);
        var renderer = new FrameRenderer(avatar) { Light = lighting.Photo.Key };
        var joints = avatar.Rig.Skeleton.ForwardKinematics(avatar.PhotoPose)
            .Select(joint => joint.Position - avatar.PhotoPose.Root);
        return new(
            Planes.Of(features.Appearance),
            [.. joints.SelectMany(joint => new[] { joint.X * renderer.Light.Side, joint.Y })],
            [.. views.Select(Draw)]);

        (Planes Buffer, Planes Pictures) Draw(TrainingView view)
        {
            var lit = features.In(lighting.Of(view.Frame, renderer.Light));
            var buffer = GBuffer.Draw(view.Frame, avatar.Surface.Triangles, lit, VertexFeatures.CellMetres);
            var camera = buffer.Camera.Scaled(PixelsPerCell);
            var both = renderer.Person(view.Frame with { Camera = camera }).Pixels
                .Zip(view.Truth(camera).Pixels, (ours, truth) => new[] { ours, truth }).SelectMany(pair => pair);
            return (Planes.Of(buffer), new Planes(camera.Width, camera.Height, [.. MemoryMarshal.AsBytes<Rgba32>([.. both])]));
        }
    }

    public static RendererExample Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        Planes Next() => new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<byte>());
        return new(
            Next(), reader.ReadArray<float>(), [.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => (Next(), Next()))]);
    }

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        var writer = new BinaryWriter(stream);
        void Write(Planes planes)
        {
            writer.Write(planes.Width);
            writer.Write(planes.Height);
            writer.WriteArray<byte>(planes.Values);
        }

        Write(Appearance);
        writer.WriteArray<float>(Pose);
        writer.Write(Views.Length);
        foreach (var (buffer, pictures) in Views)
        {
            Write(buffer);
            Write(pictures);
        }

        return stream.ToArray();
    }

    internal sealed record Planes(int Width, int Height, byte[] Values)
    {
        public static Planes Of(GBuffer buffer) =>
            new(
                buffer.Cells.Width,
                buffer.Cells.Height,
                Array.ConvertAll(MemoryMarshal.Cast<FeatureVector, float>(buffer.Cells.Cells).ToArray(), value =>
                    (byte)Math.Clamp(128.5f + FeatureScale * value, 0, 255)));

        /// <returns>[height, width, channels], with <paramref name="blank"/> beyond the planes.</returns>
        public Tensor Cut(int left, int top, int width, int height, byte blank) => nn.functional.pad(
            tensor(Values, [Height, Width, Values.Length / (Width * Height)]),
            [0, 0, -left, left + width - Width, -top, top + height - Height], value: blank);
    }
}
