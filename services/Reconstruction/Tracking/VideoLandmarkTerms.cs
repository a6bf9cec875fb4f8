using Reenact.Body;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// The landmarks' error terms for a video's frames. Where BlazePose puts each landmark on this person is calibrated on the
/// first frame, so someone who keeps still stays exactly as they started.
/// </summary>
internal sealed class VideoLandmarkTerms
{
    // A video's frame gets one pass of the network and a photo gets two, so the frame's landmarks are noisier.
    private const float MinSigmaMetres = 0.008f;

    // A larger gap in the first frame is an error of the fit, and not a feature of the person.
    private const float MaxOffsetMetres = 0.07f;

    // A bone's first error in slant is forgotten once it has turned this far, as a distance between unit vectors.
    private const float SlantMemory = 0.7f;

    // A turning trunk's silhouette stays still, so the photometric terms resist the turn. Shoulders and hips must outweigh them.
    private const float YawSigmaScale = 0.4f;

    // Someone stands if their two shoulders' heights above the ankles add up to more than this.
    private const float StandingMetres = 1;

    private readonly TrackedBody _tracked;
    private readonly Quaternion _straighten;
    private readonly (int Joint, Vector3 Offset)[] _anchors = new (int, Vector3)[Count];
    private readonly (Vector3 Seen, float Error)[] _firstSlants;

    public VideoLandmarkTerms(TrackedBody tracked, Observation first)
    {
        _tracked = tracked;
        var (body, camera) = (tracked.At(tracked.Start), tracked.Camera);
        var world = tracked.Rig.Skeleton.ForwardKinematics(tracked.Start);
        foreach (var (index, locate, _) in LandmarkTerms.Correspondences)
        {
            var point = locate(body).Position;
            var gap = camera.Unproject(first.Landmarks[index].Position, -point.Z) - point;
            point += gap.Length() < MaxOffsetMetres ? gap * first.Confidence(index) : Vector3.Zero;
            _anchors[index] = (AnchorJointOf(index), world[AnchorJointOf(index)].Inverse().Apply(point));
        }

        // BlazePose's 3D skeletons lean towards the camera by an angle of their own.
        static float Lean(Func<int, Vector3> point) =>
            point(LeftShoulder) + point(RightShoulder) - point(LeftAnkle) - point(RightAnkle) is var stance
            && stance.Y > StandingMetres
                ? MathF.Atan2(stance.Z, stance.Y)
                : 0;
        _straighten = Quaternion.CreateFromAxisAngle(
            Vector3.UnitX, Lean(index => Point(body, index).Position) - Lean(index => InCameraAxes(first.Landmarks[index])));
        _firstSlants = Array.ConvertAll(LandmarkTerms.Bones, bone => Direction(first, bone.From, bone.To) is var seen
            ? (seen, Vector3.Normalize(Point(body, bone.To).Position - Point(body, bone.From).Position).Z - seen.Z)
            : default);
    }

    public PointJacobian Point(BodyState body, int landmark) =>
        body.AtOffset(_anchors[landmark].Joint, _anchors[landmark].Offset);

    /// <summary>A landmark's reprojection error beyond its uncertainty, in metres, scaled by its confidence.</summary>
    public float ReprojectionError(BodyState body, Observation observation, int landmark)
    {
        var pixels = Vector2.Distance(
            _tracked.Camera.Project(Point(body, landmark).Position).AsVector2(), observation.Landmarks[landmark].Position);
        return observation.Confidence(landmark) * Math.Max(pixels - observation.Uncertainties[landmark], 0)
            / _tracked.PixelsPerMetre;
    }

    /// <summary>The torso's rotation by the 3D landmarks.</summary>
    public Quaternion TorsoRotation(Observation observation)
    {
        var up = Vector3.Normalize(
            Direction(observation, LeftHip, LeftShoulder) + Direction(observation, RightHip, RightShoulder));
        var left = Direction(observation, RightShoulder, LeftShoulder) + Direction(observation, RightHip, LeftHip);
        return Quaternion.CreateFromRotationMatrix(
            Matrix4x4.CreateWorld(Vector3.Zero, -Vector3.Normalize(Vector3.Cross(left, up)), up));
    }

    public void Add(BodyState body, Observation observation, NormalEquations equations, float lossScale)
    {
        var points = new PointJacobian[Count];
        foreach (var (index, _, usualSigma) in LandmarkTerms.Correspondences)
        {
            points[index] = Point(body, index);
            if (observation.Confidence(index) == 0)
                continue;
            var pixels = float.Hypot(
                Math.Max(usualSigma, MinSigmaMetres) * _tracked.PixelsPerMetre, observation.Uncertainties[index]);
            var sigma = pixels / MathF.Sqrt(observation.Confidence(index)) / PersonCrop.PixelsPerMetre;
            foreach (var axis in (ReadOnlySpan<Vector2>)[Vector2.UnitX, Vector2.UnitY])
                LandmarkTerms.AddReprojection(
                    equations, _tracked.Camera, points[index], observation.Landmarks[index].Position, axis, sigma, lossScale);
        }

        foreach (var ((from, to, sigma), first) in LandmarkTerms.Bones.Zip(_firstSlants))
        {
            if (observation.Confidence(from) == 0 && observation.Confidence(to) == 0)
                continue;
            var (bone, seen) = (points[to] - points[from], Direction(observation, from, to));
            var (direction, length) = (Vector3.Normalize(bone.Position), bone.Position.Length());
            var bias = first.Error * Math.Max(1 - Vector3.Distance(seen, first.Seen) / SlantMemory, 0);
            var jacobianRow = bone.GradientAlong((Vector3.UnitZ - direction * direction.Z) / length);
            var sigmaScale = to == Opposite(from) && from >= LeftShoulder ? YawSigmaScale : 1;
            equations.Add(direction.Z - seen.Z - bias, jacobianRow, sigma * sigmaScale, lossScale / sigmaScale);
        }
    }

    /// <summary>The joint that a landmark moves with. One at a joint stays on the bone above it.</summary>
    private static int AnchorJointOf(int landmark)
    {
        var left = (landmark % 2 == 1 ? landmark : landmark - 1) switch
        {
            < LeftShoulder => Joint.Head,
            LeftShoulder => Joint.LeftCollar,
            LeftElbow => Joint.LeftShoulder,
            LeftWrist => Joint.LeftElbow,
            < LeftHip => Joint.LeftWrist,
            LeftHip => Joint.Pelvis,
            LeftKnee => Joint.LeftHip,
            LeftAnkle => Joint.LeftKnee,
            _ => Joint.LeftAnkle,
        };
        return landmark % 2 == 1 ? left : Joint.Opposites[left];
    }

    private static Vector3 InCameraAxes(Landmark landmark) => landmark.World * new Vector3(1, -1, -1);

    private Vector3 Direction(Observation observation, int from, int to) => Vector3.Transform(
        Vector3.Normalize(
            InCameraAxes(observation.Landmarks[to]) - InCameraAxes(observation.Landmarks[from]) + new Vector3(1e-6f)),
        _straighten);
}
