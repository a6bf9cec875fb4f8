namespace Reenact.Body;

/// <summary>
/// For each of our joints, the source joint that it follows and the fixed rotation offset between their axes. Where the
/// source's rest pose is a person's, the offsets come from that. Otherwise they come from the frames: how the trunk stands,
/// and how the limbs hinge.
/// </summary>
internal sealed class BoneMap
{
    // The sine of the mean bend, below which a limb does not show its hinge.
    private const float LeastBend = 0.05f;

    // Without a human rest pose, the straightest one in this many samples stand in for it.
    private const int UprightPart = 4;

    private readonly SourceRig _rig;
    private readonly Anatomy _body;
    private readonly int[] _sources = new int[Joint.Count];
    private readonly Quaternion[] _offsets = new Quaternion[Joint.Count];
    private readonly RigidTransform[][] _neutral;

    public BoneMap(SourceRig rig, Anatomy body)
    {
        (_rig, _body) = (rig, body);
        HasHumanRest = IsHuman(rig.Rest);
        _neutral = HasHumanRest
            ? [rig.Rest]
            : [.. rig.Samples.OrderByDescending(Straightness).Take((rig.Samples.Length + UprightPart - 1) / UprightPart)];

        var spine = rig.Between(rig.Fork(body.Hips, body.Chest), body.Chest);
        int SpineAt(float share) => spine.LastOrDefault(
            joint => spine.TakeWhile(step => step <= joint).Sum(step => rig.Lengths[step])
                <= share * rig.Distance(body.Hips, body.Neck),
            spine[0]);
        foreach (var (joint, source) in new[]
        {
            (Joint.Pelvis, body.Hips), (Joint.Spine1, SpineAt(0.3f)), (Joint.Spine2, SpineAt(0.5f)), (Joint.Spine3, body.Chest),
            (Joint.Neck, body.Neck), (Joint.Head, body.Head),
        })
            FollowAsNeutral(joint, source);

        foreach (var (leg, source) in Leg.Both.Zip(body.Legs))
        {
            FollowLimb(leg.Hip, leg.Knee, source, -Vector3.UnitY, Vector3.UnitX);
            FollowAsNeutral(leg.Ankle, source.End);
            // A rest pose with spread legs has its feet rolled with them.
            if (HasHumanRest)
                _offsets[leg.Ankle] *= Rotations.FromAxisAngle(
                    Vector3.UnitZ * (Quaternion.Conjugate(_offsets[leg.Ankle]) * _offsets[leg.Knee]).TwistAbout(Vector3.UnitZ));
            (_sources[leg.Toes], _offsets[leg.Toes]) = (_sources[leg.Ankle], _offsets[leg.Ankle]);
        }

        foreach (var (arm, source) in Arm.Both.Zip(body.Arms))
        {
            FollowAsNeutral(arm.Collar, rig.Joints[source.Upper].Parent);
            FollowLimb(arm.Shoulder, arm.Elbow, source, Vector3.UnitX * arm.Side, -Vector3.UnitY * arm.Side);
            _sources[arm.Wrist] = _sources[arm.Fingers] = source.End;
            _offsets[arm.Wrist] = _offsets[arm.Fingers] = (HasHumanRest ? _neutral : rig.Samples)
                .Select(world => Quaternion.Conjugate(world[source.End].Rotation) * Follow(world, arm.Elbow)).Mean();
        }
    }

    public bool HasHumanRest { get; }

    /// <summary>One of our joints' rotations, in the source's world.</summary>
    public Quaternion Follow(RigidTransform[] world, int joint) => world[_sources[joint]].Rotation * _offsets[joint];

    public Vector3 BetweenHips(RigidTransform[] world) => _body.Legs.Select(leg => world[leg.Upper].Position).Mean();

    /// <summary>From the ankles to the neck.</summary>
    public Vector3 Height(RigidTransform[] world) =>
        world[_body.Neck].Position - _body.Legs.Select(leg => world[leg.End].Position).Mean();

    public static Vector3 NearestAxis(Vector3 direction) =>
        ((Vector3[])[Vector3.UnitY, Vector3.UnitZ, Vector3.UnitX]).SelectMany(axis => new[] { axis, -axis })
            .MaxBy(axis => Vector3.Dot(axis, direction));

