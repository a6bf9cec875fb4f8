using Reenact.Body;
using Reenact.Contracts;
using Reenact.Motion;

namespace Reenact.Lab;

/// <summary>
/// <see cref="HeldOut"/> is part of the corpus's train split, kept from the papers' models to choose between models.
/// </summary>
internal enum DataSplit { Train, HeldOut, Test }

/// <summary>A stretch of a clip with an action's name on it.</summary>
internal sealed record LabelledSpan(string Action, string Clip, Range Frames);

/// <summary>
/// A folder of motion capture. BVH files lie in it or in clips/, plain or gzipped. actions.csv labels them; without it, each
/// subfolder's name is the action of the files in it. index.csv, if there is one, gives subjects and the split.
/// </summary>
internal sealed class MotionCorpus
{
    private const int SubjectsPerHeldOut = 4;

    private static readonly string[] Extensions = [".bvh", ".bvh.gz"];

    private readonly string _folder;
    private readonly Dictionary<string, string> _paths = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, DataSplit> _splits = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, Pose[]> _loaded = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<LabelledSpan> _spans;

    public MotionCorpus(string folder)
    {
        _folder = folder;
        foreach (var path in Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal))
        {
            var name = Path.GetRelativePath(folder, path).Replace('\\', '/');
            if (WithoutExtension(name) is var clip && clip != name && !Path.GetFileName(name).StartsWith('.'))
                _paths[clip.StartsWith("clips/", StringComparison.OrdinalIgnoreCase) ? clip["clips/".Length..] : clip] = path;
        }

