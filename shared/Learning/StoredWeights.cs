using Reenact.Contracts;
using static TorchSharp.torch;

namespace Reenact.Learning;

/// <summary>A module's tensors by name, in half precision: the form in which weights ship.</summary>
internal static class StoredWeights
{
    public static void WriteWeights(this BinaryWriter writer, nn.Module module)
    {
        using var scope = NewDisposeScope();
        foreach (var (name, values) in InOrder(module))
        {
            writer.Write(name);
            writer.WriteArray<byte>(values.detach().cpu().to(ScalarType.Float16).contiguous().bytes);
        }
    }

    public static void ReadWeights(this BinaryReader reader, nn.Module module)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        foreach (var (name, values) in InOrder(module))
        {
            var (storedName, bytes) = (reader.ReadString(), reader.ReadArray<byte>());
            var stored = empty(values.shape, ScalarType.Float16);
            if (storedName != name || bytes.Length != stored.bytes.Length)
                throw new InvalidDataException($"The stored weights do not fit the model at {name}.");
            stored.bytes = bytes;
            values.copy_(stored);
        }
    }

    private static IEnumerable<KeyValuePair<string, Tensor>> InOrder(nn.Module module) =>
        module.state_dict().OrderBy(entry => entry.Key, StringComparer.Ordinal);
}
