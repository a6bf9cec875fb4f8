using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Captured feet often skim the floor as they swing, which looks like foot skating. This lifts them clear.</summary>
internal static class SwingLift
{
    // The ball of a foot that moves more than QuickMetres in a frame is raised to ClearMetres.
    private const float QuickMetres = 0.022f, ClearMetres = 0.053f;
    private const float SmoothingFrames = 0.6f;

    /// <param name="targets">[frame][leg]</param>
    /// <param name="contacts">[leg][frame]</param>
    public static void Apply(FootTarget[][] targets, bool[][] contacts, MotionClip clip, Skeleton skeleton)
    {
        foreach (var (side, leg) in Leg.Both.Index())
        {
            var balls =
                Array.ConvertAll(targets, feet => feet[side].Ankle.Apply(skeleton.Rest[leg.Toes] - skeleton.Rest[leg.Ankle]));
            bool IsFree(int frame) =>
                !contacts[side][frame] && (contacts[1 - side][frame] || clip.Skeleton.Clearance(clip.Frames[frame]) > 0.005f);
            bool IsQuick(int frame) =>
                frame > 0 && frame < balls.Length && ((balls[frame] - balls[frame - 1]) with { Y = 0 }).Length() > QuickMetres;
            var needs = balls.Select((ball, frame) =>
                IsFree(frame) && (IsQuick(frame) || IsQuick(frame + 1)) ? Math.Max(ClearMetres - ball.Y, 0) : 0).ToArray();
            var smoothed = TemporalFilters.Gaussian(needs, SmoothingFrames);
            foreach (var (frame, eased) in smoothed.Index().Where(lift => IsFree(lift.Index)))
            {
                var (ankle, lift) = (targets[frame][side].Ankle, Math.Max(eased, needs[frame]) * clip.AwayWeight(frame));
                targets[frame][side] =
                    targets[frame][side] with { Ankle = ankle with { Position = ankle.Position + lift * Vector3.UnitY } };
            }
        }
    }
}
