using System.Text;

namespace Reenact.Body;

/// <summary>Writes a clip as BVH: SMPL's joint names, centimetres, Y up, and a T-pose at rest.</summary>
internal static class BvhWriter
{
    private const float CentimetresPerMetre = 100;

    // How far the last bone of a limb goes on, as a share of the one before it.
    private const float EndShare = 0.6f;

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
                angles[joint] = Angles(pose.Rotations[joint], near: angles[joint]);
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
                Joint.LeftFoot or Joint.RightFoot => (offset * EndShare) with { Y = 0 },
                _ => offset * EndShare,
            };
            text.WriteLine($"{indent}\tEnd Site\n{indent}\t{{\n{indent}\t\tOFFSET {Numbers(end)}\n{indent}\t}}");
        }

        text.WriteLine($"{indent}}}");
    }

    /// <summary>
    /// Degrees about Y, X and Z. Of the many triples that mean this rotation, it gives the nearest to the last frame's, so
    /// that an editor which interpolates the angles does not spin the joint.
    /// </summary>
    private static Vector3 Angles(Quaternion rotation, Vector3 near)
    {
        var (x, y, z) = (
            Vector3.Transform(Vector3.UnitX, rotation), Vector3.Transform(Vector3.UnitY, rotation),
            Vector3.Transform(Vector3.UnitZ, rotation));
        var aboutY = MathF.Atan2(z.X, z.Z);
        var aboutX = MathF.Atan2(-z.Y, float.Hypot(z.X, z.Z));
        // Taken from what the first two angles leave, it stays exact where their axes line up.
        var side = new Vector3(MathF.Cos(aboutY), 0, -MathF.Sin(aboutY));
        var aboutZ = MathF.Atan2(-Vector3.Dot(y, side), Vector3.Dot(x, side));
        var one = Vector3.RadiansToDegrees(new(aboutY, aboutX, aboutZ));
        var other = new Vector3(one.X + 180, 180 - one.Y, one.Z + 180);
        Vector3 Unwrapped(Vector3 degrees) => degrees + 360 * Vector3.Round((near - degrees) / 360);
        (one, other) = (Unwrapped(one), Unwrapped(other));
        return Vector3.Distance(one, near) <= Vector3.Distance(other, near) ? one : other;
    }

    private static string Numbers(Vector3 values) => $"{values.X:0.###} {values.Y:0.###} {values.Z:0.###}";
}
