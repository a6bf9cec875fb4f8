using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Ties a tracked body to a frame's pixels: each of some thousands of spots on its surface should keep its colour.
/// Landmarks waver by a centimetre or two from look to look, and this holds the body to a fraction of that. A spot is
/// compared both with the frame before, which follows changing light, and with its first sight, which stops drift.
/// </summary>
internal sealed class PhotometricTerms
{
    private const int SpotCount = 6000;

    // A spot's colour is sure to this many levels, and its place on a real, clothed body to this share of a cell.
    private const float ColourSigma = 6, PlaceSigmaCells = 0.7f;

    // A colour that differs by more counts for ever less.
    private const float OutlierSigmas = 1.5f;

    // Neighbouring spots err together, so each counts for a share of an independent measurement.
    private const float RecentShare = 0.03f, FirstShare = 0.05f;

    // A spot counts as hidden when it is this far behind the nearest surface, on a depth map of this many cells a metre.
    private const float HiddenMetres = 0.05f, DepthCellsPerMetre = 110;

    // Below this, the network's mask is sure that a pixel shows the scene.
    private const float SceneLogit = -1.5f;

    private readonly Performer _performer;
    private readonly Spot[] _spots;
    private Spot[] _visible = [];
    private bool _hasFirstSight;

    public PhotometricTerms(Performer performer)
    {
        _performer = performer;
        _spots = [.. Scatter(performer.Rig, performer.Triangles)];
    }

    /// <summary>Chooses the spots that a pose shows to the camera.</summary>
    public void Face(Pose pose)
    {
        var shrink = Math.Min(1, DepthCellsPerMetre / _performer.PixelsPerMetre);
        var (width, height) = ((int)(_performer.Camera.Width * shrink) + 1, (int)(_performer.Camera.Height * shrink) + 1);
        var camera = new PhotoWindow(new(shrink), Vector2.Zero, width, height).Through(_performer.Camera);
        var map = VisibilityMap.Draw(camera.Project(_performer.Rig.Skin(pose)), _performer.Triangles, width, height);
        var skinning = _performer.Rig.SkinningFor(pose);
        _visible = Array.FindAll(_spots, spot =>
        {
            var point = skinning.Move(spot.Bound, spot.Skin);
            var seen = camera.Project(point);
            spot.Normal = Vector3.Transform(spot.BoundNormal, skinning.Blend(spot.Skin).Rotation);
            return Vector3.Dot(spot.Normal, point) < 0 && map.Depth.Contains(seen.AsVector2())
                && seen.Z < map.Depth.At(seen.AsVector2()) + HiddenMetres;
        });
    }

    /// <summary>Notes the colours under the spots of the last <see cref="Face"/>, once the frame's pose is settled.</summary>
    public void Remember(Pose pose, Sighting sighting, FramePyramid frame)
    {
        var skinning = _performer.Rig.SkinningFor(pose);
        foreach (var spot in _spots)
            spot.Recent = null;
        foreach (var spot in _visible)
        {
            var point = skinning.Move(spot.Bound, spot.Skin);
            var pixel = _performer.Camera.Project(point).AsVector2();
            if (sighting.Look is { } look)
                spot.IsOnPerson = look.MaskLogit(pixel) > SceneLogit;
            if (!spot.IsOnPerson)
                continue;
            spot.Recent = [.. Enumerable.Range(0, FramePyramid.Levels).Select(level => frame.Colour(level, pixel))];

            // The cosine of the most slant at which a spot is seen squarely.
            const float Square = 0.7f;

            // Later frames only add spots that they show squarely, since their poses are less sure than the first.
            if (spot.First is null && (!_hasFirstSight || Vector3.Dot(spot.Normal, Vector3.Normalize(point)) < -Square))
                (spot.First, spot.FirstNormal) = (spot.Recent, spot.Normal);
        }

        _hasFirstSight = true;
    }

