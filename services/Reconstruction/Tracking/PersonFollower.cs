using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>
/// Keeps one person in sight through a video. The network is most of the cost, so it looks at about ten frames a
/// second, and at those between only where the person moves fast.
/// </summary>
internal sealed class PersonFollower(PoseEstimator estimator, double framesPerSecond, CancellationToken cancel)
{
    public const int LongestOpeningSearchSeconds = 10;

    private const double LooksPerSecond = 10;

    // This many looks share a crop and run side by side. It is fixed, so that the result is the same on any machine.
    private const int LooksAtOnce = 2;

    // A limb that goes further than this between two looks gets a look halfway.
    private const float FastMetres = 0.3f;

    // A search of the whole frame costs ten looks, so the pause between searches grows with the time spent lost.
    private const double ShortestPauseSeconds = 0.3, LongestPauseSeconds = 3, PauseShare = 0.5;

    private readonly int _stride = Math.Max(1, (int)Math.Round(framesPerSecond / LooksPerSecond));
    private readonly SideKeeper _sides = new(framesPerSecond);
    private Sighting? _last;
    private int _nextSearch;

    /// <summary>How many frames have been read.</summary>
    public int FrameCount { get; private set; }

    public bool SawSeveral { get; private set; }

    /// <returns>The frames in order, but for those in which the person is lost.</returns>
    public IEnumerable<Sighting> Follow(IEnumerable<Picture> frames)
    {
        var batch = new List<(int Index, Picture Frame)>();
        foreach (var frame in frames)
        {
            batch.Add((FrameCount++, frame));
            if (batch[0].Index > 0 && batch.Count < LooksAtOnce * _stride)
                continue;
            foreach (var sighting in Follow(batch))
                yield return sighting;
            batch.Clear();
            if (_last is null && FrameCount > LongestOpeningSearchSeconds * framesPerSecond)
                yield break;
        }

        foreach (var sighting in Follow(batch))
            yield return sighting;
    }

    private List<Sighting> Follow(List<(int Index, Picture Frame)> batch)
    {
        var runs = batch.Chunk(_stride).ToArray();
        var looks = Look(Array.ConvertAll(runs, run => run[^1].Frame));
        var sightings = new List<Sighting>();
        foreach (var (run, near) in runs.Zip(looks))
        {
            var (index, frame) = run[^1];
            if ((near ?? Search(index, frame)) is not { } look || IsLeaving(look, frame))
                continue;
            var before = _last;
            var follows = before?.Index == run[0].Index - 1;
            var middle = (run.Length - 1) / 2;
            if (follows && run.Length > 1 && IsFast(before!, look) && Look([run[middle].Frame])[0] is { } halfway)
            {
                Reach(run[..(middle + 1)], halfway, sightings);
                Reach(run[(middle + 1)..], look, sightings);
            }
            else
            {
                Reach(follows ? run : run[^1..], look, sightings);
            }
        }

        return sightings;
    }

    /// <summary>Adds a run of frames that ends with a look, and starts just after the last one.</summary>
    private void Reach((int Index, Picture Frame)[] run, PersonDetection look, List<Sighting> sightings)
    {
        var end = Sighting.Of(run[^1].Index, run[^1].Frame, look with { Landmarks = _sides.Keep(run[^1].Index, look) });
        sightings.AddRange(run[..^1].Select(between => Sighting.Between(_last!, end, between.Index, between.Frame)));
        sightings.Add(_last = end);
    }

    private PersonDetection?[] Look(Picture[] frames)
    {
        cancel.ThrowIfCancellationRequested();
        var looks = new PersonDetection?[frames.Length];
        if (_last?.Look is { } previous)
            Parallel.For(0, frames.Length, Cores.All, index => looks[index] = estimator.LookAgain(frames[index], previous));
        return looks;
    }

    private PersonDetection? Search(int index, Picture frame)
    {
        if (index < _nextSearch)
            return null;
        var lostSeconds = (index - (_last?.Index ?? 0)) / framesPerSecond;
        var pause = Math.Clamp(lostSeconds * PauseShare, ShortestPauseSeconds, LongestPauseSeconds);
        _nextSearch = index + (int)(pause * framesPerSecond);
        var found = estimator.Find(frame, out var people, cancel);
        SawSeveral |= people > 1;
        return found;
    }

    /// <summary>Half a person at the frame's side gives wild limbs, so they count as lost until their trunk is back.</summary>
    private bool IsLeaving(PersonDetection look, Picture frame)
    {
        // The network keeps its landmarks inside the frame, so near its side is as far out as they go.
        const float NearMetres = 0.12f;
        int[] trunk = [LandmarkIndex.LeftShoulder, LandmarkIndex.RightShoulder, LandmarkIndex.LeftHip, LandmarkIndex.RightHip];
        bool IsCut(PersonDetection seen) => trunk.Select(point => seen.Landmarks[point].Position.X)
            .Any(x => Math.Min(x, frame.Width - x) * SideKeeper.MetresPerPixel(seen) < NearMetres);
        return _last?.Look is { } before && !IsCut(before) && IsCut(look);
    }

    private static bool IsFast(Sighting before, PersonDetection look) => before.Landmarks.Zip(look.Landmarks).Any(pair =>
        Math.Min(pair.First.Visibility, pair.Second.Visibility) > 0.5f
        && Vector2.Distance(pair.First.Position, pair.Second.Position) * SideKeeper.MetresPerPixel(look) > FastMetres);
}
