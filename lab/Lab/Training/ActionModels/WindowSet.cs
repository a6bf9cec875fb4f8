using Reenact.Body;
using Reenact.Motion;
using static TorchSharp.torch;

namespace Reenact.Lab;

/// <summary>
/// Every window of every exemplar, mirrored and at several tempos. Its tensors belong to the caller's dispose scope.
/// </summary>
internal sealed class WindowSet
{
    private static readonly float[] Tempos = [0.93f, 1, 1.07f];

    // In metres a second. It bounds the weight of an action that hardly moves.
    private const float SlowestJointSpeed = 0.1f;

    // A clip may open at only this share of a loop's phases: those that start nearest to standing, are on the floor while the
    // lead-in takes hold, and are under way within a second.
    private const float OpeningShare = 0.25f;
    private const int GroundedFromFrame = 5, GroundedFrames = 12, UnderWayFrame = 27;

    // An action with a start opens in its first few frames.
    private const int StartFrames = 6;

    private readonly Tensor _frames;
    private readonly Tensor _starts;

    public WindowSet(
        IReadOnlyList<(int Action, MotionLoop Loop)> exemplars, IReadOnlyList<ActionEntry> entries, Device device)
    {
        var (features, firstRows, actions) = (new List<float>(), new List<long>(), new List<long>());
        var (shares, openingShares) = (new List<float>(), new List<float>());
        foreach (var (action, exemplar) in exemplars)
        {
            // A gentle action's errors are small beside a run's, and would be the last to be mended.
            var alike = exemplars.Where(other => other.Action == action).ToList();
            var speed = Math.Max(alike.Average(other => MotionMetrics.JointSpeed(other.Loop.Frames)), SlowestJointSpeed);
            var exemplarShare = 1 / (alike.Count * MathF.Sqrt(speed));
            foreach (var loop in Tempos.Select(exemplar.AtTempo).SelectMany(loop => new[] { loop, loop.Mirrored() }))
            {
                var length = loop.Frames.Length;
                var openings = entries[action].HasStart ? [.. Enumerable.Range(0, StartFrames)] : Openings(loop);
                for (var phase = 0; phase < length; phase++)
                {
                    firstRows.Add(features.Count / PoseFeatures.Count + phase);
                    actions.Add(action);
                    shares.Add(exemplarShare / length);
                    openingShares.Add(openings.Contains(phase) ? exemplarShare / openings.Count : 0);
                }

                for (var frame = 0; frame < length + WindowAutoencoder.WindowFrames; frame++)
                    features.AddRange(PoseFeatures.Encode(loop.Frames[frame % length], loop.Velocity.Z));
            }
        }

        _frames = tensor(features.ToArray(), device: device).view(-1, PoseFeatures.Count);
        _starts = tensor(firstRows.ToArray(), device: device);
        Actions = tensor(actions.ToArray(), device: device);
        Shares = tensor(shares.ToArray());
        OpeningShares = tensor(openingShares.ToArray());
    }

    public long Count => _starts.shape[0];

    /// <summary>[windows]: each window's action.</summary>
    public Tensor Actions { get; }

    /// <summary>[windows]: how often to draw each, whatever the number and length of its action's exemplars.</summary>
    public Tensor Shares { get; }

    /// <summary>[windows]: the same, among the windows that a clip may open with.</summary>
    public Tensor OpeningShares { get; }

    public Tensor Draw(Tensor shares, int count, Generator random) =>
        multinomial(shares, count, replacement: true, generator: random).to(_starts.device);

    /// <param name="windows">[batch] indices</param>
    /// <param name="offsets">[frames], counted from each window's start</param>
    /// <returns>[batch, frames, features]</returns>
    public Tensor Frames(Tensor windows, Tensor offsets)
    {
        var rows = _starts.index_select(0, windows).unsqueeze(1) + offsets.to(_starts.device);
        return _frames.index_select(0, rows.flatten()).view(windows.shape[0], -1, PoseFeatures.Count);
    }

    private static HashSet<int> Openings(MotionLoop loop)
    {
        var body = StandardBody.Skeleton;
        var length = loop.Frames.Length;
        float FromStanding(int frame) => Math.Abs(loop.Frames[frame % length].Root.Y - body.Rest[Joint.Pelvis].Y);
        float Cost(int phase) =>
            FromStanding(phase) - FromStanding(phase + UnderWayFrame) / 2 +
            Enumerable.Range(phase + GroundedFromFrame, GroundedFrames).Sum(frame => body.Clearance(loop.Frames[frame % length]));
        return [.. Enumerable.Range(0, length).OrderBy(Cost).Take((int)MathF.Ceiling(length * OpeningShare))];
    }
}
