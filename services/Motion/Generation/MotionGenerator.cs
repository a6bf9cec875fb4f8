using Reenact.Body;
using Reenact.Contracts;
using Reenact.Learning;

namespace Reenact.Motion;

/// <summary>Performs a named action from any starting pose. It loads its model on first use, and is thread-safe.</summary>
/// <param name="weightsPath">Weights from <see cref="MotionTrainer"/>, in place of the shipped ones.</param>
internal sealed class MotionGenerator(string? weightsPath = null)
{
    // Straight at the camera a stride cannot be seen; much further round, the avatar's guessed side shows.
    private const float TravelRadians = 0.42f;

    // A head that is turned less than this looks to neither side.
    private const float FrontOnRadians = 0.13f;

    private readonly Lazy<MotionModel> model = new(() => Load(weightsPath));

    public IReadOnlyList<string> Actions => model.Value.Actions;

    /// <returns>
    /// A clip on the standard body whose first frame is <paramref name="start"/>. A longer one begins the same.
    /// </returns>
    public MotionClip Generate(string action, Pose start, float seconds, int seed, CancellationToken cancel)
    {
        if (ActionCatalogue.Shipped.Find(action) is not { } entry || !Actions.Contains(action))
            throw new BadInputException(
                ErrorCodes.UnknownAction, $"There is no action \"{action}\"; choose from {string.Join(", ", Actions)}.");

        var frameCount = MotionClip.FramesToCover(seconds);
        var stage = new WindowChain(model.Value, entry, Scramble(seed), TorchRuntime.Start())
            .Frames(cancel).Take(Math.Max(frameCount, LeadIn.LongestFrames + 1)).ToArray();
        var heading = entry.Travels ? TravelHeading(start, seed) : 0;
        var direction = entry.Travels ? Vector3.Transform(Vector3.UnitZ, Rotations.AboutY(heading)) : Vector3.Zero;
        var poses = Array.ConvertAll(stage, frame => OnTheFloor(frame.Pose.Turned(heading), entry));
        // The head keeps part of the photo's turn, so an action aimed to the other side would be done looking away.
        if (!entry.Travels && SideLookedTo(poses[..LeadIn.LongestFrames]) * SideLookedTo([start]) < 0)
            poses = Array.ConvertAll(poses, Poses.Mirrored);
        var clip = LeadIn.Join(start, poses, Array.ConvertAll(stage, frame => direction * frame.Speed));
        return clip with { Frames = clip.Frames[..frameCount] };
    }

    /// <summary>The model learned from grounded takes, so a leap's height is trusted however small it is.</summary>
    private static Pose OnTheFloor(Pose pose, ActionEntry action) =>
        action.Leaps && StandardBody.Skeleton.Clearance(pose) > 0 ? pose : StandardBody.Skeleton.Grounded(pose, mayFly: false);

    /// <summary>To the side that the person already looks to, so the camera goes on seeing what the photo saw.</summary>
    private static float TravelHeading(Pose start, int seed)
    {
        var side = SideLookedTo([start]);
        return TravelRadians * (side != 0 ? side : int.IsEvenInteger(seed) ? 1 : -1);
    }

    /// <returns>1 for the person's left, -1 for their right, and 0 for straight on.</returns>
    private static int SideLookedTo(Pose[] poses)
    {
        var heading = poses.Select(pose => StandardBody.Skeleton.Place(pose)[Joint.Head].Rotation).Mean().Heading();
        return Math.Abs(heading) > FrontOnRadians ? Math.Sign(heading) : 0;
    }

    /// <summary><see cref="Random"/> gives related numbers for neighbouring seeds, and the same ones for n and -n.</summary>
    private static int Scramble(int seed) =>
        BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed)));

    private static MotionModel Load(string? path)
    {
        var device = TorchRuntime.Start();
        using var reader = new BinaryReader(
            path is null ? typeof(MotionGenerator).Assembly.GetManifestResourceStream("motion.weights")! : File.OpenRead(path));
        var model = MotionModel.Read(reader);
        model.MoveTo(device);
        return model;
    }
}
