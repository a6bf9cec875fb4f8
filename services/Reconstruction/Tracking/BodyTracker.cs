using Reenact.Body;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Fits one body to frame after frame, each from the pose before: to the landmarks first, then to the pixels from
/// coarse to fine.
/// </summary>
internal sealed class BodyTracker
{
    private const int LandmarkSteps = 5, RestartSteps = 12, StepsPerLevel = 3;
    private const float OutlierSigmas = 3, ForgivingSigmas = 8, Damping = 0.01f;

    // How fast things usually change, a second: the trunk's and the limbs' joints in radians, and the root in metres.
    private const float TrunkSpeed = 2, LimbSpeed = 6, SidewaysSpeed = 2, DepthSpeed = 0.3f;

    // A foot whose landmark moves slower than this, in metres a second, probably stands; it may creep this fast.
    private const float StandingSpeed = 0.25f, CreepSpeed = 0.15f;

    // A limb this far from its landmark, or a trunk turned this far from theirs, has been left in a false minimum.
    private const float LostLimbMetres = 0.08f, LostFacingRadians = 1.2f;

    private readonly Performer _performer;
    private readonly LandmarkGuide _guide;
    private readonly PhotometricTerms _colours;
    private readonly float _frameSeconds;
    private Sighting _last;
    private Pose _pose;

    public BodyTracker(Performer performer, Sighting first, double framesPerSecond)
    {
        (_performer, _last, _pose, _frameSeconds) = (performer, first, performer.Start, (float)(1 / framesPerSecond));
        (_guide, _colours) = (new(performer, first), new(performer));
        _colours.Face(_pose);
        _colours.Remember(_pose, first, new(first.Frame, performer.PixelsPerMetre));
    }

    /// <summary>Call for each later sighting, in order.</summary>
    /// <returns>The pose in the camera's space.</returns>
    public Pose Next(Sighting sighting)
    {
        var before = _performer.At(_pose);
        var seconds = (sighting.Index - _last.Index) * _frameSeconds;
        if (sighting.Index > _last.Index + 1)
            _colours.ForgetRecent();
        var frame = new FrameTerms(this, sighting, before, seconds);
        var body = frame.Recover(frame.FitLandmarks(before, LandmarkSteps).Body);

        var pyramid = new FramePyramid(sighting.Frame, _performer.PixelsPerMetre);
        _colours.Face(body.Pose);
        for (var step = FramePyramid.Levels * StepsPerLevel - 1; step >= 0; step--)
        {
            var sum = new NormalEquations(body.Unknowns.Length);
            frame.Add(body, sum, OutlierSigmas);
            _colours.Add(body, pyramid, step / StepsPerLevel, sum);
            body = body.With([.. body.Unknowns.Zip(sum.Step(Damping), (value, move) => value + (float)move)]);
        }

        if (Array.TrueForAll(body.Unknowns, float.IsFinite))
            _pose = body.Pose with { Rotations = Array.ConvertAll(body.Pose.Rotations, Quaternion.Normalize) };
        _colours.Remember(_pose, sighting, pyramid);
        _last = sighting;
        return _pose;
    }

    /// <summary>All that is known of one frame's pose without its pixels.</summary>
    private sealed class FrameTerms(BodyTracker tracker, Sighting sighting, BodyState before, float seconds)
    {
        private readonly LandmarkGuide _guide = tracker._guide;

        public (BodyState Body, double Cost) FitLandmarks(BodyState start, int steps)
        {
            var (best, cost) = NormalEquations.Minimise(
                start.Unknowns, steps, (unknowns, sum) => Add(start.With(unknowns), sum, ForgivingSigmas));
            return (start.With(best), cost);
        }

