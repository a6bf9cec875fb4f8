using Reenact.Body;
using Reenact.Contracts;

namespace Reenact.Motion;

/// <summary>A folder of motion capture: index.csv, actions.csv, and clips/NAME.bvh or .bvh.gz in the CMU skeleton.</summary>
internal sealed class MotionCorpus
{
    private readonly string folder;
    private readonly Dictionary<string, string> splitOfClip = [];
    private readonly Dictionary<string, Pose[]> loaded = [];

    public MotionCorpus(string folder)
    {
        this.folder = folder;
        foreach (var row in Table("index.csv"))
            splitOfClip[row.Text("clip")] = row.Text("split").ToLowerInvariant();
    }

    /// <summary>
    /// Frames of clips played in a row, on the standard body. Training reads only this, and it refuses the test split.
    /// </summary>
    public Pose[] TrainingFrames(string[] clips, Range frames)
    {
        if (clips.FirstOrDefault(clip => splitOfClip.GetValueOrDefault(clip) != "train") is { } other)
            throw new BadInputException(
                ErrorCodes.InvalidMotion, $"index.csv does not list {other} in the train split; use the complete corpus.");
        return Cut(clips, frames);
    }

    /// <summary>Every stretch that is labelled with an action and was performed by a test subject.</summary>
    public IReadOnlyList<Pose[]> TestSegments(string action) =>
    [
        .. Table("actions.csv")
            .Where(row => row.Text("action") == action && splitOfClip.GetValueOrDefault(row.Text("clip")) == "test")
            .Select(row =>
                Cut([row.Text("clip")], Math.Max((int)row.Number("start_frame"), 0)..Math.Max((int)row.Number("end_frame"), 0))),
    ];

    private Pose[] Load(string clip)
    {
        if (!loaded.TryGetValue(clip, out var poses))
        {
            var plain = Path.Combine(folder, "clips", clip + ".bvh");
            loaded[clip] = poses = CorpusRetargeter.Retarget(BvhReader.Read(File.Exists(plain) ? plain : plain + ".gz"), clip);
        }

        return poses;
    }

    private Pose[] Cut(string[] clips, Range frames)
    {
        var poses = clips.SelectMany(Load).ToArray();
        return frames.Start.Value < frames.End.Value && frames.End.Value <= poses.Length
            ? poses[frames]
            : throw new BadInputException(
                ErrorCodes.InvalidMotion, $"The clip {clips[0]} has {poses.Length} frames, not {frames}; use the whole corpus.");
    }

    private List<CsvRow> Table(string name)
    {
        var path = Path.Combine(folder, name);
        if (!File.Exists(path))
            throw new BadInputException(
                ErrorCodes.InvalidMotion, $"{folder} has no {name}; give the folder of the motion corpus.");
        using var file = File.OpenRead(path);
        return CsvTable.Read(file, name);
    }
}
