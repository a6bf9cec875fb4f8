using System.IO.Compression;
using System.Security.Cryptography;
using Reenact.Contracts;
using Reenact.Graphics;
using SixLabors.ImageSharp;

namespace Reenact.Body;

/// <summary>A person who is kept for later jobs. Its file stands wherever a photo can.</summary>
/// <param name="Photo">The file that the avatar was made from, which is the background of some jobs.</param>
/// <param name="Corrections">The options that it was made with, by their names in <see cref="Fields"/>.</param>
internal sealed record SavedAvatar(Avatar Avatar, byte[] Photo, IReadOnlyDictionary<string, string> Corrections)
{
    public const string Extension = ".avatar";

    private const string FormatName = "saved-avatar";
    private const int FormatVersion = 1;

    // A larger photo is saved again as a JPEG, so that the whole stays within a photo's limit.
    private const int MostPhotoBytes = 20 << 20, PhotoQuality = 95;

    // Several times the largest avatar, so that a small file cannot unpack into all of a worker's memory.
    private const int MostUnpackedBytes = 200 << 20;

    // Nothing in a real avatar comes near these.
    private const float FurthestMetres = 20, WidestPixels = 1 << 20;

    /// <summary>The options of a job that shape its avatar.</summary>
    public static IReadOnlyList<string> Fields { get; } = ["person", "garment", "hair", "facing", JobFields.Back, JobFields.Mask];

    /// <param name="option">The text of the option with this name, or null. Files are not kept.</param>
    public static SavedAvatar Of(Avatar avatar, byte[] photo, Func<string, string?> option) => new(
        avatar, photo,
        Fields.Except([JobFields.Back, JobFields.Mask]).Where(name => option(name) is not null)
            .ToDictionary(name => name, name => option(name)!));

    /// <summary>What a photo is known by, whichever job or check it came with.</summary>
    public static string HashOf(byte[] photo) => Convert.ToHexStringLower(SHA256.HashData(photo));

    public static bool IsOne(byte[] file) => new BinaryReader(new MemoryStream(file)).HasHeader(FormatName);

    /// <summary>The photo in a saved avatar, or the file itself if it is none.</summary>
    public static byte[] PhotoIn(byte[] file, string name) =>
        IsOne(file) ? Open(file, name, reader => reader.ReadArray<byte>()) : file;

    /// <param name="name">What errors call the file.</param>
    public static SavedAvatar Read(byte[] file, string name) => Open(file, name, reader =>
    {
        var (photo, corrections) = (reader.ReadArray<byte>(), reader.ReadSentences().Zip(reader.ReadSentences()).ToArray());
        var size = reader.ReadInt32();
        var unpacked = size is > 0 and <= MostUnpackedBytes ? new byte[size] : throw new InvalidDataException("It is too large.");
        using (var packed = new DeflateStream(reader.BaseStream, CompressionMode.Decompress, leaveOpen: true))
            packed.ReadExactly(unpacked);
        var avatar = Avatar.Read(new(new MemoryStream(unpacked)));
        return IsValid(avatar)
            ? new SavedAvatar(avatar, photo, corrections.DistinctBy(pair => pair.First).ToDictionary())
            : throw new InvalidDataException("Its mesh is damaged.");
    });

    /// <summary>Refuses options that would shape an avatar, since a saved one is finished.</summary>
    public static void RefuseCorrections(Func<string, bool> isGiven, string name)
    {
        if (Fields.FirstOrDefault(isGiven) is { } field)
            throw BadInputException.InvalidOption(
                $"{name} is a finished avatar, so --{field} cannot change it; leave that out, or make another from the photo.");
    }

    public byte[] ToBytes(CompressionLevel compression = CompressionLevel.Optimal)
    {
        using var avatar = new BinaryWriter(new MemoryStream());
        Avatar.Write(avatar);
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        writer.WriteArray<byte>(Photo.Length > MostPhotoBytes ? Shrunk(Photo) : Photo);
        writer.WriteSentences([.. Corrections.Keys]);
        writer.WriteSentences([.. Corrections.Values]);
        writer.Write((int)avatar.BaseStream.Length);
        using (var packed = new DeflateStream(content, compression, leaveOpen: true))
            ((MemoryStream)avatar.BaseStream).WriteTo(packed);

        using var file = new BinaryWriter(new MemoryStream());
        file.WriteHeader(FormatName, FormatVersion);
        file.Write(SHA256.HashData(content.GetBuffer().AsSpan(0, (int)content.Length)));
        content.WriteTo(file.BaseStream);
        return ((MemoryStream)file.BaseStream).ToArray();
    }

    private static T Open<T>(byte[] file, string name, Func<BinaryReader, T> read)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(file));
            reader.ReadHeader(FormatName, FormatVersion);
            var hash = reader.ReadBytes(SHA256.HashSizeInBytes);
            return SHA256.HashData(file.AsSpan((int)reader.BaseStream.Position)).AsSpan().SequenceEqual(hash)
                ? read(reader)
                : throw new InvalidDataException("It is cut off or damaged.");
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            var cause = fault is EndOfStreamException ? "It is cut off or damaged." : fault.Message;
            throw new BadInputException(
                ErrorCodes.InvalidAvatar,
                $"The saved avatar {name} cannot be opened. {cause} Copy it again, or make it again from the photo.");
        }
    }

    /// <summary>Checks what an avatar from the store can be trusted to be, but one from a user's file cannot.</summary>
    private static bool IsValid(Avatar avatar) =>
        avatar.Surface.Triangles.Length > 0 && avatar.Surface.TexCoords.Length == avatar.Surface.Triangles.Length
        && avatar.Rig.Vertices.Concat(avatar.Rig.Skeleton.Rest).Concat(avatar.AsPhotographed())
            .All(point => point.Length() < FurthestMetres)
        && Array.TrueForAll(avatar.Surface.TexCoords, texCoord => float.IsFinite(texCoord.LengthSquared()))
        && avatar.PhotoCamera is { FocalPixels: > 0, Width: > 0 and < (int)WidestPixels, Height: > 0 and < (int)WidestPixels };

    private static byte[] Shrunk(byte[] photo)
    {
        using var image = PhotoReader.Read(photo, "The photo", Limits.OutputSidePixels).Picture.AsImage();
        using var file = new MemoryStream();
        image.SaveAsJpeg(file, new() { Quality = PhotoQuality });
        return file.ToArray();
    }
}
