using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Fits shape, pose and camera in the manner of SMPLify (Bogo et al., 2016): landmarks first, then the silhouette.
/// </summary>
internal sealed class BodyFitter
{
    // The scale of the robust loss: a residual beyond this many sigmas is down-weighted.
    private const float OutlierSigmas = 3;

    // Clothes stand this far off the body, in metres; silhouette inflation adds that back.
    private const float ClothEase = 0.008f;

    // Neighbouring silhouette pixels are redundant, so only one in this many is used.
    private const int SilhouetteStride = 7;

    /// <summary>Initial rotations of the left shoulder and elbow, in radians: hanging, bent in front, and raised.</summary>
    public static readonly (Vector3 Shoulder, float Elbow)[] ArmStarts =
        [(new(0.1f, -0.2f, -1), -0.3f), (new(0.7f, -0.7f, -0.9f), -1.7f), (new(-1, -0.6f, 0.5f), -2)];

    private readonly FittedModel _fitted;
    private readonly PersonCrop _crop;
    private readonly LandmarkTerms _landmarks;
    private readonly Quaternion _baseRotation;

    public BodyFitter(FittedModel fitted, PersonCrop crop)
    {
        // One photo does not give its focal length. Assume a normal lens, at a usual distance (metres) for whole-body photos.
        const float NearestCamera = 3.4f, FarthestCamera = 6;

        // A normal lens's focal length, in lengths of the photo's long side.
        const float NormalLens = 1.2f;
        (_fitted, _crop) = (fitted, crop);
        var longSide = Math.Max(crop.Photo.Picture.Width, crop.Photo.Picture.Height) * crop.Scale;
        var focal = Math.Clamp(
            NormalLens * longSide, NearestCamera * PersonCrop.PixelsPerMetre, FarthestCamera * PersonCrop.PixelsPerMetre);
        Camera = new(Vector3.Zero, Quaternion.Identity, focal, new Vector2(crop.Width, crop.Height) / 2, crop.Width, crop.Height);
        _landmarks = new(crop, Camera);
        _baseRotation = _landmarks.TorsoRotation();
    }

    /// <summary>At the origin, unrotated, in the crop's pixels.</summary>
    public Camera Camera { get; }

    /// <summary>The shape from another photo of the same person, which leaves only the pose to find.</summary>
    public float[]? KnownShape { get; init; }

    public FaceFit? Face { get; init; }

    public BodyState FitLandmarks()
    {
        // The solver's iterations: from the mean pose, from each start of an arm, and for the last, robust fit.
        const int FirstIterations = 20, RestartIterations = 12, LastIterations = 15;

        // Scales of the shape prior's sigma. The shape stays near the mean until the pose is found.
        const float StiffShape = 0.2f, LooserShape = 0.7f;
        var start = new float[_fitted.UnknownCount];
        KnownShape?.CopyTo(start, BodyState.FirstShapeUnknown);
        PosePrior.SetMean(start);
        Camera.Unproject((_crop[LeftHip] + _crop[RightHip]) / 2, Camera.FocalPixels / PersonCrop.PixelsPerMetre).CopyTo(start);
        var best = Solve(start, FirstIterations, CauchyLoss.Quadratic, StiffShape);
        // Several arm poses reach the same wrist, and the solver finds only the nearest local minimum, so it is restarted.
        (int, int, Vector3)[] arms =
            [(Joint.LeftShoulder, Joint.LeftElbow, Vector3.One), (Joint.RightShoulder, Joint.RightElbow, new(1, -1, -1))];
        foreach (var (shoulder, elbow, mirror) in arms)
        {
            best = ArmStarts.AsParallel().AsOrdered().Select(arm =>
            {
                var trial = (float[])best.Unknowns.Clone();
                (arm.Shoulder * mirror).CopyTo(trial, BodyState.RotationUnknown(shoulder));
                (new Vector3(0, arm.Elbow, 0) * mirror).CopyTo(trial, BodyState.RotationUnknown(elbow));
                return Solve(trial, RestartIterations, CauchyLoss.Quadratic, StiffShape);
            }).ToArray().Append(best).MinBy(result => result.Cost);
        }

        return State(Solve(best.Unknowns, LastIterations, OutlierSigmas, LooserShape).Unknowns);
    }

