using System.Runtime.InteropServices;

namespace Reenact.Body;

/// <summary>The four joints that move a vertex, heaviest first. The weights add up to 1.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct SkinWeights(uint PackedJoints, Vector4 Weights)
{
    public const int Slots = 4;

    public int JointAt(int slot) => (int)(PackedJoints >> (8 * slot)) & 0xff;

    public float WeightOf(int joint)
    {
        var sum = 0f;
        for (var slot = 0; slot < Slots; slot++)
            sum += JointAt(slot) == joint ? Weights[slot] : 0;
        return sum;
    }

    /// <summary>Takes one weight for each joint, keeps the four largest and normalises them.</summary>
    public static SkinWeights Heaviest(ReadOnlySpan<float> byJoint)
    {
        Span<float> remaining = stackalloc float[byJoint.Length];
        byJoint.CopyTo(remaining);
        var (joints, weights) = (0u, Vector4.Zero);
        for (var slot = 0; slot < Slots; slot++)
        {
            var best = 0;
            for (var joint = 1; joint < remaining.Length; joint++)
                best = remaining[joint] > remaining[best] ? joint : best;
            joints |= (uint)best << (8 * slot);
            weights[slot] = remaining[best];
            remaining[best] = 0;
        }

        return new(joints, weights / Vector4.Sum(weights));
    }
}
