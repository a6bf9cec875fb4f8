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

    public SilhouettePush(Figure figure, Pose pose, Camera camera, Matte matte)
    {
        (this.figure, this.pose, this.camera, this.matte) = (figure, pose, camera, matte);
        graph = new(figure.VertexCount, figure.Triangles);
        face = [.. figure.Bare.Vertices.Select((point, vertex) => figure.Parts[vertex] == BodyPart.Head && figure.Head.IsFace(point))];
        // Without the face, the head behind it has an outline of its own, and that is what grows into hair.
        faceless = [.. figure.Triangles.Chunk(3).Where(corners => !corners.All(corner => face[corner])).SelectMany(corners => corners)];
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
                // Far past its allowance lies something else: a bag, or hair over a shoulder.
                if ((wanted > 1.5f * most && figure.Parts[vertex] != BodyPart.Skirt) || (blocked && outward.Y < -0.5f))
                    continue;
                var target = new Vector3(Math.Clamp(wanted, least, blocked ? most / 2 : most), 0, 0);
                targets.Add(vertex, target, blocked ? PixelWeight / 4 : PixelWeight);
                targets.Add(mirror[vertex], target, PixelWeight * pooling);
            }

            offsets = [.. Solve(targets, vertex => face[vertex] || figure.Parts[vertex].IsHand())
                .Select((offset, vertex) => Math.Clamp(offset.X, Allowance(vertex).Least, Allowance(vertex).Most))];
            rig = rig with { Vertices = [.. bare.Select((point, vertex) => AboveFloor(point + directions[vertex] * offsets[vertex]))] };
        }

        return figure with { Rig = rig };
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
                if (!blocked && (gap < SlideMetres / 2 || figure.Parts[vertex] == BodyPart.Skirt) && gap > -2 * SlideMetres)
                    targets.Add(vertex, new Vector3(outward.X, -outward.Y, 0) * gap, 3 * PixelWeight);
            }

            posed = [.. posed.Zip(Solve(targets, vertex => face[vertex] && figure.Head.Features(figure.Bare.Vertices[vertex]) > 0.5f), Vector3.Add)];
        }

        return posed;
    }

    /// <summary>The offsets that a vertex may take, in metres, and how much it tells about its mirror image.</summary>
    private (float Least, float Most, float Pooling) Allowance(int vertex) => figure.Parts[vertex] switch
    {
        BodyPart.Head => (-0.008f, 0.11f, 0.1f),
        BodyPart.Torso => (-0.015f, 0.05f, 0.4f),
        BodyPart.Skirt => (0, 0.04f + 0.22f * MathF.Max(figure.Bare.BindPose.Root.Y - figure.Bare.Vertices[vertex].Y, 0), 1),
        BodyPart.LeftLeg or BodyPart.RightLeg => (-0.012f, figure.Bare.Vertices[vertex].Y > figure.Hem ? 0 : 0.05f, 0.8f),
        BodyPart.LeftArm or BodyPart.RightArm => (-0.006f, 0.035f, 0.8f),
        BodyPart.LeftFoot or BodyPart.RightFoot => (-0.006f, 0.015f, 1),
        _ => (0, 0, 0),
    };

    /// <summary>Smoothed normals, which do not cross in hollows. A skirt flares less to the front than to the sides.</summary>
    private Vector3[] Directions() =>
    [
        .. graph.Smooth(Normals.Of(figure.Bare.Vertices, figure.Triangles), 6)
            .Select((normal, vertex) => Vector3.Normalize(normal) * (figure.Parts[vertex] == BodyPart.Skirt ? new(1, 0, 0.7f) : Vector3.One)),
    ];

    private static Vector3 AboveFloor(Vector3 point) => point with { Y = MathF.Max(point.Y, 0) };

    private Vector3[] Solve(Targets targets, Func<int, bool> pinned)
    {
        // Cuffs, trouser hems and hairlines may end in a step.
        float Stiffness(int from, int to) =>
            pinned(from) != pinned(to) ? 0.15f : figure.Parts[from].IsFoot() != figure.Parts[to].IsFoot() ? 0.1f : 1;
        float[] weights = [.. targets.Sums.Select((sum, vertex) => pinned(vertex) ? PinWeight : sum.W + RestWeight)];
        return graph.Interpolate([.. targets.Sums.Select((sum, vertex) => pinned(vertex) ? Vector3.Zero : sum.AsVector3() / weights[vertex])], weights, Stiffness);
    }

    private sealed class Targets(int count)
    {
        public Vector4[] Sums { get; } = new Vector4[count];

        public void Add(int vertex, Vector3 target, float weight) => Sums[vertex] += new Vector4(target, 1) * weight;
    }
}
