using Reenact.Body;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Ties a tracked body to a frame's landmarks. Where the network puts a landmark on this one person is learned from
/// the first frame, so someone who keeps still stays exactly as they started.
/// </summary>
internal sealed class LandmarkGuide
{
    // One look at a video's frame is less sure than a photo's two.
    private const float LeastSigmaMetres = 0.008f;

    // A larger gap in the first frame is the fit's mistake, and no trait of the person.
    private const float LargestOffsetMetres = 0.07f;

    // A bone's first error in slant is forgotten once it has turned this far, as a distance between unit vectors.
    private const float SlantMemory = 0.7f;

    // A turning trunk's outline stands still, so its pixels hold the turn back; the shoulders and hips must insist on it.
    private const float TurnSigmaShare = 0.4f;

    private readonly Performer _performer;
    private readonly Quaternion _straighten;
    private readonly (int Joint, Vector3 Offset)[] _anchors = new (int, Vector3)[Count];
    private readonly (Vector3 Seen, float Error)[] _firstSlants;

    public LandmarkGuide(Performer performer, Sighting first)
    {
        _performer = performer;
        var (body, camera) = (performer.At(performer.Start), performer.Camera);
        var world = performer.Rig.Skeleton.ForwardKinematics(performer.Start);
        foreach (var (index, locate, _) in LandmarkTerms.Matches)
        {
            var point = locate(body).Position;
            var gap = camera.Unproject(first.Landmarks[index].Position, -point.Z) - point;
            point += gap.Length() < LargestOffsetMetres ? gap * first.Trust(index) : Vector3.Zero;
            _anchors[index] = (CarrierOf(index), world[CarrierOf(index)].Inverse().Apply(point));
        }

        // The network's figures lean towards the camera by an angle of their own.
        static float Lean(Func<int, Vector3> point) =>
            point(LeftShoulder) + point(RightShoulder) - point(LeftAnkle) - point(RightAnkle) is var stance && stance.Y > 1
                ? MathF.Atan2(stance.Z, stance.Y)
                : 0;
        _straighten = Quaternion.CreateFromAxisAngle(
            Vector3.UnitX, Lean(index => Point(body, index).Position) - Lean(index => InCameraAxes(first.Landmarks[index])));
        _firstSlants = Array.ConvertAll(LandmarkTerms.Bones, bone => Direction(first, bone.From, bone.To) is var seen
            ? (seen, Vector3.Normalize(Point(body, bone.To).Position - Point(body, bone.From).Position).Z - seen.Z)
            : default);
    }

    public PointJacobian Point(BodyState body, int landmark) => body.AtOffset(_anchors[landmark].Joint, _anchors[landmark].Offset);

    /// <summary>Metres across the picture from a landmark to its point of the body, as far as it is trusted.</summary>
    public float Gap(BodyState body, Sighting sighting, int landmark) => sighting.Trust(landmark) * Math.Max(
        Vector2.Distance(
            _performer.Camera.Project(Point(body, landmark).Position).AsVector2(), sighting.Landmarks[landmark].Position)
            - sighting.Doubts[landmark],
        0) / _performer.PixelsPerMetre;

    /// <summary>The torso's rotation by the 3D landmarks.</summary>
    public Quaternion Facing(Sighting sighting)
    {
        var up = Vector3.Normalize(Direction(sighting, LeftHip, LeftShoulder) + Direction(sighting, RightHip, RightShoulder));
        var left = Direction(sighting, RightShoulder, LeftShoulder) + Direction(sighting, RightHip, LeftHip);
        return Quaternion.CreateFromRotationMatrix(
            Matrix4x4.CreateWorld(Vector3.Zero, -Vector3.Normalize(Vector3.Cross(left, up)), up));
    }

    public void Add(BodyState body, Sighting sighting, NormalEquations sum, float outlier)
    {
        var points = new PointJacobian[Count];
        foreach (var (index, _, usualSigma) in LandmarkTerms.Matches)
        {
            points[index] = Point(body, index);
            if (sighting.Trust(index) == 0)
                continue;
            var pixels = float.Hypot(Math.Max(usualSigma, LeastSigmaMetres) * _performer.PixelsPerMetre, sighting.Doubts[index]);
            var sigma = pixels / MathF.Sqrt(sighting.Trust(index)) / PersonCrop.PixelsPerMetre;
            foreach (var way in (ReadOnlySpan<Vector2>)[Vector2.UnitX, Vector2.UnitY])
                LandmarkTerms.AddInPicture(
                    sum, _performer.Camera, points[index], sighting.Landmarks[index].Position, way, sigma, outlier);
        }

        foreach (var ((from, to, sigma), first) in LandmarkTerms.Bones.Zip(_firstSlants))
        {
            if (sighting.Trust(from) == 0 && sighting.Trust(to) == 0)
                continue;
            var (bone, seen) = (points[to] - points[from], Direction(sighting, from, to));
            var (direction, length) = (Vector3.Normalize(bone.Position), bone.Position.Length());
            var known = first.Error * Math.Max(1 - Vector3.Distance(seen, first.Seen) / SlantMemory, 0);
            var gradient = bone.Along((Vector3.UnitZ - direction * direction.Z) / length);
            var share = to == Opposite(from) && from >= LeftShoulder ? TurnSigmaShare : 1;
            sum.Add(direction.Z - seen.Z - known, gradient, sigma * share, outlier / share);
        }
    }

    /// <summary>The joint that a landmark moves with. One at a joint stays on the bone above it.</summary>
    private static int CarrierOf(int landmark)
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

    private Vector3 Direction(Sighting sighting, int from, int to) => Vector3.Transform(
        Vector3.Normalize(InCameraAxes(sighting.Landmarks[to]) - InCameraAxes(sighting.Landmarks[from]) + new Vector3(1e-6f)),
        _straighten);
}
