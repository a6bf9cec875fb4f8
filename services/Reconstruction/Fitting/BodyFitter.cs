using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// Fits shape, pose and camera in the manner of SMPLify (Bogo et al., 2016): landmarks first, then the silhouette.
/// </summary>
internal sealed class BodyFitter
{
    // A residual beyond this many sigmas counts for ever less.
    private const float OutlierSigmas = 3;

    // Clothes stand this far off the body, in metres; the push adds that back.
    private const float ClothEase = 0.008f;

    // Neighbouring outline pixels say the same thing.
    private const int OutlineStride = 7;

    /// <summary>Turns of the left shoulder and elbow to start from: hanging, bent in front, and raised.</summary>
    public static readonly (Vector3 Shoulder, float Elbow)[] ArmStarts =
        [(new(0.1f, -0.2f, -1), -0.3f), (new(0.7f, -0.7f, -0.9f), -1.7f), (new(-1, -0.6f, 0.5f), -2)];

    private readonly FittedModel _fitted;
    private readonly PersonCrop _subject;
    private readonly LandmarkTerms _landmarks;
    private readonly Quaternion _facing;

    public BodyFitter(FittedModel fitted, PersonCrop subject)
    {
        // One photo cannot tell its lens. Assume a normal one, at a distance in metres that whole-body photos are taken from.
        const float NearestCamera = 3.4f, FarthestCamera = 6;
        (_fitted, _subject) = (fitted, subject);
        var longSide = Math.Max(subject.Photo.Picture.Width, subject.Photo.Picture.Height) * subject.Scale;
        var focal = Math.Clamp(1.2f * longSide, NearestCamera * PersonCrop.PixelsPerMetre, FarthestCamera * PersonCrop.PixelsPerMetre);
        Camera = new(
            Vector3.Zero,
            Quaternion.Identity,
            focal,
            new Vector2(subject.Width, subject.Height) / 2,
            subject.Width,
            subject.Height);
        _landmarks = new(subject, Camera);
        _facing = _landmarks.Facing();
    }

    /// <summary>At the origin, unrotated, in the subject's pixels.</summary>
    public Camera Camera { get; }

    /// <summary>The shape from another photo of the same person, which leaves only the pose to find.</summary>
    public float[]? KnownShape { get; init; }

    public FaceFit? Face { get; init; }

    public BodyState FitLandmarks()
    {
        var start = new float[_fitted.UnknownCount];
        KnownShape?.CopyTo(start, BodyState.FirstShapeUnknown);
        PosePrior.SetUsual(start);
        Camera.Unproject((_subject[LeftHip] + _subject[RightHip]) / 2, Camera.FocalPixels / PersonCrop.PixelsPerMetre).CopyTo(start);
        var best = Solve(start, 20, NormalEquations.Exact, shapeFreedom: 0.2f);
        // An arm can reach the same wrist by several turns, and descent finds only the nearest.
        foreach (
            var (shoulder, elbow, mirror) in ((int, int, Vector3)[])
                [(Joint.LeftShoulder, Joint.LeftElbow, Vector3.One), (Joint.RightShoulder, Joint.RightElbow, new(1, -1, -1))])
        {
            best = ArmStarts.AsParallel().AsOrdered().Select(arm =>
            {
                var trial = (float[])best.Unknowns.Clone();
                (arm.Shoulder * mirror).CopyTo(trial, BodyState.TurnUnknown(shoulder));
                (new Vector3(0, arm.Elbow, 0) * mirror).CopyTo(trial, BodyState.TurnUnknown(elbow));
                return Solve(trial, 12, NormalEquations.Exact, shapeFreedom: 0.2f);
            }).ToArray().Append(best).MinBy(result => result.Cost);
        }

        return State(Solve(best.Unknowns, 15, OutlierSigmas, shapeFreedom: 0.7f).Unknowns);
    }

