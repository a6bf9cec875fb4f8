using Reenact.Body;
using Reenact.Motion;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>The poses that videos really hold, for synthetic humans to take.</summary>
internal sealed class ActionPoses
{
    private const float Seconds = 5;

    private readonly Pose[][] _clips;

    public ActionPoses(int seed, CancellationToken cancel)
    {
        var generator = new MotionGenerator();
        _clips =
        [
            .. ActionCatalogue.Shipped.Actions.Where(action => action.Pack == ShippedActions.BasicModel)
                .Select(action => generator.Generate(action.Name, Pose.TPose(Vector3.UnitY), Seconds, seed, cancel))
                .Select(clip => clip.Frames[clip.LeadInFrames..]),
        ];
    }

    /// <summary>Consecutive frames of one action, on the spot. Most face the camera, as in most videos.</summary>
    public Pose[] Sample(Skeleton skeleton, Random random, int frames = 1)
    {
        var clip = random.Pick(_clips);
        var heading = random.Chance(0.65f) ? random.Spread(0.35f) : random.Between(-MathF.PI, MathF.PI);
        var first = random.Next(clip.Length - frames);
        return Array.ConvertAll(clip[first..(first + frames)], frame =>
        {
            var pose = frame.Turned(heading) with { Root = Vector3.Zero };
            var joints = skeleton.ForwardKinematics(pose);
            return pose.Moved(Vector3.UnitY * Leg.Both.Max(leg => skeleton.Rest[leg.Ankle].Y - joints[leg.Ankle].Position.Y));
        });
    }
}
