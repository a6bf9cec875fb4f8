using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Finds the frames in which a foot bears on the floor: it is low, and slow.</summary>
internal static class FootContacts
{
    private const float HighestMetres = 0.035f;

    // In metres a second. A runner's planted foot is captured less exactly, so the limit grows with the body's speed.
    private const float FastestAtRest = 0.5f, ShareOfBodySpeed = 0.4f;

    public static bool[] Find(MotionClip clip, Leg leg)
    {
        var ankles = Array.ConvertAll(clip.Frames, pose => clip.Skeleton.Place(pose)[leg.Ankle]);
        bool Slow(int frame, int neighbour)
        {
            if (neighbour < 0 || neighbour >= ankles.Length)
                return ankles.Length == 1;
            var body = (clip.Frames[frame].Root - clip.Frames[neighbour].Root) with { Y = 0 };
            return clip.Skeleton.Slip(leg, ankles[frame], ankles[neighbour]).Length() <
                FastestAtRest / MotionClip.FramesPerSecond + ShareOfBodySpeed * body.Length();
        }

        var found = ankles.Select((ankle, frame) =>
            clip.Skeleton.SoleHeight(leg, ankle) < HighestMetres && (Slow(frame, frame - 1) || Slow(frame, frame + 1))).ToArray();
        // One frame that disagrees with both of its neighbours is noise.
        return [.. found.Select((planted, frame) =>
            frame > 0 && frame + 1 < found.Length && found[frame - 1] == found[frame + 1] ? found[frame - 1] : planted)];
    }
}
