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

    /// <param name="loop">Set if the clip is a loop with its margins.</param>
    public static CameraTrack Plan(
        Avatar avatar, MotionClip clip, int width, int height, CameraMove? move, LoopPadding? loop = null)
    {
        // However little a loop travels, a camera that stood still would see it jump back.
        var follows = loop is not null && move != CameraMove.Fixed && loop.Travel(clip).Length() > LoopDriftMetres;
        var (rig, edge, count) = (avatar.Rig, UnseenEdge.Of(avatar), clip.Frames.Length);
        var stature = rig.Vertices.Max(vertex => vertex.Y);
        var yaw = move == CameraMove.Fixed && width < height ? CameraPath.Approach(clip) : 0;
        var yaws = move != CameraMove.Orbit ? [.. Enumerable.Repeat(yaw, count)]
            : loop is null ? CameraPath.Orbit(count)
            : [.. Enumerable.Range(-LoopPadding.MarginFrames, count).Select(frame => (float)(Math.Tau * frame / loop.Frames))];
        var rises = edge is null || move == CameraMove.Fixed
            ? new float[count]
            : TemporalFilters.Gaussian([.. clip.Frames.Select(pose => pose.Root.Y - rig.BindPose.Root.Y)], RiseSmoothingFrames);
        var cameraPoses = CameraPath.Points(clip, follows ? CameraMove.Follow : move, yaw).Select((point, frame) =>
            new RigidTransform(Rotations.AboutY(yaws[frame]), point + rises[frame] * Vector3.UnitY)
            * new RigidTransform(Quaternion.Identity, new Vector3(0, HeightInStatures, DistanceInStatures) * stature)).ToArray();

        // What each frame must show, on an image plane one metre from the camera: its extents left, down, right and up.
        var extremes = ExtremeVertices.Of(rig, vertex => edge is null || !UnseenEdge.Hides(avatar, vertex));
        var needed = new Vector4[count];
        Parallel.For(0, count, Cores.All, frame =>
            needed[frame] = Extents(extremes, edge, clip.Frames[frame], cameraPoses[frame]));
        // For half a person the lower extent is a limit on what may show, so the frame that shows the least sets it.
        var sign = new Vector4(1, edge is null ? 1 : -1, 1, 1);
        var framed = EaseIn(Array.ConvertAll(needed, extents => extents * sign), Math.Min(clip.LeadInFrames, count - 1));
        return new(
        [
            .. cameraPoses.Zip(framed, (cameraPose, extents) =>
                Aim(cameraPose, extents * sign, width, height, isWhole: edge is null)),
        ]);
    }

    private static Camera Aim(RigidTransform cameraPose, Vector4 extents, int width, int height, bool isWhole)
    {
        const float LeastSpan = 0.05f;
        var (left, down, right, up) = (extents.X, extents.Y, extents.Z, extents.W);
        var bottom = isWhole ? BottomMargin : 0;
        var (roomAcross, roomUp) = (width * (1 - 2 * SideMargin), height * (1 - TopMargin - bottom));
        var (across, tall) = (roomAcross / (left + right), roomUp / Math.Max(down + up, LeastSpan));
        var focal = Math.Clamp(across, isWhole ? 0 : tall * LeastHalfBodyShare, tall);
        // The body stands in the middle, unless an outstretched arm needs the room.
        var (least, most) = (width * SideMargin + left * focal, width * (1 - SideMargin) - right * focal);
        var x = focal > across ? (least + most) / 2 : Math.Min(Math.Max(width / 2f, least), most);
        var y = height * (1 - bottom) - (roomUp - (down + up) * focal) * (isWhole ? SlackBelow : 0) - down * focal;
        return new(cameraPose.Position, cameraPose.Rotation, focal, new(x, y), width, height);
    }

    private static Vector4 Extents(Rig extremes, UnseenEdge? edge, Pose pose, RigidTransform camera)
    {
        var toCamera = camera.Inverse();
        Vector3 Project(Vector3 point)
        {
            var local = toCamera.Apply(point);
            return local / -local.Z;
        }

        var world = extremes.Skeleton.ForwardKinematics(pose);
        var shadow =
            from leg in edge is null ? Leg.Both : []
            from direction in new[] { Vector3.UnitX, -Vector3.UnitX, Vector3.UnitZ }
            select world[leg.Toes].Position with { Y = 0 } + Vector3.Transform(direction, camera.Rotation) * ShadowMetres;
        var extents = new Vector4(float.MinValue);
        foreach (var projected in extremes.Skin(pose).Concat(shadow).Select(Project))
            extents = Vector4.Max(extents, new(-projected.X, -projected.Y, projected.X, projected.Y));
        return edge is null ? extents : extents with { Y = edge.In(pose).Min(point => -Project(point).Y) };
    }

    /// <summary>
    /// One framing for the whole action. Where the photo's pose needs more, the camera starts wider and closes in.
    /// </summary>
    private static Vector4[] EaseIn(Vector4[] needed, int leadInFrames)
    {
        var steady = needed[leadInFrames..].Aggregate(Vector4.Max);
        var framed = Array.ConvertAll(needed, _ => steady);
        var opening = needed[..Math.Min(leadInFrames + (int)(6 * EaseInFrames), needed.Length)];
        for (var side = 0; side < 4; side++)
        {
            var extra = Array.ConvertAll(opening, extents => Math.Max(extents[side] - steady[side], 0));
            for (var frame = extra.Length - 2; frame >= 0; frame--)
                extra[frame] = Math.Max(extra[frame], extra[frame + 1]);
            foreach (var (frame, eased) in TemporalFilters.Envelope(extra, EaseInFrames).Index())
                framed[frame][side] += eased;
        }

        return framed;
    }
}
