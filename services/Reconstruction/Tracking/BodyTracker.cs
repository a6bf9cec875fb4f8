using Reenact.Body;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Fits one body to frame after frame, each starting from the previous pose: to the landmarks first, and then by
/// photometric tracking, with Gauss-Newton steps from coarse to fine on an image pyramid.
/// </summary>
internal sealed class BodyTracker
{
    private const int LandmarkIterations = 5, RestartIterations = 12, IterationsPerLevel = 3;
    private const float Damping = 0.01f;

    // Scales of the robust loss: the usual one, and a wider one for fitting to the landmarks alone.
    private const float OutlierSigmas = 3, ForgivingSigmas = 8;

    // Usual speeds, which set the temporal prior's sigmas.
    private const float TrunkSpeed = 2, LimbSpeed = 6; // Joints, in radians a second.
    private const float SidewaysSpeed = 2, DepthSpeed = 0.3f; // The root, in metres a second.

    // In metres a second. A foot whose landmark is slower than StandingSpeed is probably planted, and may slide at SlideSpeed.
    private const float StandingSpeed = 0.25f, SlideSpeed = 0.15f;

    // A limb this far from its landmark, or a trunk turned this far from theirs, is stuck in a local minimum.
    private const float LostLimbMetres = 0.08f, LostFacingRadians = 1.2f;

    private readonly TrackedBody _tracked;
    private readonly VideoLandmarkTerms _landmarks;
    private readonly PhotometricTerms _photometric;
    private readonly float _frameSeconds;
    private Observation _previous;
    private Pose _pose;

    public BodyTracker(TrackedBody tracked, Observation first, double framesPerSecond)
    {
        (_tracked, _previous, _pose, _frameSeconds) = (tracked, first, tracked.Start, (float)(1 / framesPerSecond));
        (_landmarks, _photometric) = (new(tracked, first), new(tracked));
        _photometric.UpdateVisibility(_pose);
        _photometric.StoreReferences(_pose, first, new(first.Frame, tracked.PixelsPerMetre));
    }

    /// <summary>Call for each later observation, in order.</summary>
    /// <returns>The pose in the camera's space.</returns>
    public Pose Next(Observation observation)
    {
        var previous = _tracked.At(_pose);
        var seconds = (observation.Index - _previous.Index) * _frameSeconds;
        if (observation.Index > _previous.Index + 1)
            _photometric.ForgetPrevious();
        var frame = new FrameTerms(this, observation, previous, seconds);
        var body = frame.Recover(frame.FitLandmarks(previous, LandmarkIterations).Body);

        var pyramid = new ImagePyramid(observation.Frame, _tracked.PixelsPerMetre);
        _photometric.UpdateVisibility(body.Pose);
        for (var iteration = ImagePyramid.Levels * IterationsPerLevel - 1; iteration >= 0; iteration--)
        {
            var equations = new NormalEquations(body.Unknowns.Length);
            frame.Add(body, equations, OutlierSigmas);
            _photometric.Add(body, pyramid, iteration / IterationsPerLevel, equations);
            body = body.With([.. body.Unknowns.Zip(equations.Solve(Damping), (value, delta) => value + (float)delta)]);
        }

        if (Array.TrueForAll(body.Unknowns, float.IsFinite))
            _pose = body.Pose with { Rotations = Array.ConvertAll(body.Pose.Rotations, Quaternion.Normalize) };
        _photometric.StoreReferences(_pose, observation, pyramid);
        _previous = observation;
        return _pose;
    }

    /// <summary>All of one frame's error terms except the photometric ones.</summary>
    private sealed class FrameTerms(BodyTracker tracker, Observation observation, BodyState previous, float seconds)
    {
        private readonly VideoLandmarkTerms _landmarks = tracker._landmarks;

        public (BodyState Body, double Cost) FitLandmarks(BodyState start, int iterations)
        {
            var (best, cost) = LevenbergMarquardt.Minimise(
                start.Unknowns, iterations, (unknowns, equations) => Add(start.With(unknowns), equations, ForgivingSigmas));
            return (start.With(best), cost);
        }

