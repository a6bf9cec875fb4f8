using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Photometric tracking (direct image alignment): each of some thousands of samples on the body's surface should keep its
/// colour. Landmarks jitter by a centimetre or two between detections, and this holds the body to a fraction of that. A sample
/// is compared both with the previous frame, which follows changing light, and with its first appearance, which stops drift.
/// </summary>
internal sealed class PhotometricTerms
{
    private const int SampleCount = 6000;

    // Standard deviations: of a sample's colour in 8-bit levels, and of its position on a clothed body in pyramid cells.
    private const float ColourSigma = 6, PositionSigmaCells = 0.7f;

    // The scale of the robust (Cauchy) loss.
    private const float OutlierSigmas = 1.5f;

    // Neighbouring samples have correlated errors, so each counts for a share of an independent measurement.
    private const float PreviousWeight = 0.03f, FirstWeight = 0.05f;

    // A sample is occluded when it is this far behind the nearest surface, on a depth map of this many cells a metre.
    private const float HiddenMetres = 0.05f, DepthCellsPerMetre = 110;

    // Below this, the network's mask is sure that a pixel shows the scene.
    private const float SceneLogit = -1.5f;

    private readonly TrackedBody _tracked;
    private readonly Sample[] _samples;
    private Sample[] _visible = [];
    private bool _hasFirstFrame;

    public PhotometricTerms(TrackedBody tracked)
    {
        _tracked = tracked;
        // The vertices themselves would crowd on the face and the fingers.
        _samples =
        [
            .. AreaWeightedSampling.Of(tracked.Rig, tracked.Triangles, SampleCount)
                .Select(drawn => new Sample(drawn.Point, drawn.Normal, drawn.Skin)),
        ];
    }

    /// <summary>Finds the samples that are visible in a pose, by back-face culling and a depth test.</summary>
    public void UpdateVisibility(Pose pose)
    {
        var downscale = Math.Min(1, DepthCellsPerMetre / _tracked.PixelsPerMetre);
        var (width, height) = ((int)(_tracked.Camera.Width * downscale) + 1, (int)(_tracked.Camera.Height * downscale) + 1);
        var camera = new PhotoWindow(new(downscale), Vector2.Zero, width, height).Through(_tracked.Camera);
        var map = VisibilityMap.Draw(camera.Project(_tracked.Rig.Skin(pose)), _tracked.Triangles, width, height);
        var skinning = _tracked.Rig.SkinningFor(pose);
        _visible = Array.FindAll(_samples, sample =>
        {
            var point = skinning.Skin(sample.BindPosition, sample.Skin);
            var seen = camera.Project(point);
            sample.Normal = Vector3.Transform(sample.BindNormal, skinning.Blend(sample.Skin).Rotation);
            return Vector3.Dot(sample.Normal, point) < 0 && map.Depth.Contains(seen.AsVector2())
                && seen.Z < map.Depth.At(seen.AsVector2()) + HiddenMetres;
        });
    }

    /// <summary>Stores the colours of the samples that <see cref="UpdateVisibility"/> found, once the pose is final.</summary>
    public void StoreReferences(Pose pose, Observation observation, ImagePyramid pyramid)
    {
        var skinning = _tracked.Rig.SkinningFor(pose);
        foreach (var sample in _samples)
            sample.Previous = null;
        foreach (var sample in _visible)
        {
            var point = skinning.Skin(sample.BindPosition, sample.Skin);
            var pixel = _tracked.Camera.Project(point).AsVector2();
            if (observation.Detection is { } detection)
                sample.IsOnPerson = detection.MaskLogit(pixel) > SceneLogit;
            if (!sample.IsOnPerson)
                continue;
            sample.Previous = [.. Enumerable.Range(0, ImagePyramid.Levels).Select(level => pyramid.Colour(level, pixel))];

            // The cosine of the most slant at which a sample is seen face on.
            const float FaceOn = 0.7f;

            // Later frames only add samples that they show face on, since their poses are less sure than the first.
            if (sample.First is null
                && (!_hasFirstFrame || Vector3.Dot(sample.Normal, Vector3.Normalize(point)) < -FaceOn))
                (sample.First, sample.FirstNormal) = (sample.Previous, sample.Normal);
        }

        _hasFirstFrame = true;
    }

    /// <summary>After a gap or a cut, the previous frame is no reference.</summary>
    public void ForgetPrevious() => Array.ForEach(_samples, sample => sample.Previous = null);

    public void Add(BodyState body, ImagePyramid pyramid, int level, NormalEquations equations)
    {
        var (skinning, camera) = (body.Rig.SkinningFor(body.Pose), _tracked.Camera);
        var joints = body.Rig.Skeleton.ForwardKinematics(body.Pose);
        var bones = Array.ConvertAll(joints, _ => new BoneNormalEquations());
        var positionSigma = PositionSigmaCells * pyramid.CellPixels(level);
        foreach (var sample in _visible)
        {
            if (sample.Previous is null && sample.First is null)
                continue;
            var point = skinning.Skin(sample.BindPosition, sample.Skin);
            var seen = camera.Project(point);
            var (colour, across, down) = pyramid.Gradient(level, seen.AsVector2());
            var variance = 3 * ColourSigma * ColourSigma
                + (across.LengthSquared() + down.LengthSquared()) * positionSigma * positionSigma;
            var (weight, weightedResidual) = (0f, Vector3.Zero);
            void Compare(Vector3[]? colours, float termWeight)
            {
                if (colours is null)
                    return;
                var residual = colour - colours[level];
                var irlsWeight = termWeight / (variance + residual.LengthSquared() / (OutlierSigmas * OutlierSigmas));
                (weight, weightedResidual) = (weight + irlsWeight, weightedResidual + residual * irlsWeight);
            }

            Compare(sample.Previous, PreviousWeight);

            // Cosines of the turn since a sample was first seen.
            const float Turned = 0.3f, Unturned = 0.9f;

            // Shading and silhouette change as a surface turns.
            Compare(
                sample.First,
                FirstWeight * Easing.SmoothStep(Turned, Unturned, Vector3.Dot(sample.Normal, sample.FirstNormal)));
            var offCentre = seen.AsVector2() - camera.Centre;
            var joint = sample.Skin.JointAt(0);
            bones[joint].Add(
                point - joints[joint].Position,
                new Vector3(camera.FocalPixels, 0, offCentre.X) / seen.Z,
                new Vector3(0, -camera.FocalPixels, offCentre.Y) / seen.Z,
                new Vector3(across.LengthSquared(), Vector3.Dot(across, down), down.LengthSquared()) * weight,
                new(Vector3.Dot(across, weightedResidual), Vector3.Dot(down, weightedResidual)));
        }

        for (var joint = 0; joint < Joint.Count; joint++)
            bones[joint].AddTo(equations, body, joint);
    }

    /// <summary>A point of the surface in the bind pose, and its colours at each of a pyramid's levels.</summary>
    private sealed record Sample(Vector3 BindPosition, Vector3 BindNormal, SkinWeights Skin)
    {
        public Vector3 Normal, FirstNormal;
        public Vector3[]? Previous, First;
        public bool IsOnPerson;
    }
}
