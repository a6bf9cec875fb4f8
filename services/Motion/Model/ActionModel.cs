using System.Text.Json;
using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>One weights file: an autoencoder, a prior over its latents, and the actions that they were trained on.</summary>
internal sealed class ActionModel(IReadOnlyList<ActionEntry> actions) : IDisposable
{
    private const string FormatName = "motion-model";
    private const int FormatVersion = 2;

    public IReadOnlyList<ActionEntry> Actions { get; } = actions;

    public WindowAutoencoder Autoencoder { get; } = new();

    public FlowMatchingPrior Prior { get; } = new(actions.Count);

    /// <summary>Reads no further than the actions, and needs no libtorch.</summary>
    public static IReadOnlyList<ActionEntry> ReadActions(BinaryReader reader)
    {
        var version = reader.ReadHeader(FormatName, FormatVersion);
        try
        {
            // Version 1 has only names, and only those of shipped actions.
            return Array.ConvertAll(reader.ReadSentences(), text =>
                (version == 1 ? ActionCatalogue.Shipped.Find(text) : JsonSerializer.Deserialize<ActionEntry>(text))
                    ?? throw new JsonException());
        }
        catch (JsonException)
        {
            throw new InvalidDataException("The model's list of actions is damaged.");
        }
    }

    public static ActionModel Read(BinaryReader reader)
    {
        var model = new ActionModel(ReadActions(reader));
        reader.ReadWeights(model.Autoencoder);
        reader.ReadWeights(model.Prior);
        return model;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.WriteSentences([.. Actions.Select(action => JsonSerializer.Serialize(action))]);
        writer.WriteWeights(Autoencoder);
        writer.WriteWeights(Prior);
    }

    public void Initialise(Generator random)
    {
        foreach (var network in Autoencoder.children().Concat(Prior.children()).OfType<ResidualMlp>())
            network.Initialise(random);
    }

    public void MoveTo(Device device)
    {
        Autoencoder.to(device).DetachFromScope();
        Prior.to(device).DetachFromScope();
    }

    public void Dispose()
    {
        Autoencoder.Dispose();
        Prior.Dispose();
    }
}
