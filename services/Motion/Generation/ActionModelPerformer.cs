using System.Collections.Concurrent;
using Reenact.Learning;

namespace Reenact.Motion;

/// <summary>Performs the catalogue's actions with the action models, each of which it loads on first use. Thread-safe.</summary>
internal sealed class ActionModelPerformer
{
    private readonly ConcurrentDictionary<string, Lazy<ActionModel>> _models = [];

    /// <summary>Endless, facing +Z or travelling along it.</summary>
    public IEnumerable<UnplacedFrame> Perform(ActionEntry action, int seed, CancellationToken cancel) =>
        new WindowChain(_models.GetOrAdd(action.Pack, name => new(() => Load(name))).Value, action, seed, TorchRuntime.Start())
            .Frames(cancel)
            .Select(frame => new UnplacedFrame(frame.Pose, action.Travels ? Vector3.UnitZ * frame.Speed : Vector3.Zero));

    private static ActionModel Load(string name)
    {
        var device = TorchRuntime.Start();
        using var reader = ActionCatalogue.Open(name);
        var model = ActionModel.Read(reader);
        model.MoveTo(device);
        return model;
    }
}