    /// <param name="hem">Legs above a skirt's hem have no silhouette of their own.</param>
    public BodyState FitSilhouette(BodyState body, Matte matte, Hem? hem)
    {
        // How often the silhouette's targets are found again, and the solver's iterations for each set.
        const int Iterations = 4, SolverIterations = 5;

        // The silhouette's robust loss is narrower than the landmarks', since clothes make many outliers.
        const float SilhouetteOutlierSigmas = 1.5f;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var posed = body.Rig.Skin(body.Pose);
            var (rig, hemHeight) = (body.Rig, hem?.Height(body.Rig) ?? float.MaxValue);
            var targets = SilhouetteGaps.Find(posed, _fitted.Model.Triangles, Camera, matte)
                .Where((_, index) => index % SilhouetteStride == 0)
                .Select(gap => SilhouetteTarget(
                    gap,
                    Camera.Project(posed[gap.Vertex]),
                    _fitted.Parts[gap.Vertex].IsLeg() && rig.Vertices[gap.Vertex].Y > hemHeight))
                .Where(edge => float.IsFinite(edge.Sigma))
                .ToArray();
            var forearms = ForearmsInFront(body, posed).ToArray();
            body = State(Solve(body.Unknowns, SolverIterations, OutlierSigmas, shapeSigmaScale: 1, (state, equations) =>
            {
                foreach (var (vertex, target, outward, sigma) in targets)
                    LandmarkTerms.AddReprojection(
                        equations, Camera, state.AtVertex(vertex), target, outward, sigma, SilhouetteOutlierSigmas);
                foreach (var (point, behind) in forearms)
                {
                    // Metres: about a forearm's radius, and the sigma of an overlap.
                    const float Clearance = 0.04f, Sigma = 0.02f;
                    var offset = point(state) - state.AtVertex(behind);
                    if (offset.Position.Z < Clearance)
                        equations.Add(offset.Position.Z - Clearance, offset.GradientAlong(Vector3.UnitZ), Sigma, OutlierSigmas);
                }
            }).Unknowns);
        }

        return body;
    }

    /// <summary>The body must stay inside the matte, but hair and loose clothes may stand well outside the body.</summary>
    private (int Vertex, Vector2 Target, Vector2 Outward, float Sigma) SilhouetteTarget(
        SilhouetteGap gap, Vector3 screen, bool underSkirt)
    {
        // Metres. A wider gap is a cape or a bag, and tells nothing of the body.
        const float MaxGap = 0.16f;

        // Sigmas in metres: where a hand or the body sticks out of the matte, and where a blocked or an open gap is left.
        const float HandSigma = 0.05f, OutsideSigma = 0.016f, BlockedSigma = 0.06f, OpenSigma = 0.035f;
        var part = _fitted.Parts[gap.Vertex];
        var sigma = part switch
        {
            _ when part.IsHand() => gap.Metres < 0 ? HandSigma : float.PositiveInfinity,
            _ when gap.Metres < 0 => OutsideSigma,
            _ when part == BodyPart.Head || underSkirt || gap.Metres > MaxGap => float.PositiveInfinity,
            _ => gap.Blocked ? BlockedSigma : OpenSigma,
        };
        var wanted = gap.Metres < 0 ? gap.Metres : MathF.Max(gap.Metres - ClothEase, 0);
        return (gap.Vertex, screen.AsVector2() + gap.Outward * (wanted * Camera.FocalPixels / screen.Z), gap.Outward, sigma);
    }

    /// <summary>A forearm that is seen across the body must lie in front of it, or it would be textured onto it.</summary>
    private IEnumerable<(Func<BodyState, PointJacobian> Point, int Behind)> ForearmsInFront(BodyState body, Vector3[] posed)
    {
        // The body lies behind a point of the arm if a vertex is this near to it in the picture.
        const float OverlapPixels = 18;

        // A wrist with more visibility than this is seen.
        const float Visible = 0.5f;

        // The points that are tested, in forearms from the elbow.
        const float MidForearm = 0.5f, Wrist = 1, Palm = 1.3f;
        var screen = Camera.Project(posed);
        (int, int, int)[] arms =
            [(LeftWrist, Joint.LeftElbow, Joint.LeftWrist), (RightWrist, Joint.RightElbow, Joint.RightWrist)];
        foreach (var (landmark, elbow, wrist) in arms)
        {
            foreach (var along in _crop.Landmarks[landmark].Visibility > Visible ? (float[])[MidForearm, Wrist, Palm] : [])
            {
                PointJacobian Point(BodyState state) =>
                    PointJacobian.WeightedSum(state.AtJoint(elbow), 1 - along, state.AtJoint(wrist), along);
                var pixel = Camera.Project(Point(body).Position).AsVector2();
                var under = Enumerable.Range(0, screen.Length)
                    .Where(vertex =>
                        (_fitted.Parts[vertex] == BodyPart.Torso || _fitted.Parts[vertex].IsLeg())
                        && Vector2.Distance(screen[vertex].AsVector2(), pixel) < OverlapPixels);
                foreach (var nearest in under.OrderBy(vertex => screen[vertex].Z).Take(1))
                    yield return (Point, nearest);
            }
        }
    }

    private BodyState State(float[] unknowns) => new(_fitted, _baseRotation, unknowns);

    private (float[] Unknowns, double Cost) Solve(
        float[] start, int iterations, float lossScale, float shapeSigmaScale,
        Action<BodyState, NormalEquations>? moreTerms = null) =>
        LevenbergMarquardt.Minimise(start, iterations, (unknowns, equations) =>
        {
            // So small that a known shape is in effect fixed.
            const float KnownShapeSigma = 0.01f;
            var body = State(unknowns);
            PosePrior.Add(unknowns, equations, shapeSigmaScale);
            foreach (var (index, known) in (KnownShape ?? []).Index())
                equations.AddPrior(
                    BodyState.FirstShapeUnknown + index, unknowns[BodyState.FirstShapeUnknown + index] - known, KnownShapeSigma);
            _landmarks.Add(body, equations, lossScale);
            Face?.AddTerms(body, _fitted.FaceTilt, Camera, equations);
            moreTerms?.Invoke(body, equations);
        });
}
