using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>The landmarks' error terms: reprojection error, each bone's slant in depth, and contact with the floor.</summary>
internal sealed class LandmarkTerms
{
    /// <summary>Each landmark's point on the body, and its sigma in metres. BlazePose's hips are not a skeleton's.</summary>
    public static readonly (int Landmark, Func<BodyState, PointJacobian> Point, float Sigma)[] Correspondences =
    [
        (Nose, body => body.AtMarker(Marker.Nose), 0.004f),
        .. Markers(LeftEye, Marker.LeftEye, 0.004f),
        .. Markers(LeftMouth, Marker.LeftMouth, 0.005f),
        .. Markers(LeftEar, Marker.LeftEar, 0.012f),
        .. Joints(LeftShoulder, Joint.LeftShoulder, 0.014f),
        .. Joints(LeftElbow, Joint.LeftElbow, 0.012f),
        .. Joints(LeftWrist, Joint.LeftWrist, 0.01f),
        .. Markers(LeftIndex, Marker.LeftIndexKnuckle, 0.03f),
        .. Markers(LeftLittle, Marker.LeftLittleKnuckle, 0.03f),
        .. Joints(LeftHip, Joint.LeftHip, 0.03f),
        .. Joints(LeftKnee, Joint.LeftKnee, 0.014f),
        .. Joints(LeftAnkle, Joint.LeftAnkle, 0.014f),
        .. Markers(LeftHeel, Marker.LeftHeel, 0.02f),
        .. Markers(LeftToe, Marker.LeftToe, 0.012f),
    ];

    /// <summary>Bones whose slant towards the camera is taken from the 3D landmarks, and its sigma as a sine.</summary>
    public static readonly (int From, int To, float Sigma)[] Bones =
    [
        (LeftShoulder, RightShoulder, 0.08f), (LeftHip, RightHip, 0.12f), (LeftEar, RightEar, 0.2f),
        .. Sides(LeftShoulder, LeftHip, 0.2f), .. Sides(LeftShoulder, LeftElbow, 0.2f), .. Sides(LeftElbow, LeftWrist, 0.2f),
        .. Sides(LeftHip, LeftKnee, 0.18f), .. Sides(LeftKnee, LeftAnkle, 0.25f), .. Sides(LeftHeel, LeftToe, 0.25f),
    ];

    private readonly PersonCrop _crop;
    private readonly Camera _camera;
    private readonly Vector3[] _world;
    private readonly bool _upright;

    public LandmarkTerms(PersonCrop crop, Camera camera)
    {
        // BlazePose's 3D skeletons lean towards the camera, by up to this many radians.
        const float MaxLean = 0.4f;

        // Someone who leans further than this cosine does not stand on their feet.
        const float Standing = 0.6f;
        (_crop, _camera) = (crop, camera);
        _world = Array.ConvertAll(crop.Landmarks, landmark => landmark.World * new Vector3(1, -1, -1));
        var stance = Vector3.Normalize(Middle(LeftShoulder) - Middle(crop.IsHalfBody ? LeftHip : LeftAnkle));
        _upright = stance.Y > Standing;
        var straighten = Quaternion.CreateFromAxisAngle(
            Vector3.UnitX,
            _upright ? -Math.Clamp(MathF.Atan2(stance.Z, stance.Y), -MaxLean, MaxLean) : 0);
        _world = Array.ConvertAll(_world, point => Vector3.Transform(point, straighten));
    }

    /// <summary>The torso's rotation by the 3D landmarks.</summary>
    public Quaternion TorsoRotation()
    {
        var up = Vector3.Normalize(Middle(LeftShoulder) - Middle(LeftHip));
        var forward = Vector3.Normalize(
            Vector3.Cross(_world[LeftShoulder] - _world[RightShoulder] + _world[LeftHip] - _world[RightHip], up));
        return Quaternion.CreateFromRotationMatrix(Matrix4x4.CreateWorld(Vector3.Zero, -forward, up));
    }

    /// <summary>Adds a point's reprojection error along one direction in the image.</summary>
    /// <param name="target">In pixels.</param>
    /// <param name="sigma">In metres on the person, at the crop's scale.</param>
    public static void AddReprojection(
        NormalEquations equations, Camera camera, PointJacobian point, Vector2 target, Vector2 direction, float sigma,
        float lossScale)
    {
        var screen = camera.Project(point.Position);
        var fromCentre = Vector2.Dot(screen.AsVector2() - camera.Centre, direction);
        var projectionGradient =
            new Vector3(direction.X * camera.FocalPixels, -direction.Y * camera.FocalPixels, fromCentre) / screen.Z;
        equations.Add(
            Vector2.Dot(screen.AsVector2() - target, direction),
            point.GradientAlong(projectionGradient),
            sigma * PersonCrop.PixelsPerMetre,
            lossScale);
    }

