using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>A face's dense landmarks, parted into how it is turned and the shape that it has.</summary>
/// <param name="Pixels">Where the subject shows each.</param>
/// <param name="Shape">Turned to the front, at the size and the place of the <see cref="CanonicalFace"/>.</param>
/// <param name="Turn">From facing the camera.</param>
/// <param name="Scale">Pixels to one of the shape's metres.</param>
internal sealed record FaceFit(Vector2[] Pixels, Vector3[] Shape, Quaternion Turn, float Scale)
{
    private static readonly Lazy<FaceLandmarker> Landmarker = new(() => new());

    /// <summary>The sine of its turn to the picture's right.</summary>
    public float Yaw => Vector3.Transform(Vector3.UnitZ, Turn).X;

    /// <returns>Null from behind and in profile, where the landmarks are invented.</returns>
    public static FaceFit? Of(PersonCrop subject, LabelMap labels)
    {
        // The sine of the most turn, the share of the landmarks that must lie on a face, and how far its size may be from usual.
        const float Profile = 0.75f, OnFace = 0.55f, SizeRange = 1.5f;
        var (eyes, mouth) =
            ((subject[LeftEye] + subject[RightEye]) / 2, (subject[LandmarkIndex.LeftMouth] + subject[RightMouth]) / 2);
        if (Landmarker.Value.Find(subject.Sample, eyes, mouth) is not { } landmarks)
            return null;
        var face = Of(landmarks);
        return MathF.Abs(face.Yaw) < Profile && MathF.Abs(MathF.Log(face.Scale / PersonCrop.PixelsPerMetre)) < MathF.Log(SizeRange)
            && face.Pixels.Count(pixel => labels.At(pixel) is Label.Skin or Label.Glasses) > OnFace * face.Pixels.Length
            ? face : null;
    }

    /// <param name="landmarks">In pixels, with Z away from the camera.</param>
    public static FaceFit Of(Vector3[] landmarks)
    {
        // Sines. A face keeps its lopsidedness only if it is seen squarely: the far side of a turned one is a guess.
        const float Square = 0.1f, Turned = 0.35f;
        var (mean, upright) = (CanonicalFace.Installed, Array.ConvertAll(landmarks, point => point * new Vector3(1, -1, -1)));
        var placed = SimilarityTransform.Between(mean.Vertices, upright);
        var (own, yaw) = (Array.ConvertAll(upright, placed.Undo), Vector3.Transform(Vector3.UnitZ, placed.Rotation).X);
        var lopsided = Easing.SmoothStep(Turned, Square, MathF.Abs(yaw));
        return new(
            Array.ConvertAll(landmarks, point => point.AsVector2()),
            [.. own.Select((point, vertex) =>
                Vector3.Lerp(point, own[mean.Mirror[vertex]] * new Vector3(-1, 1, 1), (1 - lopsided) / 2))],
            placed.Rotation, placed.Scale);
    }

    /// <summary>How the canonical face lies on a body's head, in the bind pose.</summary>
    public static SimilarityTransform OnHead(BodyModel model, Vector3[] body)
    {
        var features = Features(CanonicalFace.Installed.Vertices);
        return SimilarityTransform.Between(
            Array.ConvertAll(features, feature => feature.Point),
                Array.ConvertAll(features, feature => body[model[feature.Marker]]));
    }

    /// <summary>The places on a face that a body has markers for.</summary>
    public static (Marker Marker, Vector3 Point)[] Features(Vector3[] face) =>
    [
        (Marker.Nose, face[CanonicalFace.NoseTip]), (Marker.Chin, face[CanonicalFace.Chin]),
        (Marker.LeftEye, CanonicalFace.LeftEye(face)), (Marker.RightEye, CanonicalFace.RightEye(face)),
        (Marker.LeftMouth, face[CanonicalFace.LeftMouth]), (Marker.RightMouth, face[CanonicalFace.RightMouth]),
    ];

    /// <summary>Ties a body's head to the face's place and turn.</summary>
    /// <param name="onHead">The rotation of <see cref="OnHead"/>.</param>
    public void AddTerms(BodyState body, Quaternion onHead, Camera camera, NormalEquations sum)
    {
        // The landmarks' errors in place and in turn, and the sigmas from which one is an outlier.
        const float Metres = 0.003f, Radians = 0.03f, Outlier = 4;
        foreach (var (marker, pixel) in Features(Array.ConvertAll(Pixels, pixel => new Vector3(pixel, 0))))
        {
            var point = body.AtMarker(marker);
            foreach (var axis in (Vector2[])[Vector2.UnitX, Vector2.UnitY])
                LandmarkTerms.AddInPicture(sum, camera, point, pixel.AsVector2(), axis, Metres, Outlier);
        }

        // The landmarks are seen along the ray to the face, and not along the camera's axis.
        var ray = Rotations.Between(-Vector3.UnitZ, Vector3.Normalize(camera.Unproject(Pixels[CanonicalFace.NoseTip], 1)));
        var error = Rotations.ToAxisAngle(body.Head * onHead * Quaternion.Conjugate(ray * Turn));
        var spins = body.SpinsOf(Joint.Head);
        for (var axis = 0; axis < 3; axis++)
            sum.Add(error[axis], Array.ConvertAll(spins, spin => spin[axis]), Radians, 2 * Outlier);
    }
}
