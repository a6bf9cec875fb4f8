using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>A face's dense landmarks, factored into a rigid pose and a shape.</summary>
/// <param name="Pixels">Each landmark's position in the crop.</param>
/// <param name="Shape">Frontalised, at the size and the position of the <see cref="CanonicalFace"/>.</param>
/// <param name="Rotation">The rotation away from facing the camera.</param>
/// <param name="Scale">Pixels per metre of the shape.</param>
internal sealed record FaceFit(Vector2[] Pixels, Vector3[] Shape, Quaternion Rotation, float Scale)
{
    private static readonly Lazy<FaceLandmarker> Landmarker = new(() => new());

    /// <summary>The sine of its yaw, positive towards the picture's right.</summary>
    public float Yaw => Vector3.Transform(Vector3.UnitZ, Rotation).X;

    /// <returns>Null from behind and in profile, where the landmarks are invented.</returns>
    public static FaceFit? Of(PersonCrop crop, LabelMap labels)
    {
        // The sine of the largest yaw.
        const float Profile = 0.75f;

        // The share of the landmarks that must lie on skin or glasses.
        const float OnFace = 0.55f;

        // The factor by which the face's size may differ from the usual one.
        const float SizeRange = 1.5f;
        var (eyes, mouth) = ((crop[LeftEye] + crop[RightEye]) / 2, (crop[LandmarkIndex.LeftMouth] + crop[RightMouth]) / 2);
        if (Landmarker.Value.Find(crop.Sample, eyes, mouth) is not { } landmarks)
            return null;
        var face = Of(landmarks);
        return MathF.Abs(face.Yaw) < Profile
            && MathF.Abs(MathF.Log(face.Scale / PersonCrop.PixelsPerMetre)) < MathF.Log(SizeRange)
            && face.Pixels.Count(pixel => labels.At(pixel) is Label.Skin or Label.Glasses) > OnFace * face.Pixels.Length
            ? face : null;
    }

    /// <param name="landmarks">In pixels, with Z away from the camera.</param>
    public static FaceFit Of(Vector3[] landmarks)
    {
        // Sines of the yaw. Only a frontal face keeps its asymmetry, since the far side of a turned one is a guess.
        const float Frontal = 0.1f, Turned = 0.35f;
        var canonical = CanonicalFace.Installed;
        var upright = Array.ConvertAll(landmarks, point => point * new Vector3(1, -1, -1));
        var alignment = Procrustes.Align(canonical.Vertices, upright);
        var frontal = Array.ConvertAll(upright, alignment.ApplyInverse);
        var yaw = Vector3.Transform(Vector3.UnitZ, alignment.Rotation).X;
        var asymmetry = Easing.SmoothStep(Turned, Frontal, MathF.Abs(yaw));
        return new(
            Array.ConvertAll(landmarks, point => point.AsVector2()),
            [.. frontal.Select((point, vertex) =>
                Vector3.Lerp(point, frontal[canonical.Mirror[vertex]] * new Vector3(-1, 1, 1), (1 - asymmetry) / 2))],
            alignment.Rotation, alignment.Scale);
    }

    /// <summary>Aligns the canonical face with a body's head, in the bind pose.</summary>
    public static SimilarityTransform OnHead(BodyModel model, Vector3[] body)
    {
        var features = Features(CanonicalFace.Installed.Vertices);
        return Procrustes.Align(
            Array.ConvertAll(features, feature => feature.Point),
            Array.ConvertAll(features, feature => body[model[feature.Marker]]));
    }

    /// <summary>The points of a face that a body has markers for.</summary>
    public static (Marker Marker, Vector3 Point)[] Features(Vector3[] face) =>
    [
        (Marker.Nose, face[CanonicalFace.NoseTip]), (Marker.Chin, face[CanonicalFace.Chin]),
        (Marker.LeftEye, CanonicalFace.LeftEye(face)), (Marker.RightEye, CanonicalFace.RightEye(face)),
        (Marker.LeftMouth, face[CanonicalFace.LeftMouth]), (Marker.RightMouth, face[CanonicalFace.RightMouth]),
    ];

    /// <summary>Adds the error terms that tie a body's head to the face's position and rotation.</summary>
    /// <param name="onHead">The rotation of <see cref="OnHead"/>.</param>
    public void AddTerms(BodyState body, Quaternion onHead, Camera camera, NormalEquations equations)
    {
        // The standard deviations of position and rotation, and the scale of the robust loss for each.
        const float SigmaMetres = 0.003f, SigmaRadians = 0.03f, OutlierSigmas = 4, RotationOutlierSigmas = 8;
        foreach (var (marker, pixel) in Features(Array.ConvertAll(Pixels, pixel => new Vector3(pixel, 0))))
        {
            var point = body.AtMarker(marker);
            foreach (var axis in (Vector2[])[Vector2.UnitX, Vector2.UnitY])
                LandmarkTerms.AddReprojection(equations, camera, point, pixel.AsVector2(), axis, SigmaMetres, OutlierSigmas);
        }

        // The landmarks are seen along the ray to the face, and not along the camera's axis.
        var ray = Rotations.Between(-Vector3.UnitZ, Vector3.Normalize(camera.Unproject(Pixels[CanonicalFace.NoseTip], 1)));
        var error = Rotations.ToAxisAngle(body.Head * onHead * Quaternion.Conjugate(ray * Rotation));
        var angularJacobian = body.AngularJacobian(Joint.Head);
        for (var axis = 0; axis < 3; axis++)
            equations.Add(
                error[axis], Array.ConvertAll(angularJacobian, column => column[axis]), SigmaRadians, RotationOutlierSigmas);
    }
}
