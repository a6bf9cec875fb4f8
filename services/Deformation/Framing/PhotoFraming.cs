using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>
/// Films a clip through the photo's own camera. The scene is a still picture, so moving the camera moves the person in
/// it the other way: that is how they are kept in view.
/// </summary>
internal static class PhotoFraming
{
    // A traveller goes at most this far into the scene, which may have a wall or a table anywhere.
    private const float LongestWalkMetres = 1.5f;

    // How far back someone may move to keep their head in a tight photo.
    private const float LongestRetreatMetres = 2;

    // How near anyone may come to the lens.
    private const float NearestMetres = 1.2f;
    private const float SearchStepMetres = 0.05f;

    // Room is judged on this many frames at most, and must do for this share of them: a leap may leave the frame.
    private const int MostSampledFrames = 60;
    private const float ShareInView = 0.7f;

    // Nearer the frame's edge than this share of it, a head or a foot looks cramped.
    private const float EdgeShare = 0.025f;

    private const float LiftSmoothingFrames = 3;

    /// <param name="keepsPath">Whether the clip's own path through the frame is what was asked for.</param>
    /// <param name="floor">For each frame, what was taken off the clip's heights and must show in the picture again.</param>
    public static CameraTrack Plan(Avatar avatar, MotionClip clip, int width, int height, bool keepsPath, float[]? floor)
    {
        var camera = PhotoWindow.For(avatar, width, height).Through(avatar.PhotoCamera);
        var offsets = new Vector3[clip.Frames.Length];
        if (floor is not null)
            return Moved(camera, clip, Array.ConvertAll(floor, level => -level * Vector3.UnitY));

        var edge = UnseenEdge.Of(avatar);
        if (!keepsPath && CameraPath.Travels(clip))
            offsets = OnTheSpot(avatar, clip, camera, mayWalk: edge is null && !clip.Returns);
        if (edge is null)
            Retreat(avatar.Rig, clip, camera, offsets);
        else
            HideUnseen(edge, clip, camera, offsets);
        for (var frame = 0; frame < offsets.Length; frame++)
        {
            var distance = (camera.Position + offsets[frame] - clip.Frames[frame].Root).Z;
            offsets[frame].Z += Math.Max(NearestMetres - distance, 0) * clip.AwayWeight(frame);
        }

        return Moved(camera, clip, offsets);
    }

    /// <summary>Someone who returns to the photo's pose is also brought back to its place.</summary>
    private static CameraTrack Moved(Camera camera, MotionClip clip, Vector3[] offsets)
    {
        Vector3 Drift(int frame) => clip.Frames[frame].Root - offsets[frame] - (clip.Frames[0].Root - offsets[0]);
        // Until the pose is held, the body's own movement into it does not count as drift.
        var held = Math.Min(clip.LeadOut?.Held ?? 0, offsets.Length - 1);
        return new([.. offsets.Select((offset, frame) =>
            camera with { Position = camera.Position + offset + Drift(Math.Max(frame, held)) * clip.ReturnWeight(frame) })]);
    }

    /// <summary>A traveller covers what room the picture has, ever more slowly, and then strides on the spot.</summary>
    private static Vector3[] OnTheSpot(Avatar avatar, MotionClip clip, Camera camera, bool mayWalk)
    {
        var path = CameraPath.Follow(clip);
        var travel = Array.ConvertAll(path, point => point - path[0]);
        var heading = Vector3.Normalize(travel.MaxBy(point => point.LengthSquared()));
        var extremes = ExtremeVertices.Of(avatar.Rig);
        var bodies = SampledFrames(clip).Select(frame => extremes.Skin(clip.Frames[frame].Moved(-travel[frame]))).ToArray();
        var room = !mayWalk ? 0 : Steps(LongestWalkMetres).TakeWhile(metres => bodies.All(
            body => body.All(point => IsInView(camera, point + heading * metres)))).LastOrDefault();
        return Array.ConvertAll(travel, gone =>
            gone.Length() is > 0 and var metres && room > 0 ? gone * (1 - room * MathF.Tanh(metres / room) / metres) : gone);
    }

    /// <summary>Someone who stands up in a photo that was framed for sitting moves back, until their head is in it.</summary>
    private static void Retreat(Rig rig, MotionClip clip, Camera camera, Vector3[] offsets)
    {
        var head = ExtremeVertices.Of(rig, vertex => rig.Weights[vertex].JointAt(0) == Joint.Head);
        var heads = SampledFrames(clip).Select(frame => head.Skin(clip.Frames[frame].Moved(-offsets[frame]))).ToArray();
        var back = Vector3.Normalize((camera.Position - clip.Frames[0].Root) with { Y = 0 });
        // A photo that is tighter still sets the limit itself.
        float Top(Vector3[] points, float metres) => points.Min(point => camera.Project(point - back * metres).Y);
        var limit = Math.Min(EdgeShare * camera.Height, Top(head.Skin(clip.Frames[0]), 0));
        var retreat = Steps(LongestRetreatMetres)
            .FirstOrDefault(metres => heads.Count(points => Top(points, metres) >= limit) >= ShareInView * heads.Length);
        for (var frame = 0; frame < offsets.Length; frame++)
            offsets[frame] += back * retreat * clip.AwayWeight(frame);
    }

    /// <summary>Lowers half a person by as much as would bring their guessed half into the frame.</summary>
    private static void HideUnseen(UnseenEdge edge, MotionClip clip, Camera camera, Vector3[] offsets)
    {
        var showing = clip.Frames.Select((pose, frame) => edge.In(pose.Moved(-offsets[frame])).Select(camera.Project)
            .Max(seen => (camera.Height - seen.Y) * seen.Z / camera.FocalPixels)).ToArray();
        var lifts = TemporalFilters.Envelope(
            Array.ConvertAll(showing, metres => Math.Max(metres - Math.Max(showing[0], 0), 0)), LiftSmoothingFrames);
        for (var frame = 0; frame < offsets.Length; frame++)
            offsets[frame].Y += lifts[frame] * clip.AwayWeight(frame);
    }

    private static bool IsInView(Camera camera, Vector3 point) =>
        camera.Project(point).AsVector2() / new Vector2(camera.Width, camera.Height)
            is { X: >= EdgeShare and <= 1 - EdgeShare, Y: >= EdgeShare and <= 1 - EdgeShare };

    private static IEnumerable<float> Steps(float metres) =>
        Enumerable.Range(0, (int)(metres / SearchStepMetres) + 1).Select(step => step * SearchStepMetres);

    private static IEnumerable<int> SampledFrames(MotionClip clip)
    {
        var first = Math.Min(clip.LeadInFrames, clip.Frames.Length - 1);
        var end = clip.Returns ? Math.Clamp(clip.LeadOut!.First, first + 1, clip.Frames.Length) : clip.Frames.Length;
        var (span, count) = (end - first, Math.Min(end - first, MostSampledFrames));
        return Enumerable.Range(0, count).Select(index => first + index * span / count);
    }
}
