using Reenact.Contracts;

namespace Reenact.Perception;

/// <summary>MediaPipe's dense face landmarks, found from where BlazePose saw the eyes and the mouth. Thread-safe.</summary>
internal sealed class FaceLandmarker
{
    // The model was trained on crops of this many times a face's size.
    private const float Padding = 1.5f;

    // A face's size, as a multiple of the distance from the eyes to the mouth.
    private const float FaceSize = 2.6f;

    // A logit: the model's belief that the crop holds a face.
    private const float LeastPresence = 2;

    private readonly TfLiteNetwork _network = new(new(File.ReadAllBytes(Installation.Asset("face_landmarks.tflite"))));

    /// <param name="colourAt">The picture, from 0 to 255.</param>
    /// <returns>In its pixels, with Z away from the camera; null if no face is there.</returns>
    public Vector3[]? Find(Func<Vector2, Vector3> colourAt, Vector2 eyes, Vector2 mouth)
    {
        var first = Infer(colourAt, new((3 * eyes + 2 * mouth) / 5, (eyes - mouth) * (Padding * FaceSize / 2))).Points;
        var (one, other) = (Infer(colourAt, Around(first)), Infer(colourAt, Around(first) with { Mirrored = true }));
        return (one.Presence + other.Presence) / 2 > LeastPresence
            ? [.. one.Points.Select((point, index) => (point + other.Points[CanonicalFace.Installed.Mirror[index]]) / 2)]
            : null;
    }

    private static Crop Around(Vector3[] points)
    {
        var right = Vector2.Normalize((CanonicalFace.LeftEye(points) - CanonicalFace.RightEye(points)).AsVector2());
        var up = new Vector2(right.Y, -right.X);
        var rotated = Array.ConvertAll(points, point =>
            new Vector2(Vector2.Dot(point.AsVector2(), right), Vector2.Dot(point.AsVector2(), up)));
        var (low, high) = (rotated.Aggregate(Vector2.Min), rotated.Aggregate(Vector2.Max));
        return new(
            right * (low.X + high.X) / 2 + up * (low.Y + high.Y) / 2,
            up * (Padding / 2 * MathF.Max(high.X - low.X, high.Y - low.Y)));
    }

    private (Vector3[] Points, float Presence) Infer(Func<Vector2, Vector3> colourAt, Crop crop)
    {
        var side = _network.InputSide;
        var pixels = new float[side * side * 3];
        for (var pixel = 0; pixel < side * side; pixel++)
            (colourAt(crop.ToPicture(new Vector2(pixel % side + 0.5f, pixel / side + 0.5f) / side)) / 255)
                .CopyTo(pixels, 3 * pixel);
        var outputs = _network.Run(pixels).ToDictionary(output => output.Length);
        return (
            [.. outputs[3 * CanonicalFace.Count].Chunk(3)
                .Select(point => new Vector3(crop.ToPicture(new Vector2(point) / side), point[2] * crop.Side / side))],
            outputs[1][0]);
    }
}