    /// <summary>After a gap or a cut, the frame before says nothing.</summary>
    public void ForgetRecent() => Array.ForEach(_spots, spot => spot.Recent = null);

    public void Add(BodyState body, FramePyramid frame, int level, NormalEquations sum)
    {
        var (skinning, camera) = (body.Rig.SkinningFor(body.Pose), _performer.Camera);
        var joints = body.Rig.Skeleton.ForwardKinematics(body.Pose);
        var bones = Array.ConvertAll(joints, _ => new BonePull());
        var placeSigma = PlaceSigmaCells * frame.CellPixels(level);
        foreach (var spot in _visible)
        {
            if (spot.Recent is null && spot.First is null)
                continue;
            var point = skinning.Move(spot.Bound, spot.Skin);
            var seen = camera.Project(point);
            var (colour, across, down) = frame.Slope(level, seen.AsVector2());
            var variance = 3 * ColourSigma * ColourSigma
                + (across.LengthSquared() + down.LengthSquared()) * placeSigma * placeSigma;
            var (weight, error) = (0f, Vector3.Zero);
            void Compare(Vector3[]? colours, float share)
            {
                if (colours is null)
                    return;
                var difference = colour - colours[level];
                var trust = share / (variance + difference.LengthSquared() / (OutlierSigmas * OutlierSigmas));
                (weight, error) = (weight + trust, error + difference * trust);
            }

            Compare(spot.Recent, RecentShare);

            // Cosines of the turn since a spot was first seen.
            const float Turned = 0.3f, Unturned = 0.9f;

            // Light and outline change as a surface turns.
            Compare(spot.First, FirstShare * Easing.SmoothStep(Turned, Unturned, Vector3.Dot(spot.Normal, spot.FirstNormal)));
            var offCentre = seen.AsVector2() - camera.Centre;
            var joint = spot.Skin.JointAt(0);
            bones[joint].Add(
                point - joints[joint].Position,
                new Vector3(camera.FocalPixels, 0, offCentre.X) / seen.Z,
                new Vector3(0, -camera.FocalPixels, offCentre.Y) / seen.Z,
                new Vector3(across.LengthSquared(), Vector3.Dot(across, down), down.LengthSquared()) * weight,
                new(Vector3.Dot(across, error), Vector3.Dot(down, error)));
        }

        for (var joint = 0; joint < Joint.Count; joint++)
            bones[joint].AddTo(sum, body, joint);
    }

    /// <summary>Spots at even steps of area. Vertices would crowd on the face and the fingers.</summary>
    private static IEnumerable<Spot> Scatter(Rig rig, int[] triangles)
    {
        var faces = triangles.Chunk(3).Select(corners => (Corners: corners, Area: Vector3.Cross(
            rig.Vertices[corners[1]] - rig.Vertices[corners[0]], rig.Vertices[corners[2]] - rig.Vertices[corners[0]]))).ToArray();
        var (step, owed, random) = (faces.Sum(face => face.Area.Length()) / SpotCount, 0f, new Random(1));
        foreach (var (corners, area) in faces)
        {
            for (owed += area.Length(); owed >= step; owed -= step)
            {
                var edge = Vector3.Lerp(rig.Vertices[corners[1]], rig.Vertices[corners[2]], random.NextSingle());
                var point = Vector3.Lerp(rig.Vertices[corners[0]], edge, MathF.Sqrt(random.NextSingle()));
                var nearest = corners.MinBy(corner => Vector3.DistanceSquared(rig.Vertices[corner], point));
                yield return new(point, Vector3.Normalize(area), rig.Weights[nearest]);
            }
        }
    }

    /// <summary>A point of the surface in the bind pose, and its colours at each of a pyramid's levels.</summary>
    private sealed record Spot(Vector3 Bound, Vector3 BoundNormal, SkinWeights Skin)
    {
        public Vector3 Normal, FirstNormal;
        public Vector3[]? Recent, First;
        public bool IsOnPerson;
    }
}
