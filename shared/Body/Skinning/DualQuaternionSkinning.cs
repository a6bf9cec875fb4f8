namespace Reenact.Body;

/// <summary>Blends joint transforms as dual quaternions (Kavan et al., 2007), which keeps a twisted limb's volume.</summary>
internal sealed class DualQuaternionSkinning
{
    private readonly Quaternion[] real;
    private readonly Quaternion[] dual;

    /// <param name="transforms">For each joint, from the bind pose to the wanted one.</param>
    public DualQuaternionSkinning(Placement[] transforms)
    {
        real = Array.ConvertAll(transforms, transform => transform.Rotation);
        dual = Array.ConvertAll(transforms, transform => new Quaternion(transform.Position / 2, 0) * transform.Rotation);
    }

    public Placement Blend(in SkinWeights skin)
    {
        var pivot = real[skin.JointAt(0)];
        var (rotation, move) = (default(Quaternion), default(Quaternion));
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
        {
            var joint = skin.JointAt(slot);
            // q and -q are one rotation: blend the short way round.
            var weight = MathF.CopySign(skin.Weights[slot], Quaternion.Dot(pivot, real[joint]));
            rotation += real[joint] * weight;
            move += dual[joint] * weight;
        }

        var scale = 1 / rotation.Length();
        rotation *= scale;
        move = move * (2 * scale) * Quaternion.Conjugate(rotation);
        return new(rotation, new(move.X, move.Y, move.Z));
    }
}
