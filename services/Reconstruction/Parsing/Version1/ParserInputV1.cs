using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>
/// What <see cref="ParserNetworkV1"/> sees: a person at about a cell a centimetre, with their matte, their skeleton, and how
/// like their own face, crown and chest each cell is.
/// </summary>
internal static class ParserInputV1
{
    public const float CellsPerMetre = 104;
    public const int Channels = 12;

    /// <param name="landmarks">In cells.</param>
    /// <returns>[height, width, channels], from 0 to 255.</returns>
    public static byte[] Of(Grid<Vector3> colours, Grid<float> matte, Vector2[] landmarks)
    {
        // Stored weights were trained on these values. A tone is read within a radius, in cells, where the matte is solid.
        const int FaceRadius = 2, CrownRadius = 3, ChestRadius = 9;
        const float Solid = 0.9f, CrownAboveEarsMetres = 0.1f;

        // In the units of LumaChroma.OfMaterial: the distance at which likeness is a half, and the range of a chroma's channel.
        const float HalfLike = 20, ChromaRange = 250;

        // Luma counts for less in a likeness, since light changes it.
        const float LumaWeight = 0.5f;
        Vector2 Middle(int left) => (landmarks[left] + landmarks[Opposite(left)]) / 2;
        Vector3 ToneAround(Vector2 centre, int radius) =>
            (from y in Enumerable.Range(-radius, 2 * radius + 1)
             from x in Enumerable.Range(-radius, 2 * radius + 1)
             let at = centre + new Vector2(x, y)
             where matte.At(at) > Solid
             select colours.At(at)).ToList() is [_, ..] found ? LumaChroma.OfMaterial(LumaChroma.Median(found)) : default;
        var overhead = Vector2.Normalize(Middle(LeftEar) - Middle(LeftShoulder) + new Vector2(0, -1e-3f));
        var face = ToneAround((Middle(LeftEye) + Middle(LeftMouth) + landmarks[Nose]) / 3, FaceRadius);
        var crown = ToneAround(Middle(LeftEar) + overhead * CrownAboveEarsMetres * CellsPerMetre, CrownRadius);
        var chest = ToneAround(Vector2.Lerp(Middle(LeftShoulder), Middle(LeftHip), 0.5f), ChestRadius);
        var bones = Skeleton(colours.Width, colours.Height, landmarks);

        var values = new byte[colours.Cells.Length * Channels];
        for (var cell = 0; cell < colours.Cells.Length; cell++)
        {
            var colour = Vector3.Max(colours.Cells[cell], Vector3.Zero);
            var (tone, shade) = (LumaChroma.OfMaterial(colour), new Vector3(LumaWeight, 1, 1));
            float Like(Vector3 other) => 1 / (1 + ((tone - other) * shade).Length() / HalfLike);
            ReadOnlySpan<float> channels =
            [
                MathF.Sqrt(Colours.Luma(colour) / 255), 0.5f + tone.Y / ChromaRange, 0.5f + tone.Z / ChromaRange,
                Colours.Luma(colour) / 255, matte.Cells[cell], Like(face), Like(crown), Like(chest),
                bones[0].Cells[cell], bones[1].Cells[cell], bones[2].Cells[cell], bones[3].Cells[cell],
            ];
            for (var channel = 0; channel < Channels; channel++)
                values[cell * Channels + channel] = (byte)Math.Clamp(255 * channels[channel] + 0.5f, 0, 255);
        }

        return values;
    }

    /// <returns>Arms, legs, trunk and head.</returns>
    private static Grid<float>[] Skeleton(int width, int height, Vector2[] landmarks)
    {
        // The radius is in cells. The value that is drawn tells a plane's bones apart.
        (int Plane, int From, int To, float Radius, float Value)[] strokes =
        [
            (0, LeftShoulder, LeftElbow, 3, 0.4f), (0, LeftElbow, LeftWrist, 3, 0.7f), (0, LeftWrist, LeftIndex, 3, 1),
            (1, LeftHip, LeftKnee, 3, 0.4f), (1, LeftKnee, LeftAnkle, 3, 0.7f), (1, LeftAnkle, LeftToe, 3, 1),
            (2, LeftShoulder, LeftHip, 3, 0.4f), (2, LeftShoulder, RightShoulder, 3, 0.7f), (2, LeftHip, RightHip, 3, 1),
            (3, LeftEar, RightEar, 4, 0.4f), (3, LeftEye, LeftMouth, 2, 1),
        ];
        var planes = Enumerable.Range(0, 4).Select(_ => new Grid<float>(width, height)).ToArray();
        foreach (var (plane, from, to, radius, value) in strokes)
        {
            planes[plane].Stroke(landmarks[from], landmarks[to], radius, value);
            planes[plane].Stroke(landmarks[Opposite(from)], landmarks[Opposite(to)], radius, value);
        }

        return planes;
    }
}
