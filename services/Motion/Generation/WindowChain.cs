using Reenact.Body;
using Reenact.Graphics;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>An endless performance of one action: windows from the model, each faded into the next.</summary>
internal sealed class WindowChain(ActionModel model, ActionEntry action, int seed, Device device)
{
    // The fade also hides both ends of a window, where a cut-off cosine series is least exact.
    private const int OverlapFrames = 12, StrideFrames = WindowAutoencoder.WindowFrames - OverlapFrames;

    // A few draws cost no more than one, and the one that joins best is never a stray between two ways of moving.
    private const int Candidates = 6;

    private readonly Random _random = new(seed);
    private readonly int _actionIndex = model.Actions.ToList().FindIndex(known => known.Name == action.Name);

    /// <summary>Poses on the stage, with their speed of travel in metres a second.</summary>
    public IEnumerable<(Pose Pose, float Speed)> Frames(CancellationToken cancel)
    {
        float[]? tail = null;
        for (var index = 0; ; index++)
        {
            cancel.ThrowIfCancellationRequested();
            var changesMove = action.WindowsPerMove > 0 && index % action.WindowsPerMove == 0;
            var window = tail is null || changesMove ? Opening() : Continuation(tail);
            for (var at = 0; at < tail?.Length; at++)
                window[at] = float.Lerp(tail[at], window[at], Easing.SmoothStep(0, OverlapFrames - 1, at / PoseFeatures.Count));
            for (var frame = 0; frame < StrideFrames; frame++)
                yield return PoseFeatures.Decode(window.AsSpan(frame * PoseFeatures.Count));
            tail = window[(StrideFrames * PoseFeatures.Count)..];
        }
    }

    /// <summary>
    /// Of two draws, the one that survives coding best: real motion does, and a stray does not. That favours gentle takes, so an
    /// action with a start, which has few openings to stray from, gets one draw.
    /// </summary>
    private float[] Opening()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var codes = model.Prior.Sample(Noise(action.HasStart ? 1 : 2), _actionIndex, null);
        var windows = model.Coder.Perform(codes);
        return Best(windows, model.Coder.Encode(model.Coder.Summarise(windows)) - codes);
    }

    private float[] Continuation(float[] tail)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var overlap = tensor(tail, device: device).view(OverlapFrames, PoseFeatures.Count);
        var history = overlap.index_select(0, tensor(FlowMatchingPrior.HistoryFrames, device: device));
        var windows = model.Coder.Perform(model.Prior.Sample(Noise(Candidates), _actionIndex, history));
        return Best(windows, windows.narrow(1, 0, OverlapFrames) - overlap);
    }

    private static float[] Best(Tensor windows, Tensor misses) =>
        windows[misses.flatten(1).norm(1).argmin().item<long>()].cpu().contiguous().data<float>().ToArray();

    /// <summary>From our own generator (by Box and Muller), so that jobs on other threads cannot disturb a seed.</summary>
    private Tensor Noise(int rows)
    {
        var values = new float[rows * WindowAutoencoder.CodeSize];
        for (var at = 0; at < values.Length; at++)
            values[at] = (float)(Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble()));
        return tensor(values, device: device).view(rows, -1);
    }
}
