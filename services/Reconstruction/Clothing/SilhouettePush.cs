using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Moves the fitted surface out to the matte, which gives it the bulk of its clothes and hair.</summary>
internal sealed class SilhouettePush
{
    private const float PinWeight = 50;

    // An outline pixel against a mesh edge's stiffness of 1.
    private const float PixelWeight = 0.12f;

    // Far from any outline, an offset fades to nothing.
    private const float RestWeight = 0.001f;

    private readonly Figure figure;
    private readonly Pose pose;
    private readonly Camera camera;
    private readonly Matte matte;
    private readonly MeshGraph graph;
    private readonly bool[] face;
    private readonly int[] faceless;
    private readonly Vector2 gaze;

    public SilhouettePush(Figure figure, BodyState body, Camera camera, Matte matte)
    {
        (this.figure, pose, this.camera, this.matte) = (figure, body.Pose, camera, matte);
        gaze = new(body.Gaze.X, -body.Gaze.Y);
        graph = new(figure.VertexCount, figure.Triangles);
        face =
        [
            .. figure.Bare.Vertices.Select((point, vertex) => figure.Parts[vertex] == BodyPart.Head && figure.Head.IsFace(point)),
        ];
        // Without the face, the head behind it has an outline of its own, and that is what grows into hair.
        faceless =
        [
            .. figure.Triangles.Chunk(3).Where(corners => !corners.All(corner => face[corner])).SelectMany(corners => corners),
        ];
    }

    /// <summary>A smooth offset along the normals in the bind pose, so it holds in every pose and goes round the back.</summary>
    public Figure Inflate()
    {
        const int Rounds = 4;
        var bare = figure.Bare.Vertices;
        var directions = Directions();
        var mirror = bare.AsParallel().AsOrdered().Select(point => Tone.Nearest(bare, point with { X = -point.X })).ToArray();
        var (rig, offsets) = (figure.Rig, new float[bare.Length]);
        for (var round = 0; round < Rounds; round++)
        {
            var targets = new Targets(bare.Length);
            foreach (var (vertex, outward, gap, blocked) in Outline.Gaps(rig.Skin(pose), faceless, camera, matte))
            {
                var (wanted, (least, most, pooling)) = (offsets[vertex] + gap, Allowance(vertex));
                if (!IsOwnOutline(vertex, outward, wanted > 1.5f * most, blocked))
                    continue;
                var target = new Vector3(Math.Clamp(wanted, least, blocked ? most / 2 : most), 0, 0);
                // Hair follows its outline more closely than cloth does.
                var weight = PixelWeight * (blocked ? 0.25f : figure.Parts[vertex] == BodyPart.Head ? 3 : 1);
                targets.Add(vertex, target, weight);
                targets.Add(mirror[vertex], target, weight * pooling);
            }

            offsets = [.. Solve(targets, vertex => face[vertex] || figure.Parts[vertex].IsHand())
                .Select((offset, vertex) => Math.Clamp(offset.X, Allowance(vertex).Least, Allowance(vertex).Most))];
            rig = rig with
            {
                Vertices =
                [
                    .. bare.Select((_, vertex) => AboveFloor(figure.Rig.Vertices[vertex] + directions[vertex] * offsets[vertex])),
                ],
            };
        }

        return figure with { Rig = rig with { Vertices = Drape(rig.Vertices, offsets) } };
    }

    /// <summary>
    /// The posed mesh, slid across the picture until its outline is the matte's. What is left after inflating belongs to
    /// this one pose, such as a swirl of skirt, so it serves for reading the texture and is not kept.
    /// </summary>
    public Vector3[] Register(Rig inflated)
    {
        const int Rounds = 2;
        const float SlideMetres = 0.035f;
        var posed = inflated.Skin(pose);
        for (var round = 0; round < Rounds; round++)
        {
            var targets = new Targets(posed.Length);
            foreach (var (vertex, outward, gap, blocked) in Outline.Gaps(posed, figure.Triangles, camera, matte))
            {
                if (
                    !blocked
                    && (gap < SlideMetres / 2 || figure.Parts[vertex] == BodyPart.Skirt)
                    && gap > (figure.Parts[vertex] == BodyPart.Skirt ? -SlideMetres : -2 * SlideMetres))
                    targets.Add(vertex, new Vector3(outward.X, -outward.Y, 0) * gap, 3 * PixelWeight);
            }

            // In profile the nose and lips are on the outline, which places them better than the landmarks do.
            posed =
            [
                .. posed.Zip(
                    Solve(targets, vertex =>
                        MathF.Abs(gaze.X) < 0.7f && face[vertex] && figure.Head.Features(figure.Bare.Vertices[vertex]) > 0.5f),
                    Vector3.Add),
            ];
        }

        return posed;
    }

