using Reenact.Graphics;
using Reenact.Perception;

namespace Reenact.Reconstruction;

/// <summary>
/// Follows one person through a video by detection. The pose network is most of the cost, so it runs on about ten frames a
/// second, and on those between only where the person moves fast. The other frames' landmarks are interpolated.
/// </summary>
internal sealed class PersonFollower(PoseEstimator estimator, double framesPerSecond, CancellationToken cancel)
{
    public const int LongestOpeningSearchSeconds = 10;

    private const double DetectionsPerSecond = 10;

    // This many detections share a crop and run in parallel. It is fixed, so that the result is the same on any machine.
    private const int ParallelDetections = 2;

    // A limb that goes further than this between two detections gets another detection halfway.
    private const float FastMetres = 0.3f;

    // Only a landmark with more visibility than this counts, since a hidden one jumps about.
    private const float Visible = 0.5f;

    // A search of the whole frame costs ten detections, so the pause between searches grows with the time spent lost.
    private const double MinPauseSeconds = 0.3, MaxPauseSeconds = 3, PauseShare = 0.5;

    private readonly int _stride = Math.Max(1, (int)Math.Round(framesPerSecond / DetectionsPerSecond));
    private readonly LeftRightFilter _sides = new(framesPerSecond);
    private Observation? _last;
    private int _nextSearch;

    /// <summary>How many frames have been read.</summary>
    public int FrameCount { get; private set; }

    public bool SawSeveral { get; private set; }

    /// <returns>The frames in order, but for those in which the person is lost.</returns>
    public IEnumerable<Observation> Follow(IEnumerable<Picture> frames)
    {
        var batch = new List<(int Index, Picture Frame)>();
        foreach (var frame in frames)
        {
            batch.Add((FrameCount++, frame));
            if (batch[0].Index > 0 && batch.Count < ParallelDetections * _stride)
                continue;
            foreach (var observation in Follow(batch))
                yield return observation;
            batch.Clear();
            if (_last is null && FrameCount > LongestOpeningSearchSeconds * framesPerSecond)
                yield break;
        }

        foreach (var observation in Follow(batch))
            yield return observation;
    }

    private List<Observation> Follow(List<(int Index, Picture Frame)> batch)
    {
        var runs = batch.Chunk(_stride).ToArray();
        var detections = Detect(Array.ConvertAll(runs, run => run[^1].Frame));
        var observations = new List<Observation>();
        foreach (var (run, near) in runs.Zip(detections))
        {
            var (index, frame) = run[^1];
            if ((near ?? Search(index, frame)) is not { } detection || IsLeaving(detection, frame))
                continue;
            var before = _last;
            var follows = before?.Index == run[0].Index - 1;
            var middle = (run.Length - 1) / 2;
            if (follows && run.Length > 1 && IsFast(before!, detection) && Detect([run[middle].Frame])[0] is { } halfway)
            {
                AddRun(run[..(middle + 1)], halfway, observations);
                AddRun(run[(middle + 1)..], detection, observations);
            }
            else
            {
                AddRun(follows ? run : run[^1..], detection, observations);
            }
        }

        return observations;
    }

    /// <summary>Adds a run of frames that ends with a detection, and starts just after the last one.</summary>
    private void AddRun((int Index, Picture Frame)[] run, PersonDetection detection, List<Observation> observations)
    {
        var end = Observation.Of(
            run[^1].Index, run[^1].Frame, detection with { Landmarks = _sides.Correct(run[^1].Index, detection) });
        observations.AddRange(
            run[..^1].Select(between => Observation.Interpolate(_last!, end, between.Index, between.Frame)));
        observations.Add(_last = end);
    }

    private PersonDetection?[] Detect(Picture[] frames)
    {
        cancel.ThrowIfCancellationRequested();
        var detections = new PersonDetection?[frames.Length];
        if (_last?.Detection is { } previous)
            Parallel.For(
                0, frames.Length, Cores.All, index => detections[index] = estimator.Redetect(frames[index], previous));
        return detections;
    }

    private PersonDetection? Search(int index, Picture frame)
    {
        if (index < _nextSearch)
            return null;
        var lostSeconds = (index - (_last?.Index ?? 0)) / framesPerSecond;
        var pause = Math.Clamp(lostSeconds * PauseShare, MinPauseSeconds, MaxPauseSeconds);
        _nextSearch = index + (int)(pause * framesPerSecond);
        var found = estimator.Find(frame, out var people, cancel);
        SawSeveral |= people > 1;
        return found;
    }

    /// <summary>Half a person at the frame's side gives wild limbs, so they count as lost until their trunk is back.</summary>
    private bool IsLeaving(PersonDetection detection, Picture frame)
    {
        // The network keeps its landmarks inside the frame, so near its side is as far out as they go.
        const float NearMetres = 0.12f;
        int[] trunk = [LandmarkIndex.LeftShoulder, LandmarkIndex.RightShoulder, LandmarkIndex.LeftHip, LandmarkIndex.RightHip];
        bool IsCut(PersonDetection seen) => trunk.Select(point => seen.Landmarks[point].Position.X)
            .Any(x => Math.Min(x, frame.Width - x) * LeftRightFilter.MetresPerPixel(seen) < NearMetres);
        return _last?.Detection is { } before && !IsCut(before) && IsCut(detection);
    }

    private static bool IsFast(Observation before, PersonDetection detection) =>
        before.Landmarks.Zip(detection.Landmarks).Any(pair =>
            Math.Min(pair.First.Visibility, pair.Second.Visibility) > Visible
            && Vector2.Distance(pair.First.Position, pair.Second.Position) * LeftRightFilter.MetresPerPixel(detection)
                > FastMetres);
}
