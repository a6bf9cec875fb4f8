using Reenact.Body;
using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Which of a subject's pixels are the person.</summary>
/// <param name="Depth">Pixels inside the outline; negative outside.</param>
internal sealed record Matte(Grid<float> Depth)
{
    // Evidence is in log-odds. The network's mask never outweighs the strongest evidence from colour, since it takes in
    // background, most of all between an arm and the body.
    private const float MostColourEvidence = 5, MostMaskEvidence = 2.4f, MostMaskEvidenceInGaps = 0.9f, CoreEvidence = 8;

    /// <summary>Bones, and how far around each the person surely is, in metres.</summary>
    private static readonly (int From, int To, float Radius)[] LeftCore =
    [
        (LeftShoulder, LeftElbow, 0.018f),
        (LeftElbow, LeftWrist, 0.01f),
        (LeftHip, LeftKnee, 0.035f),
        (LeftKnee, LeftAnkle, 0.015f),
        (LeftAnkle, LeftToe, 0.012f),
        (LeftShoulder, RightHip, 0.05f),
        (LeftShoulder, RightShoulder, 0.03f),
        (LeftHip, RightHip, 0.05f),
        (LeftEye, RightMouth, 0.03f),
        (LeftEar, RightEar, 0.015f),
    ];

    /// <summary>A picture's own alpha wins, unless it only rounds the corners or frames the scene.</summary>
    /// <returns>Null if it is no cut-out.</returns>
    public static Matte? OfCutOut(Subject subject)
    {
        if (subject.Alpha.Cells.All(alpha => alpha > 0.5f))
            return null;
        var coarse = Coarse(subject);
        var around = subject.Alpha.Cells.Where((_, cell) => coarse.Cells[cell] is < -10 and > -40).ToArray();
        return around.Count(alpha => alpha < 0.5f) > 0.6f * around.Length
            ? new(Tidy(subject.Alpha.Map(alpha => alpha > 0.5f), subject).DepthInside())
            : null;
    }

    public static Matte Estimate(Subject subject) => new(Tidy(Sharpen(subject, Coarse(subject)), subject).DepthInside());

    /// <summary>Less what the parser is sure is scenery or a bag, where that lies at the edge.</summary>
    public Matte Without(Labels labels, Subject subject)
    {
        const float Sure = 0.85f;
        var core = Core(subject);
        var kept = new Grid<float>(Depth.Width, Depth.Height, (x, y) =>
            Depth[x, y] > 0 && (core[x, y] || labels.Map[x, y] != Label.Scene || labels.Sureness[x, y] < Sure) ? 1 : 0);
        return new(Tidy(kept.Blur(1).Map(share => share > 0.5f), subject).DepthInside());
    }

    public bool Contains(Vector2 pixel) => Depth.Contains(pixel) && Depth.At(pixel) > 0;

    public Cutout CutOut(Subject subject)
    {
        var corner = subject.ToFullPhoto(Vector2.Zero);
        return new(
            corner, Depth.Height / (subject.ToFullPhoto(new(0, Depth.Height)) - corner).Y,
            Depth.Map(depth => (byte)(255 * Math.Clamp(depth + 0.5f, 0, 1))));
    }

    private static Grid<float> Coarse(Subject subject) =>
        new Grid<bool>(subject.Width, subject.Height, (x, y) => subject.MaskLogit(new(x + 0.5f, y + 0.5f)) > 0).DepthInside();

    /// <summary>Weighs the coarse mask against each pixel's colour, as a share of the person and of the scene nearby.</summary>
    private static Grid<bool> Sharpen(Subject subject, Grid<float> coarse)
    {
        const int Rounds = 3;
        const float RareShare = 0.003f;
        var core = Core(subject);
        var gaps = LikelyGaps(subject);
        var smoother = new EdgeAwareSmoother(subject.Colours);
        var inside = coarse.Map(depth => depth > 6);
        for (var round = 0; round < Rounds; round++)
        {
            var (before, sureScene) = (inside, round == 0 ? -5 : -2);
            var person = new ColourModel(subject.Palette, (x, y) =>
                before[x, y] && (core[x, y] ? coarse[x, y] > 0 : coarse[x, y] > 6 && !gaps[x, y]));
            var scene = new ColourModel(subject.Palette, (x, y) => !before[x, y] && coarse[x, y] < sureScene);
            var odds = new Grid<float>(subject.Width, subject.Height, (x, y) =>
            {
                var depth = coarse[x, y];
                var mask =
                    depth < 0 ? MathF.Max(depth / 3, -CoreEvidence)
                    : core[x, y] ? CoreEvidence
                    : MathF.Min(depth / 5, gaps[x, y] ? MostMaskEvidenceInGaps : MostMaskEvidence);
                var colour = MathF.Log((person.ShareAt(x, y) + RareShare) / (scene.ShareAt(x, y) + RareShare));
                return mask + Math.Clamp(colour, -MostColourEvidence, MostColourEvidence);
            });
            inside = smoother.Smooth(odds).Map(value => value > 0 ? 1f : 0).Blur(1).Map(share => share > 0.5f);
        }

        return inside;
    }

    private static Grid<bool> Core(Subject subject)
    {
        var core = new Grid<bool>(subject.Width, subject.Height);
        foreach (var (from, to, radius) in LeftCore)
        {
            core.Stroke(subject[from], subject[to], radius * Subject.PixelsPerMetre, true);
            core.Stroke(subject[Opposite(from)], subject[Opposite(to)], radius * Subject.PixelsPerMetre, true);
        }

        return core;
    }

    /// <summary>Where the scene may show through: between each arm and the body, and between the legs.</summary>
    private static Grid<bool> LikelyGaps(Subject subject)
    {
        const int Strokes = 24;
        const float StrokePixels = 12;
        var gaps = new Grid<bool>(subject.Width, subject.Height);
        Vector2 Along(float share, int start, int middle, int end) =>
            share < 0.5f
                ? Vector2.Lerp(subject[start], subject[middle], 2 * share)
                : Vector2.Lerp(subject[middle], subject[end], 2 * share - 1);
        for (var stroke = Strokes / 6; stroke <= Strokes; stroke++)
        {
            var share = stroke / (float)Strokes;
            gaps.Stroke(
                Along(share, LeftShoulder, LeftElbow, LeftWrist),
                Vector2.Lerp(subject[LeftShoulder], subject[LeftHip], share),
                StrokePixels,
                true);
            gaps.Stroke(
                Along(share, RightShoulder, RightElbow, RightWrist),
                Vector2.Lerp(subject[RightShoulder], subject[RightHip], share),
                StrokePixels,
                true);
            gaps.Stroke(
                Along(share, LeftHip, LeftKnee, LeftAnkle),
                Along(share, RightHip, RightKnee, RightAnkle),
                StrokePixels,
                true);
        }

        return gaps;
    }

    /// <summary>Drops islands that no landmark lies on, and fills specks where a print matches the scene.</summary>
    private static Grid<bool> Tidy(Grid<bool> inside, Subject subject)
    {
        const int SpeckPixels = 120;
        var (regions, sizes) = inside.Regions();
        var attached = subject.Landmarks.Select(landmark => regions.At(landmark.Position)).ToHashSet();
        return new(inside.Width, inside.Height, (x, y) =>
            inside[x, y] ? attached.Contains(regions[x, y]) : sizes[regions[x, y]] < SpeckPixels);
    }
}
