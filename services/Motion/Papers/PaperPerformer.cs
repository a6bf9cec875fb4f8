using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Performs named actions with a paper's model, from the codes of labelled clips, setting out from a given pose.
/// </summary>
internal sealed class PaperPerformer(PaperModel model, Func<string, ActionEntry> describe)
{
    // The share of the sampler's offset that a take gets. All of it would leave nothing of the action.
    private const float TakeSpread = 0.5f;

    // The models know nothing of a stage, so the body is turned back to the camera, and back to its spot, at these rates a frame.
    private const float SteeringRate = 0.06f, HomingRate = 0.02f;

    /// <summary>Whether the model itself heads for the end pose. Only one can, and it needs a whole window to.</summary>
    public static bool LeadsUpToEnd(Direction direction, int frames) =>
        direction is { End: not null, Copied: null, Model: MotionModelKind.Controllable } && frames > MotionWindows.Frames;

    /// <param name="chain">Actions with their frames.</param>
    /// <param name="take">From the second take on, the controllable model's sampler varies the upper body.</param>
    /// <returns>The first is the pose that it sets out from.</returns>
    public UnplacedFrame[] Perform(
        IReadOnlyList<(string Action, int Frames)> chain, Direction direction, Pose start, int seed, int take,
        CancellationToken cancel)
    {
        var device = TorchRuntime.Start();
        var choices = new Random(seed);
        var upper = direction.Upper is null ? null : Choose(direction.Upper, choices);
        var other = direction.Blend is null ? null : Choose(direction.Blend.Name, choices);
        var track = new KeyTrack(model.Space, [start], device);
        var total = chain.Sum(step => step.Frames);
        var ending = LeadsUpToEnd(direction, total) ? MotionWindows.FutureKeys : 0;
        var lastKey = (total - (ending > 0 ? Ending.HeldFrames : -1)) / KeyFeatures.FramesPerKey - ending;
        var (headings, until) = (new List<float>(), 0);
        using var noGradients = no_grad();
        foreach (var (index, (action, frames)) in chain.Index())
        {
            var cue = Choose(action, choices);
            Tensor Future()
            {
                var (past, code) = (track.Past(), cue.At(track.Count, device));
                if (other is not null)
                    code = model.Interpolate(code, other.Nearest(code), (float)direction.Blend!.Amount!);
                if (model is ControllableModel controllable)
                    code = Varied(controllable, upper is null ? code : controllable.Combine(upper.At(track.Count, device), code),
                        past, seed, take);
                return model.Perform(code, past);
            }

            until += frames;
            var isLast = index == chain.Count - 1;
            var endKey = isLast ? lastKey : Math.Min(until / KeyFeatures.FramesPerKey, lastKey);
            while (track.Count < endKey)
            {
                cancel.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                track.Append(Future()[0], Math.Min(KeyTrack.StrideKeys, endKey - track.Count));
            }

            if (isLast && ending > 0)
            {
                using var scope = NewDisposeScope();
                var posture = KeyFeatures.FacingAs(model.Space.Reduce(KeyFeatures.Describe([direction.End!])), 0);
                track.Append(Evened(((ControllableModel)model).EndIn(cat([track.Past(), Future()], 1), posture)[0]), ending);
            }

            headings.AddRange(Enumerable.Repeat(cue.Take.Heading, frames));
        }

        var entries = chain.SelectMany(step => Enumerable.Repeat(describe(step.Action), step.Frames)).ToList();
        return Staged(track.Frames(), headings, entries, direction.Blend is null ? null : describe(direction.Blend.Name));
    }

    /// <summary>The model lurches from key to key on its way to an unusual pose. The first and last keys stay.</summary>
    private static Tensor Evened(Tensor keys) => cat([keys[..1], (keys[..^2] + keys[1..^1] + keys[2..]) / 3, keys[^1..]]);

    private static Tensor Varied(ControllableModel model, Tensor code, Tensor past, int seed, int take)
    {
        if (take == 0)
            return code;
        using var random = new Generator((ulong)(uint)seed);
        var tops = model.Diversify(past, random);
        return model.Combine(code.narrow(1, 0, tops.shape[2]) + (tops.select(1, take) - tops.mean([1])) * TakeSpread, code);
    }

    private static UnplacedFrame[] Staged(UnplacedFrame[] steps, List<float> headings, List<ActionEntry> actions, ActionEntry? blended)
    {
        var (turn, sway, travelling) = (0f, Vector3.Zero, 0f);
        return [.. actions.Select((action, frame) =>
        {
            var step = steps[Math.Min(frame, steps.Length - 1)].Turned(turn);
            turn += SteeringRate * MathF.IEEERemainder(headings[frame] - step.Pose.Rotations[Joint.Pelvis].Heading(), MathF.Tau);
            travelling += ((action.Travels || blended?.Travels == true ? 1 : 0) - travelling) * 0.15f;
            var velocity = frame < steps.Length ? step.Velocity : Vector3.Zero;
            sway = (sway + velocity * (1 - travelling) / MotionClip.FramesPerSecond) * (1 - HomingRate);
            var pose = StandardBody.Skeleton.OnTheFloor(step.Pose.Moved(sway), action.Leaps || blended?.Leaps == true);
            return new UnplacedFrame(pose, velocity * travelling);
        })];
    }

    private Cue Choose(string action, Random choices)
    {
        var takes = model.Repertoire.Where(take => take.Action == action).ToList();
        var take = takes.Count > 0
            ? takes[choices.Next(takes.Count)]
            : throw new BadInputException(ErrorCodes.UnknownAction,
                $"That model has no codes for \"{action}\"; leave out --model.");
        return new(take, choices.Next(take.Keys));
    }

    /// <summary>A take's codes, entered at some key.</summary>
    private sealed record Cue(CodedExemplar Take, int Phase)
    {
        /// <returns>[1, code]</returns>
        public Tensor At(int key, Device device) => All(device).narrow(0, (key + Phase) % Take.Keys, 1).clone();

        /// <summary>The code most like another's, which is in step with it.</summary>
        public Tensor Nearest(Tensor code) =>
            All(code.device).index_select(0, (All(code.device) - code).norm(1).argmin(0, keepdim: true));

        private Tensor All(Device device) => tensor(Take.Codes, device: device).view(Take.Keys, -1);
    }
}