    /// <param name="hem">Legs above a skirt's hem have no outline of their own.</param>
    public BodyState FitSilhouette(BodyState body, Matte matte, Hem? hem)
    {
        const int Rounds = 4;
        for (var round = 0; round < Rounds; round++)
        {
            var posed = body.Rig.Skin(body.Pose);
            var (rig, hemHeight) = (body.Rig, hem?.Height(body.Rig) ?? float.MaxValue);
            var edges = SilhouetteGaps.Gaps(posed, _fitted.Model.Triangles, Camera, matte)
                .Where((_, index) => index % OutlineStride == 0)
                .Select(gap =>
                    Edge(
                        gap,
                        Camera.Project(posed[gap.Vertex]),
                        _fitted.Parts[gap.Vertex].IsLeg() && rig.Vertices[gap.Vertex].Y > hemHeight))
                .Where(edge => float.IsFinite(edge.Sigma))
                .ToArray();
            var forearms = ForearmsInFront(body, posed).ToArray();
            body = State(Solve(body.Unknowns, 5, OutlierSigmas, shapeFreedom: 1, (state, sum) =>
            {
                foreach (var (vertex, target, outward, sigma) in edges)
                    LandmarkTerms.AddInPicture(sum, Camera, state.AtVertex(vertex), target, outward, sigma, outlier: 1.5f);
                foreach (var (point, behind) in forearms)
                {
                    // Metres, about a forearm's radius.
                    const float Clearance = 0.04f;
                    var offset = point(state) - state.AtVertex(behind);
                    if (offset.Position.Z < Clearance)
                        sum.Add(offset.Position.Z - Clearance, offset.Along(Vector3.UnitZ), 0.02f, OutlierSigmas);
                }
            }).Unknowns);
        }

        return body;
    }

    /// <summary>The body must stay inside the matte, but hair and loose clothes may stand well outside the body.</summary>
    private (int Vertex, Vector2 Target, Vector2 Outward, float Sigma) Edge(SilhouetteGap gap, Vector3 screen, bool underSkirt)
    {
        // Metres. A wider gap is a cape or a bag, and tells nothing of the body.
        const float Widest = 0.16f;
        var part = _fitted.Parts[gap.Vertex];
        var sigma = part switch
        {
            _ when part.IsHand() => gap.Gap < 0 ? 0.05f : float.PositiveInfinity,
            _ when gap.Gap < 0 => 0.016f,
            _ when part == BodyPart.Head || underSkirt || gap.Gap > Widest => float.PositiveInfinity,
            _ => gap.Blocked ? 0.06f : 0.035f,
        };
        var wanted = gap.Gap < 0 ? gap.Gap : MathF.Max(gap.Gap - ClothEase, 0);
        return (gap.Vertex, screen.AsVector2() + gap.Outward * (wanted * Camera.FocalPixels / screen.Z), gap.Outward, sigma);
    }

    /// <summary>A forearm that is seen across the body must lie in front of it, or it would be painted on it.</summary>
    private IEnumerable<(Func<BodyState, PointJacobian> Point, int Behind)> ForearmsInFront(BodyState body, Vector3[] posed)
    {
        // The body lies behind a point of the arm if a vertex is this near to it in the picture.
        const float OverlapPixels = 18;
        var screen = Camera.Project(posed);
        foreach (
            var (landmark, elbow, wrist) in ((int, int, int)[])
                [(LeftWrist, Joint.LeftElbow, Joint.LeftWrist), (RightWrist, Joint.RightElbow, Joint.RightWrist)])
        {
            foreach (var along in _subject.Landmarks[landmark].Visibility > 0.5f ? (float[])[0.5f, 1, 1.3f] : [])
            {
                PointJacobian Point(BodyState state) =>
                    PointJacobian.Mix(state.AtJoint(elbow), 1 - along, state.AtJoint(wrist), along);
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

    private BodyState State(float[] unknowns) => new(_fitted, _facing, unknowns);

    private (float[] Unknowns, double Cost) Solve(
        float[] start, int steps, float outlier, float shapeFreedom, Action<BodyState, NormalEquations>? moreTerms = null) =>
        NormalEquations.Minimise(start, steps, (unknowns, sum) =>
        {
            var body = State(unknowns);
            PosePrior.Add(unknowns, sum, shapeFreedom);
            foreach (var (index, known) in (KnownShape ?? []).Index())
                sum.AddPrior(BodyState.FirstShapeUnknown + index, unknowns[BodyState.FirstShapeUnknown + index] - known, 0.01f);
            _landmarks.Add(body, sum, outlier);
            Face?.AddTerms(body, _fitted.FaceTilt, Camera, sum);
            moreTerms?.Invoke(body, sum);
        });
}