        /// <summary>Tries afresh whatever has come loose from its landmarks, and keeps what fits better.</summary>
        public BodyState Recover(BodyState body)
        {
            if (sighting.Look is null)
                return body;
            var facing = _guide.Facing(sighting);
            var astray = Rotations.ToAxisAngle(facing * Quaternion.Conjugate(body.Pose.Rotations[Joint.Pelvis])).Length();
            if (astray > LostFacingRadians)
            {
                var usual = new float[body.Unknowns.Length];
                PosePrior.SetUsual(usual);
                body.Pose.Root.CopyTo(usual);
                // The frame before is what went wrong, so it is no guide.
                var fresh = new FrameTerms(tracker, sighting, new(tracker._performer.Model, facing, usual, body.Rig), seconds: 1);
                var turned = fresh.FitLandmarks(fresh.Before, 2 * RestartSteps).Body;
                if (LandmarkCost(turned) < LandmarkCost(body) / 2)
                {
                    tracker._colours.ForgetRecent();
                    return Before = tracker._performer.At(turned.Pose);
                }
            }

            foreach (var arm in Arm.Both)
            {
                var (elbow, wrist) = arm == Arm.Left ? (LeftElbow, LeftWrist) : (RightElbow, RightWrist);
                if (Math.Max(_guide.Gap(body, sighting, elbow), _guide.Gap(body, sighting, wrist)) < LostLimbMetres)
                    continue;
                var (stuck, mirror) = (body, new Vector3(1, arm.Side, arm.Side));
                body = BodyFitter.ArmStarts.Select(start =>
                {
                    float[] trial = [.. stuck.Unknowns];
                    (start.Shoulder * mirror).CopyTo(trial, BodyState.TurnUnknown(arm.Shoulder));
                    (new Vector3(0, start.Elbow, 0) * mirror).CopyTo(trial, BodyState.TurnUnknown(arm.Elbow));
                    return stuck.With(trial);
                }).Append(stuck).Select(start => FitLandmarks(start, RestartSteps)).MinBy(result => result.Cost).Body;
            }

            return body;
        }

        public void Add(BodyState body, NormalEquations sum, float outlier)
        {
            PosePrior.Add(body.Unknowns, sum, shapeFreedom: 1);
            _guide.Add(body, sighting, sum, outlier);
            AddInertia(body, sum);
            AddFooting(body, sum);
        }

        private BodyState Before { get; set; } = before;

        private double LandmarkCost(BodyState body)
        {
            var sum = new NormalEquations(body.Unknowns.Length);
            _guide.Add(body, sighting, sum, ForgivingSigmas);
            return sum.Cost;
        }

        private void AddInertia(BodyState body, NormalEquations sum)
        {
            var gradient = new float[body.Unknowns.Length];
            for (var unknown = 0; unknown < BodyState.PitchUnknown; unknown++)
            {
                var speed = (unknown / 3 - 1) switch
                {
                    < 0 => unknown == 2 ? DepthSpeed : SidewaysSpeed,
                    Joint.Pelvis or Joint.Spine1 or Joint.Spine2 or Joint.Spine3 or Joint.Neck or Joint.Head => TrunkSpeed,
                    Joint.LeftCollar or Joint.RightCollar or Joint.LeftWrist or Joint.RightWrist => TrunkSpeed,
                    _ => LimbSpeed,
                };
                // A sudden move is rare but real, so the pull gives way.
                gradient[unknown] = 1;
                sum.Add(body.Unknowns[unknown] - Before.Unknowns[unknown], gradient, speed * seconds, OutlierSigmas);
                gradient[unknown] = 0;
            }
        }

        /// <summary>One camera says little about depth, but standing feet stay put, share a floor and bear the body.</summary>
        private void AddFooting(BodyState body, NormalEquations sum)
        {
            const float LevelSigmaMetres = 0.025f, BalanceSigmaMetres = 0.1f, GivesWaySigmas = 1.5f;
            var (up, standing) = (tracker._performer.Up, new List<PointJacobian>());
            foreach (var toe in (ReadOnlySpan<int>)[LeftToe, RightToe])
            {
                var pixels = Vector2.Distance(sighting.Landmarks[toe].Position, tracker._last.Landmarks[toe].Position);
                if (pixels / tracker._performer.PixelsPerMetre > StandingSpeed * seconds && sighting.Trust(toe) > 0)
                    continue;
                var (now, then) = (_guide.Point(body, toe), _guide.Point(Before, toe).Position);
                standing.Add(now);
                if (sighting.Trust(toe) == 0)
                    continue;
                foreach (var way in (ReadOnlySpan<Vector3>)[Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ])
                    sum.Add(Vector3.Dot(now.Position - then, way), now.Along(way), CreepSpeed * seconds, GivesWaySigmas);
            }

            void Expect(PointJacobian offset, Vector3 way, float sigma) =>
                sum.Add(Vector3.Dot(offset.Position, way), offset.Along(way), sigma, GivesWaySigmas);
            if (standing is [var left, var right])
                Expect(left - right, up, LevelSigmaMetres);
            var feet = _guide.Point(body, LeftAnkle).Midway(_guide.Point(body, RightAnkle));
            var weight = body.AtJoint(Joint.Spine2) - feet;

            // Someone who leans further than this cosine is propped on something, or falling.
            const float Upright = 0.8f;
            if (Vector3.Dot(Vector3.Normalize(weight.Position), up) > Upright)
                Expect(weight, Vector3.Normalize(Vector3.Cross(Vector3.UnitX, up)), BalanceSigmaMetres);
        }
    }
}
