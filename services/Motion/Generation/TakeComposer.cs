using Reenact.Body;

namespace Reenact.Motion;

/// <summary>Composes one take of a direction's actions: chained, mixed, and turned to suit the photo.</summary>
/// <param name="paper">The model that performs them, if not the action models.</param>
internal sealed class TakeComposer(
    Direction direction, Variation variation, Func<string, ActionEntry> describe, ActionModelPerformer actionModels,
    PaperModel? paper, CancellationToken cancel)
{
    // Straight at the camera a stride cannot be seen; much further round, the avatar's guessed side shows.
    private const float TravelRadians = 0.42f;

    // A head that is turned less than this looks to neither side.
    private const float FrontOnRadians = 0.13f;

    private static readonly Pose AtEase = Hanging();

    private readonly int _seed = Variation.Scramble(variation.Seed);
    private readonly int _lookedTo = direction.Start is null ? 0 : SideLookedTo([direction.Start]);

    /// <summary>To the side that the person already looks to, so the camera goes on seeing what the photo saw.</summary>
    private float TravelHeading => TravelRadians *
        (variation.Side != 0 ? variation.Side : _lookedTo != 0 ? _lookedTo : int.IsEvenInteger(variation.Seed) ? 1 : -1);

    public UnplacedFrame[] Perform(int frames)
    {
        var chain = Timed(frames);
        var motion = paper is null ? Chained(chain) : FromPaperModel(chain, direction);
        if (direction.Upper is not { } upper || paper is ControllableModel)
            return motion;
        // A blend is for the legs alone.
        var gesture = paper is null
            ? Alone(describe(upper), ~_seed, frames)
            : FromPaperModel([(upper, frames)], direction with { Blend = null });
        return Mixing.Splice(gesture, motion);
    }

    /// <returns>1 for the person's left, -1 for their right, and 0 for straight on.</returns>
    private static int SideLookedTo(IEnumerable<Pose> poses)
    {
        var heading = poses.Select(pose => StandardBody.Skeleton.ForwardKinematics(pose)[Joint.Head].Rotation).Mean().Heading();
        return Math.Abs(heading) > FrontOnRadians ? Math.Sign(heading) : 0;
    }

    private static Pose Hanging()
    {
        var world = Pose.TPose(Vector3.Zero).Rotations;
        ArmAim.Hanging.ApplyTo(world);
        return Poses.FromWorld(StandardBody.Skeleton.Rest[Joint.Pelvis], world);
    }

    /// <summary>The actions that begin within the clip, with their frames. Each fade is centred on its change.</summary>
    private List<(string Action, int Frames)> Timed(int frames)
    {
        var (timed, used) = (new List<(string, int)>(), 0);
        // A loop's first frames are used only for its crossfade.
        var due = (direction.Loops ? Chaining.FadeFrames : 0) + (paper is null ? 1 : -1) * Chaining.FadeFrames / 2.0;
        foreach (var (index, step) in direction.Chain.Index().TakeWhile(_ => used < frames))
        {
            due += (step.Amount ?? 0) * MotionClip.FramesPerSecond;
            var end = index == direction.Chain.Count - 1 ? frames : Math.Clamp((int)Math.Round(due), used + 1, frames);
            timed.Add((step.Name, end - used));
            used = end;
        }

        return timed;
    }

    private UnplacedFrame[] Chained(List<(string Action, int Frames)> chain)
    {
        UnplacedFrame[] motion = [];
        foreach (var (index, (name, frames)) in chain.Index())
        {
            var action = describe(name);
            var next = Staged(action, _seed + index, index == 0 ? frames : frames + Chaining.FadeFrames + Chaining.SlackFrames);
            motion = index == 0 ? next : Chaining.Join(motion, next, action.HasStart)[..(motion.Length + frames)];
        }

        return motion;
    }

    private UnplacedFrame[] Staged(ActionEntry action, int actionSeed, int frames)
    {
        var other = direction.Blend is { Amount: > 0 } blend ? describe(blend.Name) : null;
        var count = Math.Max(frames, LeadIn.LongestFrames);
        var motion = other is null ? Alone(action, actionSeed, count) : Blended(action, other, actionSeed, count);
        if (action.Travels || other?.Travels == true)
            return Array.ConvertAll(motion[..frames], frame => frame.Turned(TravelHeading + variation.Turn / 2));
        // The head keeps part of the photo's turn, so an action aimed to the other side would be done looking away.
        var side = variation.Side != 0 ? variation.Side
            : SideLookedTo(motion[..LeadIn.LongestFrames].Select(frame => frame.Pose)) * _lookedTo;
        return Array.ConvertAll(motion[..frames], frame => (side < 0 ? frame.Mirrored() : frame).Turned(variation.Turn));
    }

    private UnplacedFrame[] Alone(ActionEntry action, int actionSeed, int frames)
    {
        var tempo = variation.Tempo * action.Tempo;
        var motion = actionModels.Perform(action, actionSeed, cancel)
            .Select(frame => frame with { Pose = StandardBody.Skeleton.OnTheFloor(frame.Pose, action.Leaps) });
        return tempo == 1
            ? [.. motion.Take(frames)]
            : motion.Take((int)(frames * tempo) + 3).ToArray().Retimed(0, tempo, frames);
    }

    private UnplacedFrame[] Blended(ActionEntry action, ActionEntry other, int actionSeed, int frames)
    {
        var mixed = Mixing.Blend(
            Alone(action, actionSeed, Mixing.BlendFrames), Alone(other, ~actionSeed, 3 * Mixing.BlendFrames),
            (float)direction.Blend!.Amount!);
        var loop = MotionLoop.Close(mixed.Played());
        var velocity = action.Travels || other.Travels ? loop.Velocity : default;
        return [.. Enumerable.Range(0, frames)
            .Select(frame => new UnplacedFrame(loop.Frames[frame % loop.Frames.Length], velocity))];
    }

    private UnplacedFrame[] FromPaperModel(List<(string Action, int Frames)> chain, Direction asked)
    {
        // The model works facing +Z, and sets out from the photo's own posture.
        var start = direction.Start ?? AtEase;
        start = start.Turned(-start.Rotations[Joint.Pelvis].Heading())
            .Moved(-StandardBody.Skeleton.Lowest(start) * Vector3.UnitY);
        (string, int)[] warmed = [(chain[0].Action, chain[0].Frames + asked.WarmUpFrames), .. chain.Skip(1)];
        var motion = new PaperPerformer(paper!, describe)
            .Perform(warmed, asked, start, _seed, variation.Take, cancel)[asked.WarmUpFrames..];
        var heading = chain.Any(step => describe(step.Action).Travels) ? TravelHeading : variation.Turn;
        return Array.ConvertAll(motion, frame => frame.Turned(heading));
    }
}
