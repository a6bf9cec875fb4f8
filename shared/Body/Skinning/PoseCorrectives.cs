using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Reenact.Body;

/// <summary>SMPL's pose blend shapes, for a mesh's first vertices.</summary>
internal sealed class PoseCorrectives
{
    /// <summary>The nine entries, row by row, of the rotation matrix of every joint but the pelvis.</summary>
    public const int Features = 9 * (Joint.Count - 1);

    private readonly Lazy<float[]> _widened;

    public PoseCorrectives(Half[] moves)
    {
        if (moves.Length % (3 * Features) != 0)
            throw new InvalidDataException("The pose correctives are damaged.");
        Moves = moves;
        _widened = new(() =>
        {
            var floats = new float[moves.Length];
            TensorPrimitives.ConvertToSingle(moves, floats);
            return floats;
        });
    }

    /// <summary>[pose feature, vertex, axis], in metres.</summary>
    public Half[] Moves { get; }

    public int VertexCount => Moves.Length / (3 * Features);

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
                // System.Numerics multiplies rows by its matrices, so they are the transposes of SMPL's.
                var amount = change[entry % 3, entry / 3];
                if (amount != 0)
                    TensorPrimitives.MultiplyAdd(
                        _widened.Value.AsSpan((9 * (joint - 1) + entry) * sums.Length, sums.Length), amount, sums, sums);
            }
        }

        return offsets;
    }
}
