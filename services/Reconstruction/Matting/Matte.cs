using Reenact.Graphics;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction;

/// <summary>Which of a subject's pixels are the person.</summary>
/// <param name="Depth">Pixels inside the outline; negative outside.</param>
internal sealed record Matte(Grid<float> Depth)
{
    // Evidence is in log-odds. The network's mask never outweighs the strongest evidence from colour, since it takes in
    // background, most of all between an arm and the body.
    private const float MostColourEvidence = 5, MostMaskEvidence = 2.4f, CoreEvidence = 8;

    /// <summary>Bones, and how far around each the person surely is, in metres.</summary>
    private static readonly (int From, int To, float Radius)[] LeftCore =
    [
        (LeftShoulder, LeftElbow, 0.018f), (LeftElbow, LeftWrist, 0.01f), (LeftHip, LeftKnee, 0.035f), (LeftKnee, LeftAnkle, 0.015f),
        (LeftAnkle, LeftToe, 0.012f), (LeftShoulder, RightHip, 0.05f), (LeftShoulder, RightShoulder, 0.03f), (LeftHip, RightHip, 0.05f),
        (LeftEye, RightMouth, 0.03f), (LeftEar, RightEar, 0.015f),
    ];

    public static Matte Of(Subject subject)
    {
        var coarse = new Grid<bool>(subject.Width, subject.Height, (x, y) => subject.MaskLogit(new(x + 0.5f, y + 0.5f)) > 0).DepthInside();
        var inside = IsCutOut(subject, coarse) ? subject.Alpha.Map(alpha => alpha > 0.5f) : Sharpen(subject, coarse);
        return new(KeepAttached(inside, subject).DepthInside());
    }

    public bool Contains(Vector2 pixel) => Depth.Contains(pixel) && Depth.At(pixel) > 0;

    /// <summary>A picture's own alpha wins, unless it only rounds the corners or frames the scene.</summary>
    private static bool IsCutOut(Subject subject, Grid<float> coarse)
    {
        var around = subject.Alpha.Cells.Where((_, cell) => coarse.Cells[cell] is < -10 and > -40).ToArray();
        return around.Count(alpha => alpha < 0.5f) > 0.6f * around.Length;
    }

    /// <summary>Weighs the coarse mask against each pixel's colour, as a share of the person and of the scene nearby.</summary>
    private static Grid<bool> Sharpen(Subject subject, Grid<float> coarse)
    {
        const int Rounds = 3;
        const float RareShare = 0.003f;
        var core = Core(subject);
        var smoother = new EdgeAwareSmoother(subject.Colours);
        var inside = coarse.Map(depth => depth > 6);
        for (var round = 0; round < Rounds; round++)
        {
            var (before, sureScene) = (inside, round == 0 ? -5 : -2);
            var person = new ColourModel(subject.Palette, (x, y) => before[x, y] && (coarse[x, y] > 6 || (core[x, y] && coarse[x, y] > 0)));
            var scene = new ColourModel(subject.Palette, (x, y) => !before[x, y] && coarse[x, y] < sureScene);
            var odds = new Grid<float>(subject.Width, subject.Height, (x, y) =>
            {
                var depth = coarse[x, y];
                var mask = depth < 0 ? MathF.Max(depth / 3, -CoreEvidence) : core[x, y] ? CoreEvidence : MathF.Min(depth / 5, MostMaskEvidence);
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

    /// <summary>Drops islands that no landmark lies on.</summary>
    private static Grid<bool> KeepAttached(Grid<bool> inside, Subject subject)
    {
        var kept = new Grid<bool>(inside.Width, inside.Height);
        var pending = new Stack<(int X, int Y)>(subject.Landmarks.Select(landmark => ((int)landmark.Position.X, (int)landmark.Position.Y)));
        while (pending.TryPop(out var at))
        {
            if (!inside.Contains(new(at.X, at.Y)) || !inside[at.X, at.Y] || kept[at.X, at.Y])
                continue;
            kept[at.X, at.Y] = true;
            pending.Push((at.X, at.Y + 1));
            pending.Push((at.X, at.Y - 1));
            pending.Push((at.X + 1, at.Y));
            pending.Push((at.X - 1, at.Y));
        }

        return kept;
    }
}