        /// <summary>Reinitialises a trunk or an arm that has lost its landmarks, and keeps the better fit.</summary>
        public BodyState Recover(BodyState body)
        {
            if (observation.Detection is null)
                return body;
            var facing = _landmarks.TorsoRotation(observation);
            var rotationError =
                Rotations.ToAxisAngle(facing * Quaternion.Conjugate(body.Pose.Rotations[Joint.Pelvis])).Length();
            if (rotationError > LostFacingRadians)
            {
                // A fit from the mean pose takes more iterations, and is kept only below this share of the old cost.
                const int FreshIterations = 24;
                const double MaxCostRatio = 0.5;
                var mean = new float[body.Unknowns.Length];
                PosePrior.SetMean(mean);
                body.Pose.Root.CopyTo(mean);
                // The previous frame is what went wrong, so the temporal prior starts from the mean pose.
                var fresh = new FrameTerms(
                    tracker, observation, new(tracker._tracked.Model, facing, mean, body.Rig), seconds: 1);
                var turned = fresh.FitLandmarks(fresh.Previous, FreshIterations).Body;
                if (LandmarkCost(turned) < LandmarkCost(body) * MaxCostRatio)
                {
                    tracker._photometric.ForgetPrevious();
                    return Previous = tracker._tracked.At(turned.Pose);
                }
            }

            foreach (var arm in Arm.Both)
            {
                var (elbow, wrist) = arm == Arm.Left ? (LeftElbow, LeftWrist) : (RightElbow, RightWrist);
                var gap = Math.Max(
                    _landmarks.ReprojectionError(body, observation, elbow),
                    _landmarks.ReprojectionError(body, observation, wrist));
                if (gap < LostLimbMetres)
                    continue;
                var (stuck, mirror) = (body, new Vector3(1, arm.Side, arm.Side));
                body = BodyFitter.ArmStarts.Select(start =>
                {
                    float[] trial = [.. stuck.Unknowns];
                    (start.Shoulder * mirror).CopyTo(trial, BodyState.RotationUnknown(arm.Shoulder));
                    (new Vector3(0, start.Elbow, 0) * mirror).CopyTo(trial, BodyState.RotationUnknown(arm.Elbow));
                    return stuck.With(trial);
                }).Append(stuck).Select(start => FitLandmarks(start, RestartIterations)).MinBy(result => result.Cost).Body;
            }

            return body;
        }

        public void Add(BodyState body, NormalEquations equations, float lossScale)
        {
            PosePrior.Add(body.Unknowns, equations, shapeSigmaScale: 1);
            _landmarks.Add(body, observation, equations, lossScale);
            AddTemporalPrior(body, equations);
            AddFootContact(body, equations);
        }

        private BodyState Previous { get; set; } = previous;

        private double LandmarkCost(BodyState body)
        {
            var equations = new NormalEquations(body.Unknowns.Length);
            _landmarks.Add(body, observation, equations, ForgivingSigmas);
            return equations.Cost;
        }

        private void AddTemporalPrior(BodyState body, NormalEquations equations)
        {
            var jacobianRow = new float[body.Unknowns.Length];
            for (var unknown = 0; unknown < BodyState.PitchUnknown; unknown++)
            {
                var speed = (unknown / 3 - 1) switch
                {
                    < 0 => unknown == 2 ? DepthSpeed : SidewaysSpeed,
                    Joint.Pelvis or Joint.Spine1 or Joint.Spine2 or Joint.Spine3 or Joint.Neck or Joint.Head => TrunkSpeed,
                    Joint.LeftCollar or Joint.RightCollar or Joint.LeftWrist or Joint.RightWrist => TrunkSpeed,
                    _ => LimbSpeed,
                };
                // A sudden move is rare but real, so the loss is robust.
                jacobianRow[unknown] = 1;
                equations.Add(
                    body.Unknowns[unknown] - Previous.Unknowns[unknown], jacobianRow, speed * seconds, OutlierSigmas);
                jacobianRow[unknown] = 0;
            }
        }

        /// <summary>One camera says little about depth, but standing feet stay put, share a floor and bear the body.</summary>
        private void AddFootContact(BodyState body, NormalEquations equations)
        {
            const float LevelSigmaMetres = 0.025f, BalanceSigmaMetres = 0.1f, ContactOutlierSigmas = 1.5f;
            var (up, standing) = (tracker._tracked.Up, new List<PointJacobian>());
            foreach (var toe in (ReadOnlySpan<int>)[LeftToe, RightToe])
            {
                var pixels = Vector2.Distance(observation.Landmarks[toe].Position, tracker._previous.Landmarks[toe].Position);
                if (pixels / tracker._tracked.PixelsPerMetre > StandingSpeed * seconds && observation.Confidence(toe) > 0)
                    continue;
                var (now, then) = (_landmarks.Point(body, toe), _landmarks.Point(Previous, toe).Position);
                standing.Add(now);
                if (observation.Confidence(toe) == 0)
                    continue;
                foreach (var axis in (ReadOnlySpan<Vector3>)[Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ])
                    equations.Add(
                        Vector3.Dot(now.Position - then, axis),
                        now.GradientAlong(axis),
                        SlideSpeed * seconds,
                        ContactOutlierSigmas);
            }

            void AddTerm(PointJacobian offset, Vector3 axis, float sigma) =>
                equations.Add(Vector3.Dot(offset.Position, axis), offset.GradientAlong(axis), sigma, ContactOutlierSigmas);
            if (standing is [var left, var right])
                AddTerm(left - right, up, LevelSigmaMetres);
            var feet = _landmarks.Point(body, LeftAnkle).Midpoint(_landmarks.Point(body, RightAnkle));
            var weight = body.AtJoint(Joint.Spine2) - feet;

            // Someone who leans further than this cosine is propped on something, or falling.
            const float Upright = 0.8f;
            if (Vector3.Dot(Vector3.Normalize(weight.Position), up) > Upright)
                AddTerm(weight, Vector3.Normalize(Vector3.Cross(Vector3.UnitX, up)), BalanceSigmaMetres);
        }
    }
}
