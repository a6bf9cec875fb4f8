using Reenact.Body;

namespace Reenact.Reconstruction;

/// <summary>
/// The body at one value of the fit's unknowns, in the camera's space, with analytic Jacobians. The unknowns are the
/// pelvis's position, an axis-angle for each joint, the camera's downward pitch, and the shape.
/// </summary>
internal sealed class BodyState
{
    public const int PitchUnknown = 3 + 3 * Joint.Count;
    public const int FirstShapeUnknown = PitchUnknown + 1;

    private readonly FittedModel _fitted;
    private readonly Quaternion _baseRotation;
    private readonly RigidTransform[] _world;
    private readonly DualQuaternionSkinning _skinning;

    // [unknown]: the axis, in the camera's space, about which it rotates its joint's subtree.
    private readonly Vector3[] _axes = new Vector3[PitchUnknown];

    // [coefficient][joint]: the derivative of the posed joint's position by a shape coefficient.
    private readonly Vector3[][] _jointShapeDerivatives;

    /// <param name="baseRotation">The pelvis's axis-angle is relative to this, so it stays small even for a back view.</param>
    /// <param name="rig">A body of fixed shape, for unknowns that have no shape coefficients.</param>
    public BodyState(FittedModel fitted, Quaternion baseRotation, float[] unknowns, Rig? rig = null)
    {
        (_fitted, _baseRotation, Unknowns) = (fitted, baseRotation, unknowns);
        Rig = rig ?? fitted.Model.Rig(Shape);
        Pose = new(
            new(unknowns), [.. Enumerable.Range(0, Joint.Count).Select(joint => Rotations.FromAxisAngle(AxisAngle(joint)))]);
        Pose.Rotations[Joint.Pelvis] *= baseRotation;
        _world = Rig.Skeleton.ForwardKinematics(Pose);
        _skinning = Rig.SkinningFor(Pose);
        _jointShapeDerivatives = Array.ConvertAll(fitted.SkeletonBasis[..Shape.Length], move =>
            Array.ConvertAll(move.ForwardKinematics(Pose with { Root = Vector3.Zero }), transform => transform.Position));
        for (var joint = 0; joint < Joint.Count; joint++)
        {
            var parent = joint == Joint.Pelvis ? Quaternion.Identity : _world[Joint.Parents[joint]].Rotation;
            for (var axis = 0; axis < 3; axis++)
                _axes[RotationUnknown(joint) + axis] =
                    Vector3.Transform(LeftJacobian.Apply(AxisAngle(joint), Vector3.Zero.WithElement(axis, 1)), parent);
        }
    }

    public float[] Unknowns { get; }

    public Rig Rig { get; }

    public Pose Pose { get; }

    public float[] Shape => Unknowns[FirstShapeUnknown..];

    /// <summary>Against gravity.</summary>
    public Vector3 Up => new(0, MathF.Cos(Unknowns[PitchUnknown]), MathF.Sin(Unknowns[PitchUnknown]));

    /// <summary>The direction that the head faces.</summary>
    public Vector3 Gaze => Vector3.Transform(Vector3.UnitZ, Head);

    public Quaternion Head => _world[Joint.Head].Rotation;

    /// <summary>The direction that the chest faces.</summary>
    public Vector3 Forward => Vector3.Transform(Vector3.UnitZ, _world[Joint.Spine2].Rotation);

    public static int RotationUnknown(int joint) => 3 + 3 * joint;

    public PointJacobian AtJoint(int joint)
    {
        var point = WithTranslationColumns(_world[joint].Position);
        AddRotationColumns(point, joint, 1);
        for (var coefficient = 0; coefficient < _jointShapeDerivatives.Length; coefficient++)
            point.Derivatives[FirstShapeUnknown + coefficient] = _jointShapeDerivatives[coefficient][joint];
        return point;
    }

    /// <summary>The same body of fixed shape, at other unknowns.</summary>
    public BodyState With(float[] unknowns) => new(_fitted, _baseRotation, unknowns, Rig);

    /// <summary>A point that is fixed in a joint's own axes, on a body of fixed shape.</summary>
    public PointJacobian AtOffset(int joint, Vector3 offset)
    {
        var point = WithTranslationColumns(_world[joint].Apply(offset));
        AddRotationColumns(point, joint, 1);
        return point;
    }

    /// <summary>The angular Jacobian: the angular velocity that each unknown gives a joint's bone.</summary>
    public Vector3[] AngularJacobian(int joint)
    {
        var columns = new Vector3[Unknowns.Length];
        for (; joint >= 0; joint = Joint.Parents[joint])
            Array.Copy(_axes, RotationUnknown(joint), columns, RotationUnknown(joint), 3);
        return columns;
    }

    public PointJacobian AtMarker(Marker marker) => AtVertex(_fitted.Model[marker]);

    /// <summary>The Jacobian is exact for a vertex that follows one joint, and close for one that blends several.</summary>
    public PointJacobian AtVertex(int vertex)
    {
        var skin = Rig.Weights[vertex];
        var blend = _skinning.Blend(skin);
        var point = WithTranslationColumns(_skinning.Skin(Rig.Vertices[vertex], skin));
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
            AddRotationColumns(point, skin.JointAt(slot), skin.Weights[slot]);
        var owner = skin.JointAt(0);
        for (var coefficient = 0; coefficient < _jointShapeDerivatives.Length; coefficient++)
        {
            var local = _fitted.Model.ShapeBasis[coefficient][vertex] - _fitted.BindJointBasis[coefficient][owner];
            point.Derivatives[FirstShapeUnknown + coefficient] =
                _jointShapeDerivatives[coefficient][owner] + Vector3.Transform(local, blend.Rotation);
        }

        return point;
    }

    private Vector3 AxisAngle(int joint) => new(Unknowns.AsSpan(RotationUnknown(joint)));

    private PointJacobian WithTranslationColumns(Vector3 position)
    {
        var derivatives = new Vector3[Unknowns.Length];
        (derivatives[0], derivatives[1], derivatives[2]) = (Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ);
        return new(position, derivatives);
    }

    private void AddRotationColumns(PointJacobian point, int owner, float weight)
    {
        for (var joint = owner; joint >= 0 && weight > 0; joint = Joint.Parents[joint])
            for (var unknown = RotationUnknown(joint); unknown < RotationUnknown(joint + 1); unknown++)
                point.Derivatives[unknown] += Vector3.Cross(_axes[unknown], point.Position - _world[joint].Position) * weight;
    }
}
