using System.Security.Cryptography;
using Reenact.Contracts;

namespace Reenact.Body;

/// <summary>A user's own SMPL file, which a body model was made from.</summary>
/// <param name="Pelvis">The template's pelvis in the file's own space, then the same with each shape direction added.</param>
internal sealed record SmplFile(string Name, string Sha256, Vector3[] Pelvis)
{
    public const string Setting = "REENACT_SMPL";

    // Room for the largest relative, SMPL-X as a pickle, so that it can be refused by name.
    private const int MostMegabytes = 600;

    /// <exception cref="BadInputException">The file is missing, unreadable, damaged, or not SMPL.</exception>
    public static BodyModel Load(string path)
    {
        var builtIn = BodyModel.BuiltIn;
        try
        {
            var bytes = ReadWhole(path);
            var smpl = SmplArrays.Read(bytes);
            var file = new SmplFile(
                Path.GetFileName(path),
                Convert.ToHexStringLower(SHA256.HashData(bytes)),
                Array.ConvertAll(smpl.Joints, joints => joints[Joint.Pelvis]));
            return SmplBody.From(smpl, builtIn) with { Source = file };
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            var cause = fault is InvalidDataException ? fault.Message : "cannot be read";
            throw new BadInputException(
                ErrorCodes.InvalidSetting,
                $"{Setting} names {path.OnOneLine()}, which {cause}; set it to an SMPL model's .pkl or .npz file, or unset it.");
        }
    }

    public Vector3 PelvisOf(float[] shape) =>
        shape.Select((amount, index) => (Pelvis[index + 1] - Pelvis[0]) * amount).Aggregate(Pelvis[0], Vector3.Add);

    private static byte[] ReadWhole(string path)
    {
        if (!File.Exists(path))
            throw new InvalidDataException(Directory.Exists(path) ? "is a folder" : "does not exist");
        // Pipes and devices have no length either, and opening one could wait for ever.
        return new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length switch
        {
            0 => throw new InvalidDataException("is empty"),
            > (long)MostMegabytes << 20 => throw new InvalidDataException($"is larger than {MostMegabytes} MB"),
            _ => File.ReadAllBytes(path),
        };
    }
}
