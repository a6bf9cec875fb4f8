using System.Text.Json;
using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp;

namespace Reenact.Motion;

internal enum Preset { Cpu, Paper }

/// <summary>Makes the papers' models, and stores each with its sizes, so that a file loads by itself.</summary>
internal static class PaperWeights
{
    private const int FormatVersion = 1;

    /// <param name="steps">Of the main phase, in place of the preset's. The other phases keep their proportions.</param>
    public static PaperModel Create(MotionModelKind kind, Preset preset, int? steps = null)
    {
        var (behavior, belfusion, controllable) = preset == Preset.Cpu
            ? (BehaviorSizes.Cpu, BeLFusionSizes.Cpu, ControllableSizes.Cpu)
            : (BehaviorSizes.Paper, BeLFusionSizes.Paper, ControllableSizes.Paper);
        return kind switch
        {
            MotionModelKind.Behavior => new BehaviorModel(behavior with { Steps = steps ?? behavior.Steps }),
            MotionModelKind.Belfusion => new BeLFusionModel(belfusion with { Steps = steps ?? belfusion.Steps }),
            _ => new ControllableModel(controllable with { Steps = steps ?? controllable.Steps }),
        };
    }

    public static void Write(BinaryWriter writer, MotionModelKind kind, PaperModel model)
    {
        writer.WriteHeader($"{kind.Word()}-model", FormatVersion);
        writer.Write(JsonSerializer.Serialize(model.Sizes));
        writer.Write(model.Repertoire.Count);
        foreach (var exemplar in model.Repertoire)
        {
            writer.Write(exemplar.Action);
            writer.Write(exemplar.Keyframes);
            writer.Write(exemplar.Heading);
            writer.WriteArray<Half>(Array.ConvertAll(exemplar.Latents, value => (Half)value));
        }

        writer.WriteWeights(model);
    }

    public static PaperModel Read(BinaryReader reader, MotionModelKind kind)
    {
        var device = TorchRuntime.Start();
        reader.ReadHeader($"{kind.Word()}-model", FormatVersion);
        PaperModel model = kind switch
        {
            MotionModelKind.Behavior => new BehaviorModel(ReadSizes<BehaviorSizes>(reader)),
            MotionModelKind.Belfusion => new BeLFusionModel(ReadSizes<BeLFusionSizes>(reader)),
            _ => new ControllableModel(ReadSizes<ControllableSizes>(reader)),
        };
        model.Repertoire = ReadRepertoire(reader);
        reader.ReadWeights(model);
        return model.to(device).DetachFromScope();
    }

    /// <summary>Needs no libtorch.</summary>
    /// <returns>Null if the file is not a paper's model.</returns>
    public static (MotionModelKind Kind, EncodedExemplar[] Repertoire)? TryReadRepertoire(BinaryReader reader)
    {
        foreach (var kind in Enum.GetValues<MotionModelKind>().Where(kind => reader.HasHeader($"{kind.Word()}-model")))
        {
            reader.ReadHeader($"{kind.Word()}-model", FormatVersion);
            reader.ReadString();
            return (kind, ReadRepertoire(reader));
        }

        return null;
    }

    private static EncodedExemplar[] ReadRepertoire(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => new EncodedExemplar(
            reader.ReadString(), reader.ReadInt32(), reader.ReadSingle(),
            Array.ConvertAll(reader.ReadArray<Half>(), value => (float)value)))];

    private static T ReadSizes<T>(BinaryReader reader)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(reader.ReadString()) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InvalidDataException("The model's sizes are damaged.");
        }
    }
}
