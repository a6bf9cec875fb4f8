using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;

namespace Reenact.Lab;

/// <summary>The two classic faults of an avatar seen from other sides than the photo's.</summary>
/// <param name="FaceBehind">
/// The correlation of the face's fine detail with the back of the head's: near 1 if it shows through, and near 0 if not.
/// </param>
/// <param name="SceneOnSides">The share of both side views in colours that the scene has and the person has not.</param>
internal sealed record OrbitScore(float FaceBehind, float SceneOnSides)
{
    private const float Distance = 20;

    /// <param name="render">Renders the person alone.</param>
    public static OrbitScore Of(AvatarFit fit, Func<PosedFrame, Picture> render)
    {
        Picture From(float turns, Vector3 target, float pixelsPerMetre, int width, int height) => render(new(
            fit.Mesh.Rig.Vertices,
            Camera.LookingAt(
                target + Vector3.Transform(Vector3.UnitZ * Distance, Rotations.AboutY(turns * MathF.Tau)), target,
                pixelsPerMetre * Distance, width, height)));
        var face = fit.Mesh.Head.Centre - Vector3.UnitY * 0.025f;
        var isScene = SceneColours(fit);
        var sides = ((float[])[0.25f, 0.75f])
            .SelectMany(turns => From(turns, Vector3.UnitY, 400, 400, 840).Pixels)
            .Where(pixel => pixel.A == 255);
        return new(
            Correlation(
                HighPass(From(0, face, 400, 40, 44), mirrored: false), HighPass(From(0.5f, face, 400, 40, 44), mirrored: true)),
            sides.Average(pixel => isScene(pixel.Rgb()) ? 1f : 0));
    }

    private static float[] HighPass(Picture picture, bool mirrored)
    {
        var luma = new Grid<float>(picture.Width, picture.Height, (x, y) =>
            Colours.Luma(picture[mirrored ? picture.Width - 1 - x : x, y].Rgb()));
        return [.. luma.Cells.Zip(luma.Blur(3).Cells, (fine, broad) => fine - broad)];
    }

    private static float Correlation(float[] one, float[] other) =>
        System.Numerics.Tensors.TensorPrimitives.CosineSimilarity(one, other) is var cosine && float.IsFinite(cosine)
            ? cosine
            : 0;

    private static Func<Vector3, bool> SceneColours(AvatarFit fit)
    {
        const int BinLevels = 16, Bins = 256 / BinLevels;
        const float EdgePixels = 4, NearPixels = 20, TimesCommoner = 50;
        static int Bin(Vector3 colour) =>
            ((int)colour.X / BinLevels * Bins + (int)colour.Y / BinLevels) * Bins + (int)colour.Z / BinLevels;
        float[] Histogram(Func<float, bool> atDepth)
        {
            var histogram = new float[Bins * Bins * Bins];
            var colours = fit.Crop.Colours.Cells.Where((_, cell) => atDepth(fit.Matte.Distance.Cells[cell])).ToArray();
            Array.ForEach(colours, colour => histogram[Bin(colour)] += 1f / colours.Length);
            return histogram;
        }

        var person = Histogram(depth => depth > EdgePixels);
        var scene = Histogram(depth => depth is < -EdgePixels and > -NearPixels);
        return colour => scene[Bin(colour)] > TimesCommoner * person[Bin(colour)] + 0.005f;
    }
}