    public void Add(BodyState body, NormalEquations equations, float lossScale)
    {
        // A landmark's weight is its visibility, but at least this, so that a hidden one still guides its limb.
        const float MinVisibility = 0.15f;
        var points = new PointJacobian[Count];
        foreach (var (index, locate, sigma) in Correspondences)
        {
            points[index] = locate(body);
            if (IsGuessed(index))
                continue;
            var sigmaScale = 1 / MathF.Sqrt(MathF.Max(_crop.Landmarks[index].Visibility, MinVisibility));
            AddReprojection(equations, _camera, points[index], _crop[index], Vector2.UnitX, sigma * sigmaScale, lossScale);
            AddReprojection(equations, _camera, points[index], _crop[index], Vector2.UnitY, sigma * sigmaScale, lossScale);
        }

        foreach (var (from, to, sigma) in Bones.Where(bone => !IsGuessed(bone.To)))
        {
            var bone = points[to] - points[from];
            var (direction, length) = (Vector3.Normalize(bone.Position), bone.Position.Length());
            equations.Add(
                direction.Z - Vector3.Normalize(_world[to] - _world[from]).Z,
                bone.GradientAlong((Vector3.UnitZ - direction * direction.Z) / length),
                sigma,
                lossScale);
        }

        if (_upright)
            AddFloor(body, points, equations);
    }

    /// <summary>
    /// People mostly stand balanced on flat feet. A narrow robust loss lets a jump, a kick or high heels overrule each term.
    /// </summary>
    private static void AddFloor(BodyState body, PointJacobian[] points, NormalEquations equations)
    {
        const float OutlierSigmas = 1.5f;

        // Sigmas in metres: of one toe's height above the other, and of a heel's above its toe.
        const float LevelSigma = 0.02f, FlatSigma = 0.025f;

        // The same for how far the neck and the pelvis lie nearer or further than the feet.
        const float NeckSigma = 0.05f, PelvisSigma = 0.06f;
        var up = body.Up;
        var horizontal = new Vector3(0, -up.Z, up.Y);
        void AddTerm(PointJacobian offset, Vector3 axis, Vector3 axisByPitch, float sigma)
        {
            var jacobianRow = offset.GradientAlong(axis);
            jacobianRow[BodyState.PitchUnknown] = Vector3.Dot(offset.Position, axisByPitch);
            equations.Add(Vector3.Dot(offset.Position, axis), jacobianRow, sigma, OutlierSigmas);
        }

        AddTerm(points[LeftToe] - points[RightToe], up, horizontal, LevelSigma);
        AddTerm(points[LeftHeel] - points[LeftToe], up, horizontal, FlatSigma);
        AddTerm(points[RightHeel] - points[RightToe], up, horizontal, FlatSigma);
        var feet = points[LeftAnkle].Midpoint(points[RightAnkle]);
        AddTerm(body.AtJoint(Joint.Neck) - feet, horizontal, -up, NeckSigma);
        AddTerm(body.AtJoint(Joint.Pelvis) - feet, horizontal, -up, PelvisSigma);
    }

    /// <summary>BlazePose invents legs that are not in the photo, often bent ones. The prior keeps them straight.</summary>
    private bool IsGuessed(int landmark) => _crop.IsHalfBody && landmark >= LeftKnee;

    private Vector3 Middle(int left) => (_world[left] + _world[Opposite(left)]) / 2;

    private static (int, Func<BodyState, PointJacobian>, float)[] Markers(int landmark, Marker left, float sigma) =>
        [(landmark, body => body.AtMarker(left), sigma), (Opposite(landmark), body => body.AtMarker(left + 1), sigma)];

    private static (int, Func<BodyState, PointJacobian>, float)[] Joints(int landmark, int left, float sigma) =>
        [(landmark, body => body.AtJoint(left), sigma), (Opposite(landmark), body => body.AtJoint(Joint.Opposites[left]), sigma)];

    private static (int, int, float)[] Sides(int from, int to, float sigma) =>
        [(from, to, sigma), (Opposite(from), Opposite(to), sigma)];
}
