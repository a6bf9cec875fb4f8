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
    /// <summary>The highest <see cref="Looseness"/> at which cloth follows the body. Looser cloth swings.</summary>
    public const float SwingThreshold = 0.5f;

    private const string FormatName = "avatar";
    private const int FormatVersion = 4;

    /// <summary>Null in an avatar of version 1.</summary>
    public Cutout? Cutout { get; init; }

    /// <summary>How far the photo was turned, clockwise, to stand the person upright.</summary>
    public int PhotoQuarterTurns { get; init; }

    /// <summary>The height in the bind pose below which the photo showed nothing; 0 for a whole body.</summary>
    public float SeenFrom { get; init; }

    /// <summary>For each vertex: 0 for skin and what clings to it, up to 1 for cloth or hair that hangs free.</summary>
    public float[] Looseness { get; init; } = new float[Rig.Vertices.Length];

    /// <summary>
    /// Each vertex's residual offset: from where skinning puts it in <see cref="PhotoPose"/> to where the photo shows it, since
    /// cloth and hair hung in their own way at that instant. The offsets make the first frame match the photo, and then fade.
    /// </summary>
    public Vector3[] ResidualOffsets { get; init; } = new Vector3[Rig.Vertices.Length];

    /// <summary>The mesh in the photo's pose, with its residual offsets.</summary>
    public Vector3[] AsPhotographed() => [.. Rig.Skin(PhotoPose).Zip(ResidualOffsets, Vector3.Add)];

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
        writer.WriteSentences(Warnings);
        writer.Write(SeenFrom);
        writer.WriteArray<float>(Looseness);
        writer.WriteArray<Vector3>(ResidualOffsets);
        writer.WriteArray<Half>(Rig.Correctives?.BlendShapes);
        writer.Write(Cutout is not null);
        Cutout?.Write(writer);
        writer.Write(PhotoQuarterTurns);
        writer.WriteArray<Rgba32>(Surface.PhotoTexture?.Pixels);
        writer.Write(Surface.TranslucentTriangles);
        writer.WriteValue(Surface.ColourCast);
    }

    public static Avatar Read(BinaryReader reader)
    {
        var version = reader.ReadHeader(FormatName, FormatVersion);
        var avatar = new Avatar(
            new(new(reader.ReadArray<Vector3>()), ReadPose(reader), reader.ReadArray<Vector3>(), reader.ReadArray<SkinWeights>()),
            new(reader.ReadArray<int>(), reader.ReadArray<Vector2>(),
                new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadArray<Rgba32>())),
            reader.ReadArray<float>(),
            ReadPose(reader),
            reader.ReadValue<Camera>(),
            reader.ReadSentences());
        avatar = version == 1 ? avatar : avatar with
        {
            SeenFrom = reader.ReadSingle(),
            Looseness = reader.ReadArray<float>(),
            ResidualOffsets = reader.ReadArray<Vector3>(),
            Rig = avatar.Rig with { Correctives = reader.ReadArray<Half>() is [_, ..] moves ? new(moves) : null },
            Cutout = reader.ReadBoolean() ? Cutout.Read(reader) : null,
            PhotoQuarterTurns = version == 2 ? 0 : reader.ReadInt32(),
        };
        avatar = version < 4 ? avatar : avatar with
        {
            Surface = avatar.Surface with
            {
                PhotoTexture = reader.ReadArray<Rgba32>() is [_, ..] photoPixels
                    ? avatar.Surface.Texture with { Pixels = photoPixels }
                    : null,
                TranslucentTriangles = reader.ReadInt32(),
                ColourCast = reader.ReadValue<Vector3>(),
            },
        };
        return avatar.IsConsistent() ? avatar : throw new InvalidDataException("The avatar is damaged.");
    }

    private bool IsConsistent()
    {
        var (count, texture) = (Rig.Vertices.Length, Surface.Texture);
        return ((int[])[Rig.Skeleton.Rest.Length, Rig.BindPose.Rotations.Length, PhotoPose.Rotations.Length])
                .All(joints => joints == Joint.Count)
            && ((int[])[Rig.Weights.Length, Looseness.Length, ResidualOffsets.Length]).All(vertices => vertices == count)
            && Array.TrueForAll(Rig.Weights, skin => Enumerable.Range(0, SkinWeights.Slots).Max(skin.JointAt) < Joint.Count)
            && Surface.Triangles.Length % 3 == 0 && Array.TrueForAll(Surface.Triangles, vertex => (uint)vertex < count)
            && texture.Width > 0 && (long)texture.Width * texture.Height == texture.Pixels.Length
            && (Surface.PhotoTexture ?? texture).Pixels.Length == texture.Pixels.Length
            && (uint)Surface.TranslucentTriangles <= Surface.Triangles.Length / 3 && PhotoQuarterTurns is >= 0 and < 4;
    }

    private static void WritePose(BinaryWriter writer, Pose pose)
    {
        writer.WriteValue(pose.Root);
        writer.WriteArray<Quaternion>(pose.Rotations);
    }

    private static Pose ReadPose(BinaryReader reader) => new(reader.ReadValue<Vector3>(), reader.ReadArray<Quaternion>());
}
