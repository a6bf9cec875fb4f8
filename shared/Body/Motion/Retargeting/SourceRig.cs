namespace Reenact.Body;

/// <summary>A BVH file's tree of joints, with their world transforms in a sample of its frames.</summary>
internal sealed class SourceRig
{
    private const int MostSamples = 160;

    public SourceRig(BvhFile file)
    {
        var count = Math.Min(file.Frames.Count, MostSamples);
        Samples = [.. Enumerable.Range(0, count)
            .Select(sample => file.ForwardKinematics((int)((long)sample * (file.Frames.Count - 1) / Math.Max(count - 1, 1))))];
        (Joints, Rest) = (file.Joints, file.Rest());
        Names = [.. Joints.Select(joint => new JointName(joint.Name))];
        Lengths = [.. Joints.Select((joint, index) => joint.Parent < 0 ? 0 : Distance(index, joint.Parent))];
    }

    public IReadOnlyList<BvhJoint> Joints { get; }

    public IReadOnlyList<JointName> Names { get; }

    public RigidTransform[][] Samples { get; }

    /// <summary>The rest pose, with no joint rotated. For many exporters that is no human pose.</summary>
    public RigidTransform[] Rest { get; }

    /// <summary>From each joint to its parent.</summary>
    public float[] Lengths { get; }

    public float Distance(int one, int other) =>
        Samples.Average(world => Vector3.Distance(world[one].Position, world[other].Position));

    /// <summary>The chain from the root to a joint, including both.</summary>
    public List<int> PathTo(int joint)
    {
        var path = new List<int>();
        for (; joint >= 0; joint = Joints[joint].Parent)
            path.Insert(0, joint);
        return path;
    }

    /// <returns>The lowest common ancestor of two joints, or -1.</returns>
    public int Fork(int one, int other) => PathTo(one).Intersect(PathTo(other)).LastOrDefault(-1);

    /// <summary>The chain below an ancestor, down to and including a descendant.</summary>
    public List<int> Between(int ancestor, int joint) => [.. PathTo(joint).SkipWhile(step => step != ancestor).Skip(1)];
}
