using Reenact.Body;
using Reenact.Contracts;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>Moves the fitted surface out to the matte, which gives it the bulk of its clothes and hair.</summary>
internal sealed class SilhouetteInflation
{
    // In metres: above the hips, where a torso is clear of its skirt; and the offsets from which cloth is loose, and hair full.
    // A shoulder reaches this far below its joint, and long hair leaves the head this far above the chin.
    private const float AboveSkirt = 0.2f, Loose = 0.012f, Full = 0.015f, Shoulder = 0.04f, Jaw = 0.02f;

    private readonly ClothedMesh _figure;
    private readonly Pose _pose;
    private readonly Camera _camera;
    private readonly ParsedPhoto _reading;
    private readonly HairLength _hair;
    private readonly MeshGraph _graph;
    private readonly bool[] _face;
    private readonly float[] _room;
    private readonly int[] _faceless;
    private readonly float _frontal;

    public SilhouetteInflation(ClothedMesh figure, BodyState body, Camera camera, ParsedPhoto reading, HairLength hair)
    {
        (_figure, _pose, _camera, _reading, _hair) = (figure, body.Pose, camera, reading, hair);
        _frontal = body.Forward.Z * body.Forward.Z;
        _graph = new(figure.VertexCount, figure.Triangles);
        _face =
        [
            .. figure.Bare.Vertices.Select((point, vertex) =>
                figure.IsFace(vertex) || (figure.Parts[vertex] == BodyPart.Head && figure.Head.IsFace(point))),
        ];
        _room = RoomAtShoulders();
        // Without the face, the head behind it has an outline of its own, and that is what grows into hair.
        _faceless =
        [
            .. figure.Triangles.Chunk(3).Where(corners => !corners.All(corner => _face[corner])).SelectMany(corners => corners),
        ];
    }

    /// <summary>A smooth offset along the normals in the bind pose, so it holds in every pose and goes round the back.</summary>
    public ClothedMesh Inflate()
    {
        const int Rounds = 4;
        var bare = _figure.Bare.Vertices;
        var directions = Directions();
        var (rig, offsets) = (_figure.Rig, new float[bare.Length]);
        for (var round = 0; round < Rounds; round++)
        {
            var pulls = new DisplacementField(_graph);
            var wanted = (
                from gap in SilhouetteGaps.Gaps(rig.Skin(_pose), _faceless, _camera, _reading.Matte)
                let metres = gap.Within(_reading.Labels, label => IsOwn(gap.Vertex, label))
                where metres is not null
                select (Gap: gap, Offset: offsets[gap.Vertex] + metres.Value)).ToArray();
            var widest = TrouserWidths(wanted);
            foreach (var (gap, offset) in wanted)
            {
                var (vertex, (least, most, pooling)) = (gap.Vertex, Allowance(gap.Vertex));
                var own = _figure.Parts[vertex].IsLeg() ? MathF.Min(offset, widest(bare[vertex].Y)) : offset;
                var target = new Vector3(Math.Clamp(own, least, gap.Blocked ? most / 2 : most), 0, 0);
                // Hair follows its outline more closely than cloth does.
                var weight = DisplacementField.PixelWeight * (gap.Blocked ? 0.25f : _figure.Parts[vertex] == BodyPart.Head ? 3 : 1);
                pulls.Add(vertex, target, weight);
                pulls.Add(_figure.Mirror[vertex], target, weight * pooling);
            }

            foreach (var vertex in Enumerable.Range(0, bare.Length).Where(IsPinned))
                pulls.Add(vertex, Vector3.Zero, DisplacementField.PinWeight);
            offsets = [.. pulls.Spread(Stiffness)
                .Select((offset, vertex) => Math.Clamp(offset.X, Allowance(vertex).Least, Allowance(vertex).Most))];
            rig = rig with
            {
                Vertices =
                [
                    .. bare.Select((_, vertex) => AboveFloor(_figure.Rig.Vertices[vertex] + directions[vertex] * offsets[vertex])),
                ],
            };
        }

        return _figure with { Rig = rig with { Vertices = Drape(rig.Vertices, offsets) } };
    }

