using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>A point of the posed body.</summary>
/// <param name="Derivatives">How it moves with each of <see cref="BodyState"/>'s unknowns.</param>
internal readonly record struct PointJacobian(Vector3 Position, Vector3[] Derivatives)
{
    public static PointJacobian Mix(PointJacobian first, float firstShare, PointJacobian second, float secondShare)
    {
        var derivatives = new Vector3[first.Derivatives.Length];
        for (var unknown = 0; unknown < derivatives.Length; unknown++)
            derivatives[unknown] = first.Derivatives[unknown] * firstShare + second.Derivatives[unknown] * secondShare;
        return new(first.Position * firstShare + second.Position * secondShare, derivatives);
    }

    public static PointJacobian operator -(PointJacobian to, PointJacobian from) => Mix(to, 1, from, -1);

    public PointJacobian Midway(PointJacobian other) => Mix(this, 0.5f, other, 0.5f);

    /// <summary>The gradient of the position's dot product with a fixed vector.</summary>
    public float[] Along(Vector3 direction)
    {
        var gradient = new float[Derivatives.Length];
        for (var unknown = 0; unknown < gradient.Length; unknown++)
            gradient[unknown] = Vector3.Dot(Derivatives[unknown], direction);
        return gradient;
    }
}

/// <summary>
/// The body at one value of the fit's unknowns, in the camera's space, with analytic derivatives. The unknowns are the
/// pelvis's position, an axis-angle for each joint, the camera's downward pitch, and the shape.
/// </summary>
internal sealed class BodyState
{
    public const int PitchUnknown = 3 + 3 * Joint.Count;
    public const int FirstShapeUnknown = PitchUnknown + 1;

    private readonly FittedModel _fitted;
    private readonly Quaternion _facing;
    private readonly RigidTransform[] _world;
    private readonly DualQuaternionSkinning _skinning;

    // [unknown]: the world axis about which it turns everything below its joint.
    private readonly Vector3[] _axes = new Vector3[PitchUnknown];

    // [coefficient][joint]: how the posed joint moves.
    private readonly Vector3[][] _jointMoves;

