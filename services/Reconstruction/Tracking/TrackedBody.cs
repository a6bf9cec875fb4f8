using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>The body that is fitted to a video, as it stands in the first frame, in the camera's space.</summary>
/// <param name="Camera">At the origin and unrotated, in the frames' pixels.</param>
/// <param name="ToWorld">From the camera's space to the one in which the person starts on the floor, above the origin.</param>
internal sealed record TrackedBody(
    FittedModel Model, Rig Rig, int[] Triangles, Pose Start, Camera Camera, RigidTransform ToWorld)
{
    // A photo counts as the video's first frame if half of its landmarks are this near, and no limb is this far off.
    private const float MaxMedianGapMetres = 0.025f, MaxGapMetres = 0.12f;

    // A video whose aspect ratio differs from the photo's by more than this share is not the photo's source.
    private const float MaxAspectDifference = 0.02f;

    public Vector3 Up => Vector3.Transform(Vector3.UnitY, Quaternion.Conjugate(ToWorld.Rotation));

    /// <summary>At the person's first distance.</summary>
    public float PixelsPerMetre => Camera.FocalPixels / -Start.Root.Z;

    /// <summary>
    /// The avatar itself if the video starts on its photo, since that has the clothes' true silhouette and needs no
    /// retargeting; otherwise a body fitted to the first frame.
    /// </summary>
    public static TrackedBody For(FittedModel model, Avatar avatar, Observation first) =>
        FromAvatar(model, avatar, first.Frame) is { } own && own.Matches(first) ? own : FromFirstFrame(model, first);

    /// <summary>The body in a pose, with the pelvis's axis-angle relative to its rotation in that pose.</summary>
    public BodyState At(Pose pose)
    {
        var unknowns = new float[BodyState.FirstShapeUnknown];
        pose.Root.CopyTo(unknowns);
        for (var joint = 1; joint < Joint.Count; joint++)
            Rotations.ToAxisAngle(pose.Rotations[joint]).CopyTo(unknowns, BodyState.RotationUnknown(joint));
        return new(Model, pose.Rotations[Joint.Pelvis], unknowns, Rig);
    }

    public static Pose Transformed(Pose pose, RigidTransform transform) =>
        new(transform.Apply(pose.Root), [transform.Rotation * pose.Rotations[Joint.Pelvis], .. pose.Rotations[1..]]);

    private static TrackedBody? FromAvatar(FittedModel model, Avatar avatar, Picture frame)
    {
        var photo = avatar.PhotoCamera;
        var scale = new Vector2(frame.Width, frame.Height) / new Vector2(photo.Width, photo.Height);
        if (Math.Abs(scale.X / scale.Y - 1) > MaxAspectDifference)
            return null;
        var camera = new PhotoWindow(scale, Vector2.Zero, frame.Width, frame.Height).Through(photo);
        var toWorld = new RigidTransform(photo.Rotation, photo.Position);
        return new(
            model, avatar.Rig, avatar.Surface.Triangles, Transformed(avatar.PhotoPose, toWorld.Inverse()),
            camera with { Position = Vector3.Zero, Rotation = Quaternion.Identity }, toWorld);
    }

    private static TrackedBody FromFirstFrame(FittedModel model, Observation first)
    {
        var frame = first.Frame;
        var crop = new PersonCrop(new("", frame, frame.Width, frame.Height), first.Detection!);
        var fitter = new BodyFitter(model, crop);
        var body = fitter.FitLandmarks();
        var levelling = new RigidTransform(Rotations.Between(body.Up, Vector3.UnitY), Vector3.Zero);
        var upright = Transformed(body.Pose, levelling);
        var camera = new Camera(
            Vector3.Zero, Quaternion.Identity, fitter.Camera.FocalPixels / crop.Scale, crop.ToPhoto(fitter.Camera.Centre),
            frame.Width, frame.Height);
        return new(
            model, body.Rig, model.Model.Triangles, body.Pose, camera,
            levelling with { Position = -(upright.Root with { Y = body.Rig.Skeleton.Lowest(upright) }) });
    }

    private bool Matches(Observation first)
    {
        // Only landmarks with more confidence than this are compared.
        const float Confident = 0.5f;
        var body = At(Start);
        var gaps = LandmarkTerms.Correspondences.Where(match => first.Confidence(match.Landmark) > Confident).ToDictionary(
            match => match.Landmark,
            match => Vector2.Distance(
                Camera.Project(match.Point(body).Position).AsVector2(), first.Landmarks[match.Landmark].Position)
                    / PixelsPerMetre);
        return gaps.Count > 0 && gaps.Values.Order().ElementAt(gaps.Count / 2) < MaxMedianGapMetres
            && gaps.All(gap => gap.Value < MaxGapMetres || gap.Key is (> RightWrist and < LeftHip) or > RightAnkle);
    }
}
