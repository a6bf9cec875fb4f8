using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>The two networks, and the names of the actions that they were trained on.</summary>
internal sealed class MotionModel(IReadOnlyList<string> actions) : IDisposable
{
    private const string FormatName = "motion-model";
    private const int FormatVersion = 1;

    public IReadOnlyList<string> Actions { get; } = actions;

    public BehaviourCoder Coder { get; } = new();

    public BehaviourPrior Prior { get; } = new(actions.Count);

    public static MotionModel Read(BinaryReader reader)
    {
        reader.ReadHeader(FormatName, FormatVersion);
        var model = new MotionModel([.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => reader.ReadString())]);
        reader.ReadWeights(model.Coder);
        reader.ReadWeights(model.Prior);
        return model;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteHeader(FormatName, FormatVersion);
        writer.Write(Actions.Count);
        foreach (var action in Actions)
            writer.Write(action);
        writer.WriteWeights(Coder);
        writer.WriteWeights(Prior);
    }

    public void Initialise(Generator random)
    {
        foreach (var network in Coder.children().Concat(Prior.children()).OfType<Perceptron>())
            network.Initialise(random);
    }

    public void MoveTo(Device device)
    {
        Coder.to(device);
        Prior.to(device);
    }

    public void Dispose()
    {
        Coder.Dispose();
        Prior.Dispose();
    }
}
