using System.Text;

namespace Reenact.Body;

/// <summary>Writes a clip as BVH: SMPL's joint names, centimetres, Y up, and a T-pose at rest.</summary>
internal static class BvhWriter
{
    private const float CentimetresPerMetre = 100;

    // The length of a limb's End Site, as a share of the bone before it.
    private const float EndSiteShare = 0.6f;

    /// <param name="frameCount">How many frames to write at <paramref name="fps"/>, from the clip's start.</param>
    public static void Write(Stream stream, MotionClip clip, int frameCount, int fps)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        var order = new List<int>();
        text.WriteLine("HIERARCHY");
        WriteJoint(text, clip.Skeleton, Joint.Pelvis, "", order);
        text.WriteLine($"MOTION\nFrames: {frameCount}\nFrame Time: {1.0 / fps:0.########}");
        var angles = new Vector3[Joint.Count];
        for (var frame = 0; frame < frameCount; frame++)
        {
            var pose = clip.At((double)frame / fps);
            text.Write(Numbers(pose.Root * CentimetresPerMetre));
            foreach (var joint in order)
            {
                angles[joint] = EulerAngles.Of(pose.Rotations[joint], near: angles[joint]);
                text.Write($" {Numbers(angles[joint])}");
            }

            text.WriteLine();
        }
    }

    private static void WriteJoint(TextWriter text, Skeleton skeleton, int joint, string indent, List<int> order)
    {
        order.Add(joint);
        var isRoot = joint == Joint.Pelvis;
        // Readers disagree on whether a root's position adds to its offset or replaces it. With none, both are right.
        var offset = isRoot ? Vector3.Zero : (skeleton.Rest[joint] - skeleton.Rest[Joint.Parents[joint]]) * CentimetresPerMetre;
        text.WriteLine($"{indent}{(isRoot ? "ROOT" : "JOINT")} {Joint.Names[joint]}\n{indent}{{");
        text.WriteLine($"{indent}\tOFFSET {Numbers(offset)}");
        text.WriteLine($"{indent}\tCHANNELS {(isRoot ? "6 Xposition Yposition Zposition" : "3")} Yrotation Xrotation Zrotation");
        var children = Enumerable.Range(0, Joint.Count).Where(child => Joint.Parents[child] == joint).ToList();
        foreach (var child in children)
            WriteJoint(text, skeleton, child, indent + '\t', order);
        if (children.Count == 0)
        {
            var end = joint switch
            {
                Joint.Head => offset.Length() * 1.5f * Vector3.UnitY,
                Joint.LeftFoot or Joint.RightFoot => (offset * EndSiteShare) with { Y = 0 },
                _ => offset * EndSiteShare,
            };
            text.WriteLine($"{indent}\tEnd Site\n{indent}\t{{\n{indent}\t\tOFFSET {Numbers(end)}\n{indent}\t}}");
        }

        text.WriteLine($"{indent}}}");
    }

    private static string Numbers(Vector3 values) => $"{values.X:0.###} {values.Y:0.###} {values.Z:0.###}";
}