    /// <param name="facing">The pelvis's axis-angle turns on from this, so it stays small even for a back view.</param>
    /// <param name="rig">A body whose shape is settled, for unknowns that end before the shape.</param>
    public BodyState(FittedModel fitted, Quaternion facing, float[] unknowns, Rig? rig = null)
    {
        (_fitted, _facing, Unknowns) = (fitted, facing, unknowns);
        Rig = rig ?? fitted.Model.Rig(Shape);
        Pose = new(new(unknowns), [.. Enumerable.Range(0, Joint.Count).Select(joint => Rotations.FromAxisAngle(Turn(joint)))]);
        Pose.Rotations[Joint.Pelvis] *= facing;
        _world = Rig.Skeleton.ForwardKinematics(Pose);
        _skinning = Rig.SkinningFor(Pose);
        _jointMoves = Array.ConvertAll(fitted.SkeletonMoves[..Shape.Length], move =>
            Array.ConvertAll(move.ForwardKinematics(Pose with { Root = Vector3.Zero }), placement => placement.Position));
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var parent = joint == Joint.Pelvis ? Quaternion.Identity : _world[Joint.Parents[joint]].Rotation;
            for (var axis = 0; axis < 3; axis++)
                _axes[TurnUnknown(joint) + axis] = Vector3.Transform(
                    SpinOf(Turn(joint), Vector3.Zero.WithElement(axis, 1)),
                    parent);
        }
    }

    public float[] Unknowns { get; }

    public Rig Rig { get; }

    public Pose Pose { get; }

    public float[] Shape => Unknowns[FirstShapeUnknown..];

    /// <summary>Against gravity.</summary>
    public Vector3 Up => new(0, MathF.Cos(Unknowns[PitchUnknown]), MathF.Sin(Unknowns[PitchUnknown]));

    /// <summary>The way that the head faces.</summary>
    public Vector3 Gaze => Vector3.Transform(Vector3.UnitZ, Head);

    public Quaternion Head => _world[Joint.Head].Rotation;

    /// <summary>The way that the chest faces.</summary>
    public Vector3 Forward => Vector3.Transform(Vector3.UnitZ, _world[Joint.Spine2].Rotation);

    public static int TurnUnknown(int joint) => 3 + 3 * joint;

    public PointJacobian AtJoint(int joint)
    {
        var point = Rigid(_world[joint].Position);
        Swing(point, joint, 1);
        for (var coefficient = 0; coefficient < _jointMoves.Length; coefficient++)
            point.Derivatives[FirstShapeUnknown + coefficient] = _jointMoves[coefficient][joint];
        return point;
    }

    /// <summary>The same body of settled shape, at other unknowns.</summary>
    public BodyState With(float[] unknowns) => new(_fitted, _facing, unknowns, Rig);

    /// <summary>A point that is fixed in a joint's own axes, on a body of settled shape.</summary>
    public PointJacobian AtOffset(int joint, Vector3 offset)
    {
        var point = Rigid(_world[joint].Apply(offset));
        Swing(point, joint, 1);
        return point;
    }

    /// <summary>The angular velocity that each unknown gives a joint's bone.</summary>
    public Vector3[] SpinsOf(int joint)
    {
        var spins = new Vector3[Unknowns.Length];
        for (; joint >= 0; joint = Joint.Parents[joint])
            Array.Copy(_axes, TurnUnknown(joint), spins, TurnUnknown(joint), 3);
        return spins;
    }

    public PointJacobian AtMarker(Marker marker) => AtVertex(_fitted.Model[marker]);

    /// <summary>Derivatives are exact for a vertex that follows one joint, and close for one that blends several.</summary>
    public PointJacobian AtVertex(int vertex)
    {
        var skin = Rig.Weights[vertex];
        var blend = _skinning.Blend(skin);
        var point = Rigid(_skinning.Move(Rig.Vertices[vertex], skin));
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
            Swing(point, skin.JointAt(slot), skin.Weights[slot]);
        var owner = skin.JointAt(0);
        for (var coefficient = 0; coefficient < _jointMoves.Length; coefficient++)
        {
            var local = _fitted.Model.ShapeBasis[coefficient][vertex] - _fitted.BoundJointMoves[coefficient][owner];
            point.Derivatives[FirstShapeUnknown + coefficient] =
                _jointMoves[coefficient][owner] + Vector3.Transform(local, blend.Rotation);
        }

        return point;
    }

    /// <summary>The angular velocity when an axis-angle changes by <paramref name="change"/>: its left Jacobian.</summary>
    private static Vector3 SpinOf(Vector3 turn, Vector3 change)
    {
        var angle = turn.Length();
        var across = Vector3.Cross(turn, change);
        // Below this the closed form divides by nearly nothing.
        const float SmallRadians = 0.02f;
        return angle < SmallRadians
            ? change + across / 2
            : change + across * ((1 - MathF.Cos(angle)) / (angle * angle))
                + Vector3.Cross(turn, across) * ((angle - MathF.Sin(angle)) / (angle * angle * angle));
    }

    private Vector3 Turn(int joint) => new(Unknowns.AsSpan(TurnUnknown(joint)));

    private PointJacobian Rigid(Vector3 position)
    {
        var derivatives = new Vector3[Unknowns.Length];
        (derivatives[0], derivatives[1], derivatives[2]) = (Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ);
        return new(position, derivatives);
    }

    private void Swing(PointJacobian point, int owner, float share)
    {
        for (var joint = owner; joint >= 0 && share > 0; joint = Joint.Parents[joint])
            for (var unknown = TurnUnknown(joint); unknown < TurnUnknown(joint + 1); unknown++)
                point.Derivatives[unknown] += Vector3.Cross(_axes[unknown], point.Position - _world[joint].Position) * share;
    }
}
