using Reenact.Body;
using Reenact.Graphics;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>An endless performance of one action: windows from the model, each faded into the next.</summary>
internal sealed class WindowChain(ActionModel model, ActionEntry action, int seed, Device device)
{
    // The fade also hides both ends of a window, where a truncated DCT is least exact.
    private const int OverlapFrames = 12, StrideFrames = WindowAutoencoder.WindowFrames - OverlapFrames;

    // A few samples cost no more than one, and the one that joins best is never an outlier between two ways of moving.
    private const int Candidates = 6;

    private readonly Random _random = new(seed);
    private readonly int _actionIndex = model.Actions.ToList().FindIndex(known => known.Name == action.Name);

    /// <summary>Poses on the spot, with their speed of travel in metres a second.</summary>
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
    /// Of two samples, keeps the one whose latent changes least when it is decoded and encoded again: real motion survives
    /// that, and an outlier does not. This favours gentle exemplars, so an action with a start, whose few openings give few
    /// outliers, gets one sample.
    /// </summary>
    private float[] Opening()
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var latents = model.Prior.Sample(Noise(action.HasStart ? 1 : 2), _actionIndex, null);
        var windows = model.Autoencoder.Decode(latents);
        return Best(windows, model.Autoencoder.Encode(model.Autoencoder.Project(windows)) - latents);
    }

    private float[] Continuation(float[] tail)
    {
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        var overlap = tensor(tail, device: device).view(OverlapFrames, PoseFeatures.Count);
        var history = overlap.index_select(0, tensor(FlowMatchingPrior.HistoryFrames, device: device));
        var windows = model.Autoencoder.Decode(model.Prior.Sample(Noise(Candidates), _actionIndex, history));
        return Best(windows, windows.narrow(1, 0, OverlapFrames) - overlap);
    }

    private static float[] Best(Tensor windows, Tensor errors) =>
        windows[errors.flatten(1).norm(1).argmin().item<long>()].cpu().contiguous().data<float>().ToArray();

    /// <summary>From our own generator, so that jobs on other threads cannot disturb a seed.</summary>
    private Tensor Noise(int rows)
    {
        var values = new float[rows * WindowAutoencoder.LatentSize];
        for (var at = 0; at < values.Length; at++)
            values[at] = BoxMuller.StandardNormal(_random);
        return tensor(values, device: device).view(rows, -1);
    }
}
