using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Chooses the camera for every frame of a clip. It is level, at chest height and a portrait lens's distance; it frames
/// by zooming and shifting the picture, so upright things stay upright.
/// </summary>
internal static class Framing
{
    private const float HeightInStatures = 0.7f, DistanceInStatures = 2.5f;

    // Shares of the picture that stay empty.
    private const float SideMargin = 0.03f, TopMargin = 0.045f, BottomMargin = 0.055f;

    // Of height that a wide action leaves over, this share goes under the feet.
    private const float SlackBelow = 0.3f;

    // The dark part of the shadow reaches this far beyond the feet.
    private const float ShadowMetres = 0.16f;
    private const float EaseInFrames = 8;
    private const float LoopDriftMetres = 0.004f;

    // Half a person fills at least this share of the frame's height, even if an outstretched hand is then cut off.
    private const float LeastHalfBodyShare = 0.6f;

    // The camera rises and sinks with half a person this quickly, or a squat would take them out of the picture.
    private const float RiseSmoothingFrames = 3;

    /// <param name="cycle">Set if the clip is a loop with its margins.</param>
    public static CameraTrack Plan(Avatar avatar, MotionClip clip, int width, int height, CameraMove? move, LoopPadding? cycle = null)
    {
        // However little a loop travels, a camera that stood still would see it jump back.
        var follows = cycle is not null && move != CameraMove.Fixed && cycle.Travel(clip).Length() > LoopDriftMetres;
        var (rig, edge, count) = (avatar.Rig, UnseenEdge.Of(avatar), clip.Frames.Length);
        var stature = rig.Vertices.Max(vertex => vertex.Y);
        var turn = move == CameraMove.Fixed && width < height ? CameraPath.Approach(clip) : 0;
        var turns = move != CameraMove.Orbit ? [.. Enumerable.Repeat(turn, count)]
            : cycle is null ? CameraPath.Orbit(count)
            : [.. Enumerable.Range(-LoopPadding.MarginFrames, count).Select(frame => (float)(Math.Tau * frame / cycle.Frames))];
        var rises = edge is null || move == CameraMove.Fixed
            ? new float[count]
            : TemporalFilters.Smooth([.. clip.Frames.Select(pose => pose.Root.Y - rig.BindPose.Root.Y)], RiseSmoothingFrames);
        var stands = CameraPath.Points(clip, follows ? CameraMove.Follow : move, turn).Select((point, frame) =>
            new RigidTransform(Rotations.AboutY(turns[frame]), point + rises[frame] * Vector3.UnitY)
            * new RigidTransform(Quaternion.Identity, new Vector3(0, HeightInStatures, DistanceInStatures) * stature)).ToArray();

        // What each frame must show, on a plane one metre from the camera: how far left, down, right and up it reaches.
        var outline = ExtremeVertices.Of(rig, vertex => edge is null || !UnseenEdge.Hides(avatar, vertex));
        var needed = new Vector4[count];
        Parallel.For(0, count, Cores.All, frame => needed[frame] = Reach(outline, edge, clip.Frames[frame], stands[frame]));
        // Half a person's lower edge is a limit and not a need: the frame that shows the least sets it.
        var sign = new Vector4(1, edge is null ? 1 : -1, 1, 1);
        var reaches = EaseIn(Array.ConvertAll(needed, reach => reach * sign), Math.Min(clip.LeadInFrames, count - 1));
        return new([.. stands.Zip(reaches, (stand, reach) => Aim(stand, reach * sign, width, height, isWhole: edge is null))]);
    }

    private static Camera Aim(RigidTransform stand, Vector4 reach, int width, int height, bool isWhole)
    {
        const float LeastSpan = 0.05f;
        var (left, down, right, up) = (reach.X, reach.Y, reach.Z, reach.W);
        var bottom = isWhole ? BottomMargin : 0;
        var (roomAcross, roomUp) = (width * (1 - 2 * SideMargin), height * (1 - TopMargin - bottom));
        var (across, tall) = (roomAcross / (left + right), roomUp / Math.Max(down + up, LeastSpan));
        var focal = Math.Clamp(across, isWhole ? 0 : tall * LeastHalfBodyShare, tall);
        // The body stands in the middle, unless an outstretched arm needs the room.
        var (least, most) = (width * SideMargin + left * focal, width * (1 - SideMargin) - right * focal);
        var x = focal > across ? (least + most) / 2 : Math.Min(Math.Max(width / 2f, least), most);
        var y = height * (1 - bottom) - (roomUp - (down + up) * focal) * (isWhole ? SlackBelow : 0) - down * focal;
        return new(stand.Position, stand.Rotation, focal, new(x, y), width, height);
    }

    private static Vector4 Reach(Rig outline, UnseenEdge? edge, Pose pose, RigidTransform camera)
    {
        var toCamera = camera.Inverse();
        Vector3 Seen(Vector3 point)
        {
            var local = toCamera.Apply(point);
            return local / -local.Z;
        }

        var world = outline.Skeleton.ForwardKinematics(pose);
        var shadow =
            from leg in edge is null ? Leg.Both : []
            from way in new[] { Vector3.UnitX, -Vector3.UnitX, Vector3.UnitZ }
            select world[leg.Toes].Position with { Y = 0 } + Vector3.Transform(way, camera.Rotation) * ShadowMetres;
        var reach = new Vector4(float.MinValue);
        foreach (var seen in outline.Skin(pose).Concat(shadow).Select(Seen))
            reach = Vector4.Max(reach, new(-seen.X, -seen.Y, seen.X, seen.Y));
        return edge is null ? reach : reach with { Y = edge.In(pose).Min(point => -Seen(point).Y) };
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
            foreach (var (frame, eased) in TemporalFilters.Envelope(extra, EaseInFrames).Index())
                reaches[frame][side] += eased;
        }

        return reaches;
    }
}
