using Reenact.Graphics;

namespace Reenact.Perception;

/// <summary>Finds a person's landmarks and silhouette with BlazePose. Thread-safe; loads its networks on first use.</summary>
internal sealed class PoseEstimator
{
    /// <summary>Someone smaller than this share of a person stands well behind them.</summary>
    public const float NeighbourSize = 0.75f;

    // Furniture can get a high presence, but its heatmaps stay near 0.3 and its mirror image gets another skeleton.
    private const float LeastPresence = 0.5f, LeastHeatmapPeak = 0.42f, MostDisagreement = 0.05f;
    private const float SureHead = 0.7f, SureHeatmapPeak = 0.6f;
    private const int MostProposals = 3;

    private readonly Lazy<PersonDetector> _detector = new(() => new());
    private readonly Lazy<LandmarkNetwork> _network = new(() => new());

    /// <summary>
    /// The largest person, with flip augmentation: the mean of passes over their best crop and its mirror image.
    /// </summary>
    public PersonDetection? Find(Picture picture) => Find(picture, out _, CancellationToken.None);

    /// <param name="people">How many people the detector is sure of.</param>
    public PersonDetection? Find(Picture picture, out int people, CancellationToken cancel)
    {
        var loading = Task.Run(() => _network.Value, cancel);
        var heads = _detector.Value.Detect(picture, Crop.Whole(picture));
        people = heads.Count(head => head.Score >= SureHead);
        loading.GetAwaiter().GetResult();
        foreach (var crop in Proposals(picture, heads))
        {
            cancel.ThrowIfCancellationRequested();
            if (Confirm(picture, crop) is { } person)
                return person;
        }

        return null;
    }

    /// <summary>The clearest person who is found with the picture on either side or upside down, in its own pixels.</summary>
    public PersonDetection? FindTurned(Picture picture, CancellationToken cancel)
    {
        var (whole, halfSide) = (Crop.Whole(picture), Crop.Whole(picture).Side / 2);
        Vector2[] ups = [new(halfSide, 0), new(-halfSide, 0), new(0, halfSide)];
        // One quick pass for each orientation picks the one that is worth confirming.
        var likeliest = ups.Select(up =>
        {
            cancel.ThrowIfCancellationRequested();
            var view = whole with { Up = up };
            var head = _detector.Value.Detect(picture, view).Find(head => head.Score >= SureHead);
            return _network.Value.Infer(picture, head.Score > 0 ? head.Crop : view);
        }).MaxBy(detection => detection.HeatmapPeak)!;
        return likeliest.Presence > LeastPresence && likeliest.NextCrop.Side >= 1 ? Confirm(picture, likeliest.NextCrop) : null;
    }

    /// <summary>Everyone who can be found, from left to right.</summary>
    public List<PersonDetection> FindAll(Picture picture, CancellationToken cancel)
    {
        // The face lies this share of the way from a crop's centre to its top.
        const float FaceHeight = 0.6f;
        // Faces that are nearer than these shares of a crop's side belong to one person.
        const float SameProposal = 0.04f, SameFace = 0.03f;
        const int MostHeads = 24;
        var people = new List<PersonDetection>();
        bool IsKnown(Vector2 face, float within) => people.Exists(known =>
            Vector2.Distance(known.Landmarks[LandmarkIndex.Nose].Position, face) < within * known.NextCrop.Side);
        // The largest first: a tile that cuts someone in two proposes their upper half as a smaller person.
        var heads = Tiles(picture).Prepend(Crop.Whole(picture)).SelectMany(view => _detector.Value.Detect(picture, view))
            .Where(head => head.Score >= LeastPresence).OrderByDescending(head => head.Score).Take(MostHeads)
            .Select(head => head.Crop).OrderByDescending(crop => crop.Side);
        foreach (var crop in heads)
        {
            cancel.ThrowIfCancellationRequested();
            if (!IsKnown(crop.Centre + crop.Up * FaceHeight, SameProposal) && Confirm(picture, crop) is { } person
                && !IsKnown(person.Landmarks[LandmarkIndex.Nose].Position, SameFace))
                people.Add(person);
        }

        if (people.Count == 0 && Find(picture, out _, cancel) is { } headless)
            people.Add(headless);
        return [.. people.OrderBy(person => person.Landmarks.Average(landmark => landmark.Position.X))];
    }

