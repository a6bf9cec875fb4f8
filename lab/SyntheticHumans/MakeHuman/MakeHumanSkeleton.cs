using Reenact.Body;

namespace Reenact.SyntheticHumans;

/// <summary>Maps MakeHuman's 163 bones onto SMPL's 24 joints.</summary>
internal static class MakeHumanSkeleton
{
    /// <summary>[joint]: the bone that starts at it.</summary>
    private static readonly string[] JointBones =
    [
        "spine05", "upperleg01.L", "upperleg01.R", "spine03", "lowerleg01.L", "lowerleg01.R", "spine02", "foot.L", "foot.R",
        "spine01", "toe3-1.L", "toe3-1.R", "neck01", "clavicle.L", "clavicle.R", "head", "upperarm01.L", "upperarm01.R",
        "lowerarm01.L", "lowerarm01.R", "wrist.L", "wrist.R", "finger3-1.L", "finger3-1.R",
    ];

    /// <summary>The first match wins. Bones that are not here belong to the face.</summary>
    private static readonly (string Prefix, int LeftJoint)[] Owners =
    [
        ("root", Joint.Pelvis),
        ("pelvis", Joint.Pelvis),
        ("spine05", Joint.Pelvis),
        ("spine04", Joint.Pelvis),
        ("spine03", Joint.Spine1),
        ("spine02", Joint.Spine2),
        ("breast", Joint.Spine2),
        ("spine01", Joint.Spine3),
        ("neck", Joint.Neck),
        ("upperleg", Joint.LeftHip),
        ("lowerleg", Joint.LeftKnee),
        ("foot", Joint.LeftAnkle),
        ("toe", Joint.LeftFoot),
        ("clavicle", Joint.LeftCollar),
        ("shoulder", Joint.LeftCollar),
        ("upperarm", Joint.LeftShoulder),
        ("lowerarm", Joint.LeftElbow),
        ("wrist", Joint.LeftWrist),
        ("metacarpal", Joint.LeftWrist),
        ("finger1", Joint.LeftWrist),
        ("finger", Joint.LeftHand),
    ];

    public static Vector3[] Joints(MakeHumanPackage package, Vector3[] vertices) =>
        Array.ConvertAll(JointBones, bone => package.Head(bone, vertices));

    /// <summary>The skeleton of a morphed base mesh, bound in that mesh's pose, with no vertices yet.</summary>
    public static Rig Rig(MakeHumanPackage package, Vector3[] vertices)
    {
        var (joints, rotations) = (Joints(package, vertices), BindRotations(package, vertices));
        var skeleton = new BodyModel([], [], [], [], [], rotations, []).RestSkeleton(joints);
        return new(skeleton, new(joints[Joint.Pelvis], rotations), [], []);
    }

    /// <returns>[vertex][joint]</returns>
    public static float[][] JointWeights(MakeHumanMesh mesh) => Array.ConvertAll(mesh.Bones, influences =>
    {
        var weights = new float[Joint.Count];
        foreach (var (bone, weight) in influences)
        {
            var joint = Owners.FirstOrDefault(
                owner => bone.StartsWith(owner.Prefix, StringComparison.Ordinal), (Prefix: "", LeftJoint: Joint.Head)).LeftJoint;
            int Sided(int left) => bone.EndsWith(".R", StringComparison.Ordinal) ? Joint.Opposites[left] : left;
            // The thumb's tip goes part of the way with the fingers, so that it tucks into a fist.
            var curling =
                bone.StartsWith("finger1-3", StringComparison.Ordinal) ? 0.5f
                : bone.StartsWith("finger1-2", StringComparison.Ordinal) ? 0.25f
                : 0;
            weights[Sided(joint)] += weight * (1 - curling);
            weights[Sided(Joint.LeftHand)] += weight * curling;
        }

        return weights;
    });

    /// <summary>The base mesh's pose: arms half lowered with the elbows bent, and legs apart.</summary>
    public static Quaternion[] BindRotations(MakeHumanPackage package, Vector3[] vertices)
    {
        var joints = Joints(package, vertices);
        var world = Pose.TPose(Vector3.Zero).Rotations;
        var leg = joints[Joint.LeftAnkle] - joints[Joint.LeftHip];
        world[Joint.LeftHip] = world[Joint.LeftKnee] = Rotations.Between(-Vector3.UnitY, leg with { Z = 0 });

        var upper = joints[Joint.LeftElbow] - joints[Joint.LeftShoulder];
        var fore = joints[Joint.LeftWrist] - joints[Joint.LeftElbow];
        world[Joint.LeftShoulder] = Aim(upper, fore);
        world[Joint.LeftElbow] = Rotations.Between(upper, fore) * world[Joint.LeftShoulder];
        var knuckles = package.Head("finger2-1.L", vertices) - package.Head("finger5-1.L", vertices);
        world[Joint.LeftWrist] = world[Joint.LeftHand] = Aim(joints[Joint.LeftHand] - joints[Joint.LeftWrist], knuckles);

        int[] leftJoints = [Joint.LeftHip, Joint.LeftKnee, Joint.LeftShoulder, Joint.LeftElbow, Joint.LeftWrist, Joint.LeftHand];
        foreach (var left in leftJoints)
            world[Joint.Opposites[left]] = new(world[left].X, -world[left].Y, -world[left].Z, world[left].W);
        return
        [
            .. world.Select((rotation, joint) =>
                joint == Joint.Pelvis ? rotation : Quaternion.Conjugate(world[Joint.Parents[joint]]) * rotation),
        ];
    }

    /// <summary>Turns +X along a left arm's bone, and +Z as near to <paramref name="forward"/> as it can.</summary>
    public static Quaternion Aim(Vector3 along, Vector3 forward)
    {
        var x = Vector3.Normalize(along);
        var y = Vector3.Normalize(Vector3.Cross(forward, x));
        return Quaternion.CreateFromRotationMatrix(
            Matrix4x4.Create(new(x, 0), new(y, 0), new(Vector3.Cross(x, y), 0), Vector4.UnitW));
    }
}
