using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using Reenact.Motion;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>Classifies the action in a clip. It learns only from captured motion, as it was captured.</summary>
internal sealed class ActionClassifier : nn.Module
{
    /// <summary>In keyframes. The running clips in the corpus last little longer.</summary>
    public const int WindowLength = 16;

    private const int Width = 128, FeatureSize = 48, Steps = 2500, WindowStride = 4;

    // Data augmentation: people differ in how they hold themselves and in how large they move.
    private const float PostureNoise = 0.2f, ArmNoise = 0.55f, SizeNoise = 0.3f;

    private static readonly float[] Tempos = [0.85f, 1, 1.15f, 1.35f];

    private static readonly long[] SeenJoints =
    [
        Joint.Spine3, Joint.Head,
        .. Leg.Both.SelectMany(leg => new[] { leg.Knee, leg.Ankle }),
        .. Arm.Both.SelectMany(arm => new[] { arm.Elbow, arm.Wrist }),
    ];

    [ComponentName(Name = "eachKey")] private readonly ResidualMlp _keyframeEncoder;
    [ComponentName(Name = "whole")] private readonly ResidualMlp _windowEncoder;
    [ComponentName(Name = "verdict")] private readonly TorchSharp.Modules.Linear _head;

    private ActionClassifier(IReadOnlyList<string> actions) : base(nameof(ActionClassifier))
    {
        Actions = actions;
        _keyframeEncoder = new(2 * (3 * SeenJoints.Length + KeyframeFeatures.RootCount), Width, 0, Width);
        (_windowEncoder, _head) = (new(2 * Width, Width, 0, FeatureSize), nn.Linear(FeatureSize, actions.Count));
        RegisterComponents();
    }

    public IReadOnlyList<string> Actions { get; }

    /// <summary>
    /// The labelled clips of some actions. The shipped exemplars count too, unless their pose is mostly edited.
    /// </summary>
    public static List<(string Action, Pose[] Frames)> RealClips(
        MotionCorpus corpus, ActionCatalogue catalogue, params DataSplit[] splits)
    {
        // `dance` is made of these styles.
        static string Named(string label) => label is "twist" or "charleston" ? "dance" : label;
        var exemplars = corpus.IsReference && splits.Contains(DataSplit.Train) ? Exemplar.Chosen() : [];
        var spans = splits.SelectMany(corpus.Spans).Select(span => span with { Action = Named(span.Action) })
            .Concat(exemplars
                .Where(exemplar => exemplar.Edit is ExemplarEdit.None or ExemplarEdit.Raised)
                .Where(exemplar => splits.Contains(corpus.SplitOf(exemplar.Clip)))
                .Select(exemplar => new LabelledSpan(exemplar.Action, exemplar.Clip, exemplar.Frames)));
        return [.. spans.Where(span => catalogue.Find(span.Action) is not null)
            .Select(span => (span.Action, corpus.Cut(span)))];
    }

