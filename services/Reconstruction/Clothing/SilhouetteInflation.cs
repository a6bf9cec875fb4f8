using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Inflates the fitted body until its silhouette meets the matte's, which adds the bulk of clothes and hair.</summary>
internal sealed class SilhouetteInflation
{
    // In metres.
    private const float AboveSkirt = 0.2f; // This far above the hips, a torso is clear of its skirt.
    private const float Loose = 0.012f; // From this offset, cloth is loose.
    private const float Full = 0.015f; // From this offset, hair is full.
    private const float Shoulder = 0.04f; // A shoulder reaches this far below its joint.
    private const float Jaw = 0.02f; // Long hair leaves the head this far above the chin.

    // Stiffnesses of an edge, against the usual 1: at the border of the face or a hand, and at an ankle.
    private const float BorderStiffness = 0.08f, AnkleStiffness = 0.1f;

    // The rounds that smooth the normals, and the share of their depth that is taken off on a torso that faces the camera.
    private const int NormalRounds = 6;
    private const float Flattening = 0.5f;

    private readonly ClothedMesh _mesh;
    private readonly Pose _pose;
    private readonly Camera _camera;
    private readonly ParsedPhoto _parsed;
    private readonly HairLength _hair;
    private readonly MeshGraph _graph;
    private readonly bool[] _isFace;
    private readonly float[] _shoulderLimits;
    private readonly int[] _trianglesWithoutFace;
    private readonly float _frontal;

    public SilhouetteInflation(ClothedMesh mesh, BodyState body, Camera camera, ParsedPhoto parsed, HairLength hair)
    {
        (_mesh, _pose, _camera, _parsed, _hair) = (mesh, body.Pose, camera, parsed, hair);
        _frontal = body.Forward.Z * body.Forward.Z;
        _graph = new(mesh.VertexCount, mesh.Triangles);
        _isFace =
        [
            .. mesh.Bare.Vertices.Select((point, vertex) =>
                mesh.IsFace(vertex) || (mesh.Parts[vertex] == BodyPart.Head && mesh.Head.IsFace(point))),
        ];
        _shoulderLimits = ShoulderLimits();
        // Without the face, the head behind it has a silhouette of its own, and that is what grows into hair.
        _trianglesWithoutFace =
        [
            .. mesh.Triangles.Chunk(3)
                .Where(corners => !corners.All(corner => _isFace[corner]))
                .SelectMany(corners => corners),
        ];
    }

    /// <summary>A smooth offset along the normals in the bind pose, so it holds in every pose and goes round the back.</summary>
    public ClothedMesh Inflate()
    {
        const int Iterations = 4;

        // Weights against an open gap in cloth. A blocked gap is less sure, and hair follows its silhouette more closely.
        const float BlockedWeight = 0.25f, HairWeight = 3;
        var bare = _mesh.Bare.Vertices;
        var directions = Directions();
        var (rig, offsets) = (_mesh.Rig, new float[bare.Length]);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var field = new DisplacementField(_graph);
            var targets = (
                from gap in SilhouetteGaps.Find(rig.Skin(_pose), _trianglesWithoutFace, _camera, _parsed.Matte)
                let metres = gap.Within(_parsed.Labels, label => IsOwn(gap.Vertex, label))
                where metres is not null
                select (Gap: gap, Offset: offsets[gap.Vertex] + metres.Value)).ToArray();
            var widest = TrouserWidths(targets);
            foreach (var (gap, offset) in targets)
            {
                var (vertex, (min, max, mirrorWeight)) = (gap.Vertex, Limits(gap.Vertex));
                var own = _mesh.Parts[vertex].IsLeg() ? MathF.Min(offset, widest(bare[vertex].Y)) : offset;
                var target = new Vector3(Math.Clamp(own, min, gap.Blocked ? max / 2 : max), 0, 0);
                var weight = DisplacementField.PixelWeight
                    * (gap.Blocked ? BlockedWeight : _mesh.Parts[vertex] == BodyPart.Head ? HairWeight : 1);
                field.Add(vertex, target, weight);
                field.Add(_mesh.Mirror[vertex], target, weight * mirrorWeight);
            }

            foreach (var vertex in Enumerable.Range(0, bare.Length).Where(IsPinned))
                field.Add(vertex, Vector3.Zero, DisplacementField.PinWeight);
            offsets = [.. field.Solve(Stiffness)
                .Select((offset, vertex) => Math.Clamp(offset.X, Limits(vertex).Min, Limits(vertex).Max))];
            rig = rig with
            {
                Vertices =
                [
                    .. bare.Select((_, vertex) =>
                        AboveFloor(_mesh.Rig.Vertices[vertex] + directions[vertex] * offsets[vertex])),
                ],
            };
        }

