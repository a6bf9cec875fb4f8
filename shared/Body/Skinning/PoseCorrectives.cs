using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Reenact.Body;

/// <summary>SMPL's pose blend shapes, for a mesh's first vertices.</summary>
internal sealed class PoseCorrectives
{
    /// <summary>The nine entries, row by row, of the rotation matrix of every joint but the pelvis.</summary>
    public const int Features = 9 * (Joint.Count - 1);

    private readonly Lazy<float[]> _floats;

    public PoseCorrectives(Half[] blendShapes)
    {
        if (blendShapes.Length % (3 * Features) != 0)
            throw new InvalidDataException("The pose correctives are damaged.");
        BlendShapes = blendShapes;
        _floats = new(() =>
        {
            var floats = new float[blendShapes.Length];
            TensorPrimitives.ConvertToSingle(blendShapes, floats);
            return floats;
        });
    }

    /// <summary>[pose feature, vertex, axis], in metres.</summary>
    public Half[] BlendShapes { get; }

    public int VertexCount => BlendShapes.Length / (3 * Features);

    /// <returns>How far each vertex of the T-pose moves, before skinning, from one pose to the other.</returns>
    public Vector3[] Between(Pose from, Pose to)
    {
        var offsets = new Vector3[VertexCount];
        var sums = MemoryMarshal.Cast<Vector3, float>(offsets.AsSpan());
        for (var joint = 1; joint < Joint.Count; joint++)
        {
            var change =
                Matrix4x4.CreateFromQuaternion(to.Rotations[joint]) - Matrix4x4.CreateFromQuaternion(from.Rotations[joint]);
            for (var entry = 0; entry < 9; entry++)
            {
                // System.Numerics uses row vectors, so its matrices are the transposes of SMPL's.
                var amount = change[entry % 3, entry / 3];
                if (amount != 0)
                    TensorPrimitives.MultiplyAdd(
                        _floats.Value.AsSpan((9 * (joint - 1) + entry) * sums.Length, sums.Length), amount, sums, sums);
            }
        }

        return offsets;
    }
}