    public static ActionClassifier Train(List<(string Action, Pose[] Frames)> clips, CancellationToken cancel)
    {
        if (clips.Count == 0)
        {
            throw new BadInputException(
                ErrorCodes.InvalidMotion,
                "The corpus labels none of the catalogue's actions; name the weights that were trained on it with --weights.");
        }

        using var scope = NewDisposeScope();
        var actions = clips.Select(clip => clip.Action).Distinct().Order(StringComparer.Ordinal).ToList();
        var (keyframes, starts, labels, shares) = (new List<Tensor>(), new List<long>(), new List<long>(), new List<float>());
        var row = 0L;
        foreach (var (action, frames) in clips)
        {
            var share = 1f / clips.Count(other => other.Action == action);
            foreach (var tempo in Tempos)
            {
                Pose[] retimed =
                    [.. Enumerable.Range(0, (int)(frames.Length / tempo)).Select(frame => frames[(int)(frame * tempo)])];
                foreach (var seen in new[] { retimed, Array.ConvertAll(retimed, Poses.Mirrored) }.Select(Inputs))
                {
                    var count = (int)seen.shape[0] - WindowLength + 1;
                    starts.AddRange(Enumerable.Range(0, count).Select(start => row + start));
                    labels.AddRange(Enumerable.Repeat((long)actions.IndexOf(action), count));
                    shares.AddRange(Enumerable.Repeat(share / count, count));
                    keyframes.Add(seen);
                    row += seen.shape[0];
                }
            }
        }

        var (all, firsts, targets) = (cat(keyframes), tensor(starts.ToArray()), tensor(labels.ToArray()));
        var cumulativeShares = tensor(shares.ToArray(), ScalarType.Float64).cumsum(0) / shares.Sum(share => (double)share);
        // The arms come last, and differ most.
        var spread = full([all.shape[1]], PostureNoise);
        spread.narrow(0, all.shape[1] - 12, 12).fill_(ArmNoise);
        return ProbeTraining.Fit(new ActionClassifier(actions).DetachFromScope(), Steps, (network, random) =>
        {
            var chances = rand([ProbeTraining.BatchSize], ScalarType.Float64, generator: random);
            var drawn = searchsorted(cumulativeShares, chances).clamp_max(starts.Count - 1);
            var windows = all[firsts[drawn].unsqueeze(1) + arange(WindowLength)];
            var mean = windows.mean([1], keepdim: true);
            long[] noiseShape = [ProbeTraining.BatchSize, 1, windows.shape[2]];
            var shifts = randn(noiseShape, generator: random) * spread;
            var sizes = (randn(noiseShape, generator: random) * SizeNoise).exp();
            windows = mean + shifts + (windows - mean) * sizes;
            var logits = network._head.call(network.Features(windows));
            return nn.functional.cross_entropy(logits, targets[drawn].to(logits.device));
        }, cancel);
    }

    /// <param name="keyframes">[..., keyframes, features] of <see cref="KeyframeFeatures"/>.</param>
    /// <returns>The root's movement, and the main joints as the body faces. Collars, fingers and gaze are left out.</returns>
    public static Tensor Inputs(Tensor keyframes)
    {
        keyframes = keyframes.cpu();
        var heading = keyframes.narrow(-1, KeyframeFeatures.HeadingAt, 1);
        var rest = keyframes.narrow(-1, 1, KeyframeFeatures.Count - 1);
        var joints = KeyframeFeatures.Joints(cat([zeros_like(heading), rest], -1)).index_select(-2, tensor(SeenJoints) - 1);
        var turning = heading.diff(dim: -2, prepend: heading.narrow(-2, 0, 1));
        var root = rest.narrow(-1, 0, KeyframeFeatures.RootCount - 1) - tensor(new[] { 0, 0, 7f });
        return cat([turning, root, joints.flatten(-2) * 4], -1);
    }

    /// <returns>[windows, keyframes, inputs]</returns>
    public static Tensor WindowsOf(Pose[] clip) => Inputs(clip).unfold(0, WindowLength, WindowStride).transpose(1, 2);

    /// <returns>[windows, features]: the layer before the classification head, in which FID and diversity are measured.</returns>
    public Tensor Features(Tensor windows)
    {
        windows = windows.to(_head.weight.device);
        var velocities = (windows.diff(dim: 1) * 6).asinh();
        var keyframes = _keyframeEncoder.call(cat([windows.narrow(1, 1, WindowLength - 1), velocities], 2));
        return _windowEncoder.call(cat([keyframes.mean([1]), keyframes.amax([1])], 1));
    }

    public string Classify(Pose[] clip)
    {
        using var scope = NewDisposeScope();
        return Actions[(int)_head.call(Features(WindowsOf(clip))).softmax(1).mean([0]).argmax().item<long>()];
    }

    /// <summary>A clip that is shorter than a window holds its last pose.</summary>
    private static Tensor Inputs(Pose[] clip) => WrappedTensorDisposeScope(() => Inputs(KeyframeFeatures.Encode(
        clip.HeldTo(Math.Max(clip.Length, WindowLength * KeyframeFeatures.FramesPerKeyframe)))));
}