    private static Vector3 BoneAxis(RigidTransform[] world, int from, int to) =>
        Vector3.Normalize(world[to].Position - world[from].Position);

    /// <summary>The rotation that turns one pair of directions into another. Only the first of each is matched exactly.</summary>
    private static Quaternion AlignPairs(Vector3 first, Vector3 second, Vector3 toFirst, Vector3 toSecond)
    {
        static Quaternion Frame(Vector3 main, Vector3 other) =>
            Rotations.FromAxes(Vector3.Normalize(main), Vector3.Normalize(Vector3.Cross(main, other)));
        return Frame(toFirst, toSecond) * Quaternion.Conjugate(Frame(first, second));
    }

    /// <summary>1 when the trunk is in line with both thighs and both shins.</summary>
    private float Straightness(RigidTransform[] world)
    {
        var up = Vector3.Normalize(world[_body.Neck].Position - BetweenHips(world));
        return _body.Legs.Min(leg => Math.Min(
            Vector3.Dot(up, BoneAxis(world, leg.Middle, leg.Upper)), Vector3.Dot(up, BoneAxis(world, leg.End, leg.Middle))));
    }

    private bool IsHuman(RigidTransform[] rest)
    {
        var (left, up) = (BoneAxis(rest, _body.Legs[1].Upper, _body.Legs[0].Upper), Vector3.Normalize(Height(rest)));
        var arms = Array.ConvertAll(_body.Arms, arm => BoneAxis(rest, arm.Upper, arm.End));
        return Straightness(rest) > 0.85f
            && Vector3.Dot(left, BoneAxis(rest, _body.Arms[1].Upper, _body.Arms[0].Upper)) > 0.95f
            && Vector3.Dot(Vector3.Reflect(arms[0], left), arms[1]) > 0.9f
            && Vector3.Dot(arms[0], up) < 0.5f && Vector3.Dot(arms[0], left) > -0.2f;
    }

    /// <summary>
    /// The axes of a person who stands in this pose. They snap to the file's axes, along which a rig is built although no
    /// body is quite straight.
    /// </summary>
    private Quaternion StandingFrame(RigidTransform[] world)
    {
        var (up, left) = (Vector3.Normalize(Height(world)), BoneAxis(world, _body.Legs[1].Upper, _body.Legs[0].Upper));
        static Vector3 Snapped(Vector3 direction) =>
            Vector3.Dot(NearestAxis(direction), direction) > 0.96f ? NearestAxis(direction) : direction;
        return AlignPairs(Vector3.UnitY, Vector3.UnitX, Snapped(up), HasHumanRest ? Snapped(left) : left);
    }

    private void FollowAsNeutral(int joint, int source) => (_sources[joint], _offsets[joint]) =
        (source, _neutral.Select(world => Quaternion.Conjugate(world[source].Rotation) * StandingFrame(world)).Mean());

    /// <param name="along">Where both bones point in our T-pose.</param>
    /// <param name="hinge">The axis that the lower bone bends about, in our T-pose.</param>
    private void FollowLimb(int upper, int lower, SourceLimb limb, Vector3 along, Vector3 hinge)
    {
        foreach (var (joint, from, to) in new[] { (upper, limb.Upper, limb.Middle), (lower, limb.Middle, limb.End) })
        {
            Vector3 MeanInBoneSpace(Func<RigidTransform[], Vector3> direction) => _rig.Samples
                .Select(world => Vector3.Transform(direction(world), Quaternion.Conjugate(world[from].Rotation))).Mean();
            var bone = MeanInBoneSpace(world => BoneAxis(world, from, to));
            var bend = MeanInBoneSpace(world =>
                Vector3.Cross(BoneAxis(world, limb.Upper, limb.Middle), BoneAxis(world, limb.Middle, limb.End)));
            FollowAsNeutral(joint, from);
            _offsets[joint] = !HasHumanRest && bend.Length() > LeastBend
                ? AlignPairs(along, hinge, bone, bend)
                : Rotations.Between(Vector3.Transform(along, _offsets[joint]), bone) * _offsets[joint];
        }
    }
}