    /// <summary>
    /// A pair of trouser legs is cut alike, and tapers evenly. So what stands out from the usual offset round a height, over
    /// both legs, is a hand in a pocket, a coat's tail or a bag.
    /// </summary>
    /// <returns>The most offset at a height in the bind pose.</returns>
    private Func<float, float> TrouserWidths((SilhouetteGap Gap, float Offset)[] wanted)
    {
        // In metres: between rings, the heights that are heard each way, and what a fold may add.
        const float Ring = 0.02f, Reach = 0.16f, Fold = 0.006f;
        var onLegs = wanted.Where(pull => _figure.Parts[pull.Gap.Vertex].IsLeg() && !pull.Gap.Blocked)
            .Select(pull => (Height: _figure.Bare.Vertices[pull.Gap.Vertex].Y, pull.Offset)).OrderBy(pull => pull.Offset)
            .ToArray();
        var medians = new Grid<float>(1, (int)(_figure.Bare.BindPose.Root.Y / Ring), (_, row) =>
            Array.FindAll(onLegs, pull => MathF.Abs(pull.Height - row * Ring) < Reach) is [_, ..] near
                ? near[near.Length / 2].Offset : 0).Blur(2);
        return height => medians.Sample(new(0.5f, height / Ring)) + Fold;
    }

    private bool IsPinned(int vertex) => _face[vertex] || _figure.Parts[vertex].IsHand();

    /// <summary>Cuffs, trouser hems and hairlines may end in a step.</summary>
    private float Stiffness(int from, int to) =>
        IsPinned(from) != IsPinned(to) ? 0.08f : _figure.Parts[from].IsFoot() != _figure.Parts[to].IsFoot() ? 0.1f : 1;

    private bool IsOwn(int vertex, Label label) => _figure.Parts[vertex] switch
    {
        // Beside the neck, long hair has a surface of its own.
        BodyPart.Head when label == Label.Hair =>
            _hair == HairLength.Short || _figure.Bare.Vertices[vertex].Y > _figure.Head.Centre.Y + _figure.Head.Chin.Y + Jaw,
        // A hat has a surface of its own.
        BodyPart.Head when label == Label.Hat => false,
        // A hood or a scarf beside the jaw would be painted as skin.
        BodyPart.Head when label.IsCloth() => _figure.Bare.Vertices[vertex].Y < _figure.Head.Centre.Y + _figure.Head.Chin.Y,
        // What else lies beside a leg is a sleeve, or a jacket's hem.
        var part when part.IsLeg() => part.MayShow(label) && !label.IsWrap(),
        // A shoulder is both.
        var part when _figure.Bare.Vertices[vertex].Y > _figure.Bare.Skeleton.Rest[Joint.LeftShoulder].Y - Shoulder
            && part != BodyPart.Head => BodyPart.Torso.MayShow(label),
        var part => part.MayShow(label),
    };

    /// <summary>The offsets that a vertex may take, in metres, and how much it tells about its mirror image.</summary>
    private (float Least, float Most, float Pooling) Allowance(int vertex) =>
        OfPart(vertex) is var own ? own with { Most = MathF.Min(own.Most, _room[vertex]) } : default;