    /// <summary>Whether the matte's edge beyond a vertex belongs to that vertex's own cloth or hair.</summary>
    private bool IsOwnOutline(int vertex, Vector2 outward, bool far, bool blocked) => figure.Parts[vertex] switch
    {
        BodyPart.Skirt => false,
        // On the side that a head is turned to, the edge is the face's; towards a raised arm, it is the hand's.
        BodyPart.Head => !blocked
            && (Vector2.Dot(outward, gaze) < 0.45f || figure.Bare.Vertices[vertex].Y > figure.Head.Centre.Y + 0.05f),
        // Far out lies something else, such as a bag; above a shoulder, hair.
        _ => !far && !(blocked && outward.Y < -0.5f),
    };

    /// <summary>The offsets that a vertex may take, in metres, and how much it tells about its mirror image.</summary>
    private (float Least, float Most, float Pooling) Allowance(int vertex) => figure.Parts[vertex] switch
    {
        BodyPart.Head => (-0.008f, 0.11f, 0.15f),
        BodyPart.Torso => (-0.015f, 0.05f, 0.4f),
        BodyPart.LeftLeg or BodyPart.RightLeg => (-0.012f, figure.Bare.Vertices[vertex].Y > figure.Hem ? 0 : 0.05f, 0.8f),
        BodyPart.LeftArm or BodyPart.RightArm => (-0.006f, 0.035f, 0.8f),
        BodyPart.LeftFoot or BodyPart.RightFoot => (-0.006f, 0.015f, 1),
        _ => (0, 0, 0),
    };

    /// <summary>Smoothed normals, which do not cross in hollows.</summary>
    private Vector3[] Directions() =>
        Array.ConvertAll(graph.Smooth(Normals.Of(figure.Bare.Vertices, figure.Triangles), 6), Vector3.Normalize);

    /// <summary>
    /// Cloth that stands off the body does not follow its hollows, or the figure looks painted rather than dressed.
    /// </summary>
    private Vector3[] Drape(Vector3[] vertices, float[] offsets)
    {
        const int Rounds = 14;
        float[] looseness =
        [
            .. offsets.Select(
                (offset, vertex) =>
                    figure.Parts[vertex] is var part && (part == BodyPart.Torso || part.IsLeg() || part.IsArm())
                        ? 0.25f + 0.75f * Ramp.Smooth(0, 0.012f, offset)
                        : 0),
        ];
        // Single vertices can chase a wisp of hair into a spike.
        var combed = graph.Smooth(vertices, 3);
        return Hollows.Bridge(
            [
                .. vertices.Select(
                    (point, vertex) =>
                        figure.Parts[vertex] == BodyPart.Head
                            ? Vector3.Lerp(point, combed[vertex], Ramp.Smooth(0, 0.015f, offsets[vertex]))
                            : point),
            ],
            figure.Triangles,
            graph,
            looseness,
            Rounds);
    }

    private static Vector3 AboveFloor(Vector3 point) => point with { Y = MathF.Max(point.Y, 0) };

    private Vector3[] Solve(Targets targets, Func<int, bool> pinned)
    {
        // Cuffs, trouser hems and hairlines may end in a step.
        float Stiffness(int from, int to) =>
            pinned(from) != pinned(to) ? 0.08f : figure.Parts[from].IsFoot() != figure.Parts[to].IsFoot() ? 0.1f : 1;
        float[] weights = [.. targets.Sums.Select((sum, vertex) => pinned(vertex) ? PinWeight : sum.W + RestWeight)];
        return graph.Interpolate(
            [.. targets.Sums.Select((sum, vertex) => pinned(vertex) ? Vector3.Zero : sum.AsVector3() / weights[vertex])],
            weights,
            Stiffness);
    }

    private sealed class Targets(int count)
    {
        public Vector4[] Sums { get; } = new Vector4[count];

        public void Add(int vertex, Vector3 target, float weight) => Sums[vertex] += new Vector4(target, 1) * weight;
    }
}
