using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Chooses the camera for every frame of a clip. It is level, at chest height and a portrait lens's distance; it frames
/// by zooming and shifting the picture, so upright things stay upright.
/// </summary>
internal sealed class Framing
{
    private const float HeightInStatures = 0.7f, DistanceInStatures = 2.5f;

    // Shares of the picture that stay empty.
    private const float SideMargin = 0.03f, TopMargin = 0.045f, BottomMargin = 0.055f;

    // Of height that a wide action leaves over, this share goes under the feet.
    private const float SlackBelow = 0.3f;

    // The dark part of the shadow reaches this far beyond the feet.
    private const float ShadowMetres = 0.16f;
    private const float EaseInFrames = 8;

    private readonly int width, height;
    private readonly Vector3[] positions;

    // What each frame must show, on a plane one metre from the camera: how far left, down, right and up it reaches.
    private readonly Vector4[] reaches;

    public Framing(Rig rig, MotionClip clip, int width, int height)
    {
        (this.width, this.height) = (width, height);
        var stature = rig.Vertices.Max(vertex => vertex.Y);
        positions = Array.ConvertAll(
            CameraPath.Follow(clip), point => point + new Vector3(0, HeightInStatures, DistanceInStatures) * stature);

        var outline = Outline.Of(rig);
        var needed = new Vector4[clip.Frames.Length];
        Parallel.For(0, needed.Length, Cores.All, frame => needed[frame] = Reach(outline, clip.Frames[frame], positions[frame]));
        reaches = EaseIn(needed, Math.Min(clip.LeadInFrames, needed.Length - 1));
    }

    public Camera At(double seconds)
    {
        var frame = Math.Clamp(seconds * MotionClip.FramesPerSecond, 0, positions.Length - 1);
        var (before, after, share) = ((int)frame, Math.Min((int)frame + 1, positions.Length - 1), (float)(frame % 1));
        var reach = reaches[before] + (reaches[after] - reaches[before]) * share;
        var (left, down, right, up) = (reach.X, reach.Y, reach.Z, reach.W);

        var (roomAcross, roomUp) = (width * (1 - 2 * SideMargin), height * (1 - TopMargin - BottomMargin));
        var focal = Math.Min(roomAcross / (left + right), roomUp / (down + up));
        // The body stands in the middle, unless an outstretched arm needs the room.
        var x = Math.Min(Math.Max(width / 2f, width * SideMargin + left * focal), width * (1 - SideMargin) - right * focal);
        var y = height * (1 - BottomMargin) - (roomUp - (down + up) * focal) * SlackBelow - down * focal;
        var position = positions[before] + (positions[after] - positions[before]) * share;
        return new(position, Quaternion.Identity, focal, new(x, y), width, height);
    }

    private static Vector4 Reach(Rig outline, Pose pose, Vector3 camera)
    {
        var world = outline.Skeleton.Place(pose);
        var shadow =
            from leg in Leg.Both
            from way in new[] { Vector3.UnitX, -Vector3.UnitX, Vector3.UnitZ }
            select world[leg.Toes].Position with { Y = 0 } + way * ShadowMetres;
        var reach = new Vector4(float.MinValue);
        foreach (var point in outline.Skin(pose).Concat(shadow))
        {
            var seen = (point - camera) / (camera.Z - point.Z);
            reach = Vector4.Max(reach, new(-seen.X, -seen.Y, seen.X, seen.Y));
        }

        return reach;
    }

    /// <summary>
    /// One frame for the whole action. Where the photo's pose needs more, the camera starts wider and closes in.
    /// </summary>
    private static Vector4[] EaseIn(Vector4[] needed, int leadInFrames)
    {
        var steady = needed[leadInFrames..].Aggregate(Vector4.Max);
        var reaches = Array.ConvertAll(needed, _ => steady);
        var opening = needed[..Math.Min(leadInFrames + (int)(6 * EaseInFrames), needed.Length)];
        for (var side = 0; side < 4; side++)
        {
            var extra = Array.ConvertAll(opening, reach => Math.Max(reach[side] - steady[side], 0));
            for (var frame = extra.Length - 2; frame >= 0; frame--)
                extra[frame] = Math.Max(extra[frame], extra[frame + 1]);
            foreach (var (frame, eased) in Curves.Envelope(extra, EaseInFrames).Index())
                reaches[frame][side] += eased;
        }

        return reaches;
    }
}
