using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;
using TorchSharp;
using static TorchSharp.torch;

namespace Reenact.Motion;

/// <summary>
/// Performs named actions with a paper's model, from the latents of labelled clips, setting out from a given pose.
/// </summary>
internal sealed class PaperPerformer(PaperModel model, Func<string, ActionEntry> describe)
{
    // The share of the diversity sampler's offset that a take gets. All of it would leave nothing of the action.
    private const float SamplerOffsetShare = 0.5f;

    // The models drift, so in each frame the body is steered back towards the camera, and pulled back to
    // its spot, at these rates.
    private const float SteeringRate = 0.06f, HomingRate = 0.02f;

    /// <summary>Whether the model itself heads for the end pose. Only one can, and it needs a whole window to.</summary>
    public static bool LeadsUpToEnd(Direction direction, int frames) =>
        direction is { End: not null, Copied: null, Model: MotionModelKind.Controllable } && frames > MotionWindows.Frames;

    /// <param name="chain">Actions with their frames.</param>
    /// <param name="take">From the second take on, the controllable model's sampler varies the upper body.</param>
    /// <returns>The frames, of which the first is the starting pose.</returns>
    public UnplacedFrame[] Perform(
        IReadOnlyList<(string Action, int Frames)> chain, Direction direction, Pose start, int seed, int take,
        CancellationToken cancel)
    {
        var device = TorchRuntime.Start();
        var random = new Random(seed);
        var upper = direction.Upper is null ? null : Choose(direction.Upper, random);
        var other = direction.Blend is null ? null : Choose(direction.Blend.Name, random);
        var track = new KeyframeTrack(model.Space, [start], device);
        var total = chain.Sum(step => step.Frames);
        var ending = LeadsUpToEnd(direction, total) ? MotionWindows.FutureLength : 0;
        var lastKeyframe = (total - (ending > 0 ? Ending.HeldFrames : -1)) / KeyframeFeatures.FramesPerKeyframe - ending;
        var (headings, until) = (new List<float>(), 0);
        using var noGradients = no_grad();
        foreach (var (index, (action, frames)) in chain.Index())
        {
            var latents = Choose(action, random);
            Tensor Future()
            {
                var (past, latent) = (track.Past(), latents.At(track.Count, device));
                if (other is not null)
                    latent = model.Interpolate(latent, other.Nearest(latent), (float)direction.Blend!.Amount!);
                if (model is ControllableModel controllable)
                {
                    if (upper is not null)
                        latent = controllable.Combine(upper.At(track.Count, device), latent);
                    latent = Varied(controllable, latent, past, seed, take);
                }

                return model.Decode(latent, past);
            }

            until += frames;
            var isLast = index == chain.Count - 1;
            var endKeyframe = isLast ? lastKeyframe : Math.Min(until / KeyframeFeatures.FramesPerKeyframe, lastKeyframe);
            while (track.Count < endKeyframe)
            {
                cancel.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                track.Append(Future()[0], Math.Min(KeyframeTrack.StrideKeyframes, endKeyframe - track.Count));
            }

            if (isLast && ending > 0)
            {
                using var scope = NewDisposeScope();
                var posture = KeyframeFeatures.FacingAs(model.Space.Project(KeyframeFeatures.Encode([direction.End!])), 0);
                var future = ((ControllableModel)model).EndIn(cat([track.Past(), Future()], 1), posture)[0];
                track.Append(Smoothed(future), ending);
            }

            headings.AddRange(Enumerable.Repeat(latents.Exemplar.Heading, frames));
        }

        var entries = chain.SelectMany(step => Enumerable.Repeat(describe(step.Action), step.Frames)).ToList();
        return Staged(track.Frames(), headings, entries, direction.Blend is null ? null : describe(direction.Blend.Name));
    }

    /// <summary>
    /// A moving average, because the model jitters on its way to an unusual pose. The first and last keyframes stay.
    /// </summary>
    private static Tensor Smoothed(Tensor keyframes) =>
        cat([keyframes[..1], (keyframes[..^2] + keyframes[1..^1] + keyframes[2..]) / 3, keyframes[^1..]]);

    private static Tensor Varied(ControllableModel model, Tensor latent, Tensor past, int seed, int take)
    {
        if (take == 0)
            return latent;
        using var random = new Generator((ulong)(uint)seed);
        var topLatents = model.SampleDiverse(past, random);
        var offset = (topLatents.select(1, take) - topLatents.mean([1])) * SamplerOffsetShare;
        return model.Combine(latent.narrow(1, 0, topLatents.shape[2]) + offset, latent);
    }

    private static UnplacedFrame[] Staged(
        UnplacedFrame[] generated, List<float> headings, List<ActionEntry> actions, ActionEntry? blended)
    {
        var (turn, sway, travelling) = (0f, Vector3.Zero, 0f);
        return [.. actions.Select((action, frame) =>
        {
            var current = generated[Math.Min(frame, generated.Length - 1)].Turned(turn);
            var drift = MathF.IEEERemainder(headings[frame] - current.Pose.Rotations[Joint.Pelvis].Heading(), MathF.Tau);
            turn += SteeringRate * drift;
            travelling += ((action.Travels || blended?.Travels == true ? 1 : 0) - travelling) * 0.15f;
            var velocity = frame < generated.Length ? current.Velocity : Vector3.Zero;
            sway = (sway + velocity * (1 - travelling) / MotionClip.FramesPerSecond) * (1 - HomingRate);
            var pose = StandardBody.Skeleton.OnTheFloor(current.Pose.Moved(sway), action.Leaps || blended?.Leaps == true);
            return new UnplacedFrame(pose, velocity * travelling);
        })];
    }

    private LatentSequence Choose(string action, Random random)
    {
        var exemplars = model.Repertoire.Where(exemplar => exemplar.Action == action).ToList();
        var chosen = exemplars.Count > 0
            ? exemplars[random.Next(exemplars.Count)]
            : throw new BadInputException(
                ErrorCodes.UnknownAction, $"That model has no codes for \"{action}\"; leave out --model.");
        return new(chosen, random.Next(chosen.Keyframes));
    }

    /// <summary>A looped exemplar's latents, starting at the keyframe <paramref name="Phase"/>.</summary>
    private sealed record LatentSequence(EncodedExemplar Exemplar, int Phase)
    {
        /// <returns>[1, latent]</returns>
        public Tensor At(int keyframe, Device device) =>
            All(device).narrow(0, (keyframe + Phase) % Exemplar.Keyframes, 1).clone();

        /// <summary>The latent nearest to another action's, so that the two are in phase.</summary>
        public Tensor Nearest(Tensor latent) =>
            All(latent.device).index_select(0, (All(latent.device) - latent).norm(1).argmin(0, keepdim: true));

        private Tensor All(Device device) => tensor(Exemplar.Latents, device: device).view(Exemplar.Keyframes, -1);
    }
}
