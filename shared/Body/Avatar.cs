using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Body;

/// <summary>A person, reconstructed from one photo.</summary>
/// <param name="Rig">The clothed mesh. In the bind pose its soles are on the floor.</param>
/// <param name="Shape">The body model's coefficients under the clothes.</param>
/// <param name="PhotoPose">How they stand in the photo: above the origin, with their lowest point on the floor.</param>
/// <param name="PhotoCamera">Sees <paramref name="PhotoPose"/> as the whole upright photo does, from the +Z side.</param>
/// <param name="Warnings">Sentences for the user about what had to be guessed.</param>
internal sealed record Avatar(
    Rig Rig, Surface Surface, float[] Shape, Pose PhotoPose, Camera PhotoCamera, IReadOnlyList<string> Warnings)
{
    private const string FormatName = "avatar";
    private const int FormatVersion = 1;

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteArray<Vector3>(Rig.Skeleton.Rest);
        WritePose(writer, Rig.BindPose);
        writer.WriteArray<Vector3>(Rig.Vertices);
        writer.WriteArray<SkinWeights>(Rig.Weights);
        writer.WriteArray<int>(Surface.Triangles);
        writer.WriteArray<Vector2>(Surface.TexCoords);
        writer.Write(Surface.Texture.Width);
        writer.Write(Surface.Texture.Height);
        writer.WriteArray<Rgba32>(Surface.Texture.Pixels);
        writer.WriteArray<float>(Shape);
        WritePose(writer, PhotoPose);
        writer.WriteValue(PhotoCamera);
        writer.Write(Warnings.Count);
        foreach (var warning in Warnings)
            writer.Write(warning);
    }

    public static Avatar Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        return new(
            new(new(reader.ReadArray<Vector3>()), ReadPose(reader), reader.ReadArray<Vector3>(), reader.ReadArray<SkinWeights>()),
            new(reader.ReadArray<int>(), reader.ReadArray<Vector2>(),
                new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<Rgba32>())),
            reader.ReadArray<float>(),
            ReadPose(reader),
            reader.ReadValue<Camera>(),
            [.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => reader.ReadString())]);
    }

    private static void WritePose(BinaryWriter writer, Pose pose)
    {
        writer.WriteValue(pose.Root);
        writer.WriteArray<Quaternion>(pose.Rotations);
    }

    private static Pose ReadPose(BinaryReader reader) => new(reader.ReadValue<Vector3>(), reader.ReadArray<Quaternion>());
}