    /// <summary>
    /// The most offset for each vertex. Cloth lies on the shoulders and is cut close under the arms, so bulk that the outline
    /// has there is a strap, a hood, or a sleeve that a raised arm has bunched.
    /// </summary>
    private float[] RoomAtShoulders()
    {
        // In metres: on a shoulder whose arm hangs, on one whose arm is raised, in the armpit, and the gain with distance.
        const float Hanging = 0.02f, Raised = 0.006f, Armpit = 0.008f, Near = 0.06f, Widening = 0.45f;

        // Cosines between an upper arm and the way down, between which it goes from raised to hanging.
        const float Level = 0.3f, Down = 0.8f;
        var (bound, posed) = (_figure.Bare.Skeleton.ForwardKinematics(_figure.Bare.BindPose), _figure.Bare.Skeleton.ForwardKinematics(_pose));
        var down = Vector3.Transform(-Vector3.UnitY, posed[Joint.Spine3].Rotation);
        var places = Arm.Both.SelectMany(arm => new (Vector3 At, float Most)[]
        {
            (bound[arm.Shoulder].Position * new Vector3(0.85f, 1, 1) + new Vector3(0, 0.05f, 0), float.Lerp(Raised, Hanging,
                Easing.SmoothStep(
                    Level, Down,
                        Vector3.Dot(down, Vector3.Normalize(posed[arm.Elbow].Position - posed[arm.Shoulder].Position))))),
            (bound[arm.Shoulder].Position - new Vector3(0, 0.09f, 0), Armpit),
        }).ToArray();
        return [.. _figure.Bare.Vertices.Select((point, vertex) => _figure.Parts[vertex] == BodyPart.Head ? 1
            : places.Min(place => place.Most + Widening * MathF.Max(Vector3.Distance(point, place.At) - Near, 0)))];
    }

    private (float Least, float Most, float Pooling) OfPart(int vertex) => _figure.Parts[vertex] switch
    {
        BodyPart.Head => (-0.008f, _figure.Bare.Weights[vertex].JointAt(0) == Joint.Neck ? 0.025f : 0.11f, 0.15f),
        // Under a skirt, the skirt's own surface takes the outline.
        BodyPart.Torso => (
            -0.02f,
            _figure.Hem is null
                ? 0.065f
                : 0.012f + 0.053f * Easing.SmoothStep(0, AboveSkirt, _figure.Bare.Vertices[vertex].Y - _figure.Bare.BindPose.Root.Y),
            0.4f),
        BodyPart.LeftLeg or BodyPart.RightLeg => (-0.025f, _figure.Bare.Vertices[vertex].Y > _figure.Hem ? 0.004f : 0.065f, 0.8f),
        BodyPart.LeftArm or BodyPart.RightArm => (-0.014f, 0.05f, 0.8f),
        BodyPart.LeftFoot or BodyPart.RightFoot => (0, 0.004f, 1),
        _ => (0, 0, 0),
    };

    /// <summary>
    /// Smoothed normals, which do not cross in hollows. A loose top stands off the flanks more than off the belly.
    /// </summary>
    private Vector3[] Directions() =>
        [
            .. _graph
                .Smooth(Normals.Of(_figure.Bare.Vertices, _figure.Triangles), 6)
                .Select(
                    (normal, vertex) =>
                        Vector3.Normalize(normal)
                        * new Vector3(
                            1, 1, 1 - 0.5f * _frontal * BodyParts.Shares(_figure.Bare.Weights[vertex])[(int)BodyPart.Torso])),
        ];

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
                    _figure.Parts[vertex] is var part && (part == BodyPart.Torso || part.IsLeg() || part.IsArm())
                        ? 0.25f + 0.75f * Easing.SmoothStep(0, Loose, offset)
                        : 0),
        ];
        // Single vertices can chase a wisp of hair into a spike.
        var combed = _graph.Smooth(vertices, 3);
        return Hollows.Bridge(
            [
                .. vertices.Select(
                    (point, vertex) =>
                        _figure.Parts[vertex] == BodyPart.Head
                            ? Vector3.Lerp(point, combed[vertex], Easing.SmoothStep(0, Full, offsets[vertex]))
                            : point),
            ],
            _figure.Triangles,
            _graph,
            looseness,
            Rounds);
    }

    private static Vector3 AboveFloor(Vector3 point) => point with { Y = MathF.Max(point.Y, 0) };
}