        return _mesh with { Rig = rig with { Vertices = Drape(rig.Vertices, offsets) } };
    }

    /// <summary>
    /// Both trouser legs are cut alike, and taper evenly. So an offset that exceeds the running median over both legs is a hand
    /// in a pocket, a coat's tail or a bag.
    /// </summary>
    /// <returns>The largest offset at a height in the bind pose.</returns>
    private Func<float, float> TrouserWidths((SilhouetteGap Gap, float Offset)[] targets)
    {
        // In metres.
        const float Ring = 0.02f; // The spacing of the medians.
        const float Reach = 0.16f; // The median's window, each way.
        const float Fold = 0.006f; // What a fold may add.

        // The medians are blurred over this many rings each way.
        const int BlurRings = 2;
        var onLegs = targets.Where(sample => _mesh.Parts[sample.Gap.Vertex].IsLeg() && !sample.Gap.Blocked)
            .Select(sample => (Height: _mesh.Bare.Vertices[sample.Gap.Vertex].Y, sample.Offset)).OrderBy(sample => sample.Offset)
            .ToArray();
        var medians = new Grid<float>(1, (int)(_mesh.Bare.BindPose.Root.Y / Ring), (_, row) =>
            Array.FindAll(onLegs, sample => MathF.Abs(sample.Height - row * Ring) < Reach) is [_, ..] near
                ? near[near.Length / 2].Offset : 0).Blur(BlurRings);
        return height => medians.Sample(new(0.5f, height / Ring)) + Fold;
    }

    private bool IsPinned(int vertex) => _isFace[vertex] || _mesh.Parts[vertex].IsHand();

    /// <summary>Cuffs, trouser hems and hairlines may end in a step.</summary>
    private float Stiffness(int from, int to) => IsPinned(from) != IsPinned(to) ? BorderStiffness
        : _mesh.Parts[from].IsFoot() != _mesh.Parts[to].IsFoot() ? AnkleStiffness : 1;

    private bool IsOwn(int vertex, Label label) => _mesh.Parts[vertex] switch
    {
        // Beside the neck, long hair has a surface of its own.
        BodyPart.Head when label == Label.Hair =>
            _hair == HairLength.Short || _mesh.Bare.Vertices[vertex].Y > _mesh.Head.Centre.Y + _mesh.Head.Chin.Y + Jaw,
        // A hat has a surface of its own.
        BodyPart.Head when label == Label.Hat => false,
        // A hood or a scarf beside the jaw would be textured as skin.
        BodyPart.Head when label.IsCloth() => _mesh.Bare.Vertices[vertex].Y < _mesh.Head.Centre.Y + _mesh.Head.Chin.Y,
        // What else lies beside a leg is a sleeve, or a jacket's hem.
        var part when part.IsLeg() => part.MayShow(label) && !label.IsWrap(),
        // A shoulder may show the torso's labels, even where it belongs to an arm.
        var part when _mesh.Bare.Vertices[vertex].Y > _mesh.Bare.Skeleton.Rest[Joint.LeftShoulder].Y - Shoulder
            && part != BodyPart.Head => BodyPart.Torso.MayShow(label),
        var part => part.MayShow(label),
    };

    /// <summary>The range of a vertex's offset in metres, and the weight with which it constrains its mirror image.</summary>
    private (float Min, float Max, float MirrorWeight) Limits(int vertex) =>
        PartLimits(vertex) is var own ? own with { Max = MathF.Min(own.Max, _shoulderLimits[vertex]) } : default;

    /// <summary>
    /// The largest offset for each vertex. Cloth lies on the shoulders and is cut close under the arms, so any bulk in the
    /// silhouette there is a strap, a hood, or a sleeve that a raised arm has bunched.
    /// </summary>
    private float[] ShoulderLimits()
    {
        // The largest offsets, in metres: on a shoulder whose arm hangs, on one whose arm is raised, and in the armpit.
        const float Hanging = 0.02f, Raised = 0.006f, Armpit = 0.008f;

        // A shoulder's top lies at this share of its joint's distance from the midline.
        const float TopAcross = 0.85f;

        // Metres from the joint, up to that top and down to the armpit.
        const float TopAbove = 0.05f, ArmpitBelow = 0.09f;

        // Further than Near metres from those points, the limit grows by Widening for each metre.
        const float Near = 0.06f, Widening = 0.45f;

        // Cosines between an upper arm and the way down, between which it goes from raised to hanging.
        const float Level = 0.3f, Down = 0.8f;
        var bind = _mesh.Bare.Skeleton.ForwardKinematics(_mesh.Bare.BindPose);
        var posed = _mesh.Bare.Skeleton.ForwardKinematics(_pose);
        var down = Vector3.Transform(-Vector3.UnitY, posed[Joint.Spine3].Rotation);
        float Hang(Arm arm) => Easing.SmoothStep(
            Level, Down, Vector3.Dot(down, Vector3.Normalize(posed[arm.Elbow].Position - posed[arm.Shoulder].Position)));
        var anchors = Arm.Both.SelectMany(arm => new (Vector3 At, float Max)[]
        {
            (bind[arm.Shoulder].Position * new Vector3(TopAcross, 1, 1) + new Vector3(0, TopAbove, 0),
                float.Lerp(Raised, Hanging, Hang(arm))),
            (bind[arm.Shoulder].Position - new Vector3(0, ArmpitBelow, 0), Armpit),
        }).ToArray();
        return [.. _mesh.Bare.Vertices.Select((point, vertex) => _mesh.Parts[vertex] == BodyPart.Head ? 1
            : anchors.Min(anchor => anchor.Max + Widening * MathF.Max(Vector3.Distance(point, anchor.At) - Near, 0)))];
    }

    /// <summary>For each part: the least and the largest offset in metres, and the weight on the mirror image.</summary>
    private (float Min, float Max, float MirrorWeight) PartLimits(int vertex) => _mesh.Parts[vertex] switch
    {
        BodyPart.Head => (-0.008f, _mesh.Bare.Weights[vertex].JointAt(0) == Joint.Neck ? 0.025f : 0.11f, 0.15f),
        // Under a skirt, the skirt's own surface takes the silhouette.
        BodyPart.Torso => (
            -0.02f,
            _mesh.Hem is null
                ? 0.065f
                : 0.012f
                    + 0.053f * Easing.SmoothStep(0, AboveSkirt, _mesh.Bare.Vertices[vertex].Y - _mesh.Bare.BindPose.Root.Y),
            0.4f),
        BodyPart.LeftLeg or BodyPart.RightLeg => (-0.025f, _mesh.Bare.Vertices[vertex].Y > _mesh.Hem ? 0.004f : 0.065f, 0.8f),
        BodyPart.LeftArm or BodyPart.RightArm => (-0.014f, 0.05f, 0.8f),
        BodyPart.LeftFoot or BodyPart.RightFoot => (0, 0.004f, 1),
        _ => (0, 0, 0),
    };

    /// <summary>
    /// Normals after Laplacian smoothing, so that they do not cross in hollows. They are shortened in depth on the torso,
    /// since a loose top stands off the flanks more than off the belly.
    /// </summary>
    private Vector3[] Directions() =>
    [
        .. _graph.Smooth(Normals.Of(_mesh.Bare.Vertices, _mesh.Triangles), NormalRounds).Select((normal, vertex) =>
            Vector3.Normalize(normal)
            * new Vector3(1, 1, 1 - Flattening * _frontal * BodyParts.Shares(_mesh.Bare.Weights[vertex])[(int)BodyPart.Torso])),
    ];

    /// <summary>
    /// Cloth that stands off the body does not follow its hollows, or the person would look painted rather than dressed.
    /// </summary>
    private Vector3[] Drape(Vector3[] vertices, float[] offsets)
    {
        const int Iterations = 14, DespikingRounds = 3;

        // How far tight cloth bridges a hollow, from 0 to 1, and what loose cloth adds to that.
        const float TightBridging = 0.25f, LooseBridging = 0.75f;
        float[] looseness =
        [
            .. offsets.Select((offset, vertex) =>
                _mesh.Parts[vertex] is var part && (part == BodyPart.Torso || part.IsLeg() || part.IsArm())
                    ? TightBridging + LooseBridging * Easing.SmoothStep(0, Loose, offset)
                    : 0),
        ];
        // Laplacian smoothing removes the spikes where single vertices have followed a wisp of hair.
        var smoothed = _graph.Smooth(vertices, DespikingRounds);
        Vector3[] despiked =
        [
            .. vertices.Select((point, vertex) => _mesh.Parts[vertex] == BodyPart.Head
                ? Vector3.Lerp(point, smoothed[vertex], Easing.SmoothStep(0, Full, offsets[vertex]))
                : point),
        ];
        return Hollows.Bridge(despiked, _mesh.Triangles, _graph, looseness, Iterations);
    }

    private static Vector3 AboveFloor(Vector3 point) => point with { Y = MathF.Max(point.Y, 0) };
}