        IsReference = Exemplar.Chosen().All(exemplar => exemplar.Clip.Split('+').All(_paths.ContainsKey));
        ReadSplits();
        _spans = Table("actions.csv")?.ConvertAll(ReadSpan) ??
        [
            .. _paths.Keys.Where(clip => clip.Contains('/', StringComparison.Ordinal))
                .Select(clip => new LabelledSpan(ActionCatalogue.NameFor(clip.Split('/')[0]), clip, ..)),
        ];
        if (_spans.Count == 0)
            throw Invalid(
                $"{folder} has no labelled BVH files; put each action's files in a folder of its name, or add actions.csv.");
    }

    /// <summary>Whether it has the clips that the shipped exemplars were cut from.</summary>
    public bool IsReference { get; }

    /// <summary>The shipped exemplars of an action model; for a studio's own corpus, all that is labelled.</summary>
    public IReadOnlyList<Exemplar> Exemplars(string modelName) => IsReference
        ? [.. Exemplar.Chosen().Where(exemplar => ActionCatalogue.Shipped.Find(exemplar.Action)?.Pack == modelName)]
        : [.. Spans(DataSplit.Train).Concat(Spans(DataSplit.HeldOut))
            .SelectMany(span => Exemplar.From(span, Cut(span).Length))];

    /// <summary>The shipped entry for the reference corpus; otherwise one that is read off the labelled clips.</summary>
    public ActionEntry Describe(string action) => (IsReference ? ActionCatalogue.Shipped.Find(action) : null)
        ?? ActionEntry.FromClips(action, [.. _spans.Where(span => span.Action == action).Select(Cut)]);

    /// <summary>Frames of an exemplar, on the standard body. It refuses the test split.</summary>
    public Pose[] TrainingFrames(string clip, Range frames) =>
        Parts(clip).FirstOrDefault(part => SplitOf(part) == DataSplit.Test) is { } other
            ? throw Invalid($"index.csv does not list {other} in the train split; use the complete corpus.")
            : Cut(Parts(clip), frames);

    /// <summary>Whole clips, read one at a time.</summary>
    public IEnumerable<Pose[]> Clips(DataSplit split, CancellationToken cancel) =>
        _splits.Where(clip => clip.Value == split).Select(clip =>
        {
            cancel.ThrowIfCancellationRequested();
            return Load(clip.Key);
        });

    /// <summary>What is labelled. Neighbouring stretches with one label come joined.</summary>
    public IReadOnlyList<LabelledSpan> Spans(DataSplit split)
    {
        var joined = new List<LabelledSpan>();
        foreach (var span in _spans.Where(span => _splits.TryGetValue(span.Clip, out var its) && its == split))
        {
            if (joined is [.., var last] && (last.Action, last.Clip) == (span.Action, span.Clip)
                && last.Frames.End.Equals(span.Frames.Start))
                joined[^1] = last with { Frames = last.Frames.Start..span.Frames.End };
            else
                joined.Add(span);
        }

        return joined;
    }

    public Pose[] Cut(LabelledSpan span) => Cut(Parts(span.Clip), span.Frames);

    public DataSplit SplitOf(string clip) => _splits.GetValueOrDefault(Parts(clip)[0], DataSplit.Test);

    private static string WithoutExtension(string name) =>
        Extensions.FirstOrDefault(end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase)) is { } extension
            ? name[..^extension.Length]
            : name;

    private static BadInputException Invalid(string message) => new(ErrorCodes.InvalidMotion, message);

    /// <summary>An exemplar may name several clips, joined by +, unless a file has that very name.</summary>
    private string[] Parts(string clip) => _paths.ContainsKey(clip) ? [clip] : clip.Split('+');

    private LabelledSpan ReadSpan(CsvRow row)
    {
        var clip = WithoutExtension(row.Text("clip"));
        Index Frame(string column, Index otherwise) => row.Has(column) ? Math.Max((int)row.Number(column), 0) : otherwise;
        return _paths.ContainsKey(clip) || _splits.ContainsKey(clip)
            ? new(ActionCatalogue.NameFor(row.Text("action")), clip, Frame("start_frame", 0)..Frame("end_frame", ^0))
            : throw row.Error($"there is no clip {clip.Quoted()}; add its BVH file, or correct the name");
    }

    private void ReadSplits()
    {
        if (Table("index.csv") is not { } index)
        {
            foreach (var clip in _paths.Keys)
                _splits[clip] = DataSplit.Train;
            return;
        }

        static string Subject(CsvRow row) => row.Text(row.Has("subject") ? "subject" : "clip");
        static bool IsTrain(CsvRow row) => row.Text("split").Equals("train", StringComparison.OrdinalIgnoreCase);
        // The corpus marks what is no person on a flat floor with a word in brackets.
        index.RemoveAll(row => row.Has("description") && row.Text("description") is ['[', ..]);
        var basic = Exemplar.Chosen()
            .Where(exemplar => ActionCatalogue.Shipped.Find(exemplar.Action)?.Pack == ShippedActions.BasicModel)
            .Select(exemplar => exemplar.Clip).ToHashSet();
        var heldOut = index.Where(IsTrain).Select(Subject)
            .Except(index.Where(row => basic.Contains(row.Text("clip"))).Select(Subject))
            .Order(StringComparer.Ordinal).Where((_, place) => place % SubjectsPerHeldOut == SubjectsPerHeldOut - 1).ToHashSet();
        foreach (var row in index)
        {
            _splits[WithoutExtension(row.Text("clip"))] =
                !IsTrain(row) ? DataSplit.Test : heldOut.Contains(Subject(row)) ? DataSplit.HeldOut : DataSplit.Train;
        }
    }

    private Pose[] Load(string clip)
    {
        if (_loaded.TryGetValue(clip, out var poses))
            return poses;
        var file = BvhReader.Read(
            _paths.GetValueOrDefault(clip) ?? throw Invalid($"{_folder} has no {clip}.bvh; use the complete corpus."));
        return _loaded[clip] = CorpusRetargeter.Fits(file)
            ? CorpusRetargeter.Retarget(file)
            : BvhRetargeter.Retarget(file, clip, Limits.OutputSeconds).Frames;
    }

    private Pose[] Cut(string[] clips, Range frames)
    {
        var poses = clips.Length == 1 ? Load(clips[0]) : [.. clips.SelectMany(Load)];
        return frames.Start.Value < frames.End.GetOffset(poses.Length) && frames.End.Value <= poses.Length
            ? poses[frames]
            : throw Invalid($"The clip {clips[0]} has {poses.Length} frames at 30 a second, not {frames}; correct its range.");
    }

    private List<CsvRow>? Table(string name)
    {
        var path = Directory.EnumerateFiles(_folder)
            .FirstOrDefault(file => Path.GetFileName(file).Equals(name, StringComparison.OrdinalIgnoreCase));
        return path is null ? null : CsvTable.Read(path, name);
    }
}