    /// <summary>One pass for each other person who is large enough and near enough to stand in front of this one.</summary>
    public List<PersonDetection> Neighbours(Picture picture, PersonDetection person)
    {
        // How far a neighbour's hips may be, as shares of the person's crop.
        const float Nearest = 0.06f, Furthest = 0.35f;
        bool IsBeside(Crop crop) => crop.Side > NeighbourSize * person.NextCrop.Side
            && Vector2.Distance(crop.Centre, person.NextCrop.Centre) / person.NextCrop.Side is > Nearest and < Furthest;
        return
        [
            .. _detector.Value.Detect(picture, Crop.Whole(picture)).Where(head => head.Score >= SureHead && IsBeside(head.Crop))
                .Take(MostProposals).Select(head => _network.Value.Infer(picture, head.Crop))
                .Where(detection => IsPerson(detection) && IsBeside(detection.NextCrop)),
        ];
    }

    /// <summary>One pass where the person was in the frame before; a full search only if they are not there.</summary>
    public PersonDetection? Track(Picture picture, PersonDetection? previous) =>
        (previous is null ? null : Redetect(picture, previous)) ?? Find(picture);

    /// <summary>One pass where the person was in an earlier frame; null if they are not there.</summary>
    public PersonDetection? Redetect(Picture picture, PersonDetection previous) =>
        _network.Value.Infer(picture, previous.NextCrop) is var detection && IsPerson(detection) ? detection : null;

    private static bool IsPerson(PersonDetection detection) =>
        detection.Presence >= LeastPresence && detection.HeatmapPeak >= LeastHeatmapPeak;

    private static IEnumerable<Crop> Tiles(Picture picture) =>
        from row in (float[])[0.25f, 0.5f, 0.75f]
        from column in (float[])[0.25f, 0.5f, 0.75f]
        select new Crop(new(column * picture.Width, row * picture.Height), Crop.Whole(picture).Up / 2);

    /// <summary>The detector needs a face of some size, so back views and small people need the later proposals.</summary>
    private IEnumerable<Crop> Proposals(Picture picture, List<(Crop Crop, float Score)> heads)
    {
        var largestFirst = heads.OrderByDescending(head => head.Score >= SureHead ? head.Crop.Side : 0);
        foreach (var (crop, _) in largestFirst.Take(MostProposals))
            yield return crop;
        yield return Crop.Whole(picture);
        var small = Tiles(picture).SelectMany(tile => _detector.Value.Detect(picture, tile))
            .Where(head => head.Score >= SureHead);
        foreach (var (crop, _) in small.OrderByDescending(head => head.Score).Take(MostProposals))
            yield return crop;
    }

    private PersonDetection? Confirm(Picture picture, Crop crop)
    {
        const int MostRounds = 2;
        var rough = _network.Value.Infer(picture, crop);
        for (var round = 0; round < MostRounds && rough.Presence > LeastPresence / 5 && rough.NextCrop.Side >= 1; round++)
        {
            var pair = new PersonDetection[2];
            Parallel.For(0, 2, Cores.All, side =>
                pair[side] = _network.Value.Infer(picture, rough.NextCrop with { Mirrored = side == 1 }));
            if (pair.All(IsPerson) && pair[0].Disagreement(pair[1]) <= MostDisagreement)
                return pair[0].MeanWith(pair[1]);
            rough = pair.MaxBy(detection => detection.HeatmapPeak)!;
        }

        // Left and right may swap between passes over a back or a profile: one clear pass is then better than their mean.
        return IsPerson(rough) && rough.HeatmapPeak >= SureHeatmapPeak ? rough : null;
    }
}
