using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Blends joint transforms as dual quaternions (Kavan et al., 2007), which keeps a twisted limb's volume.</summary>
internal sealed class DualQuaternionSkinning
{
    private readonly Placement[] transforms;
    private readonly Quaternion[] real;
    private readonly Quaternion[] dual;

    /// <param name="transforms">For each joint, from the bind pose to the wanted one.</param>
    public DualQuaternionSkinning(Placement[] transforms)
    {
        this.transforms = transforms;
        real = Array.ConvertAll(transforms, transform => transform.Rotation);
        dual = Array.ConvertAll(transforms, transform => new Quaternion(transform.Position / 2, 0) * transform.Rotation);
    }

    /// <summary>
    /// Dual quaternions swing a blended point on an arc. Cloth that spans two limbs is pulled straight instead, or a skirt
    /// would become a bell between spread knees and an armpit would swell under a raised arm.
    /// </summary>
    public Vector3 Move(Vector3 point, in SkinWeights skin)
    {
        var onArc = Blend(skin).Apply(point);
        if (skin.Weights.X > 0.995f || Tautness(skin) is not (> 0 and var tautness))
            return onArc;
        var straight = Vector3.Zero;
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
            straight += transforms[skin.JointAt(slot)].Apply(point) * skin.Weights[slot];
        return Vector3.Lerp(onArc, straight, tautness);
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

    private static float Tautness(in SkinWeights skin)
    {
        var (left, right, arm, ribs) = (0f, 0f, 0f, 0f);
        for (var slot = 0; slot < SkinWeights.Slots; slot++)
        {
            var (joint, weight) = (skin.JointAt(slot), skin.Weights[slot]);
            left += joint is Joint.LeftHip or Joint.LeftKnee ? weight : 0;
            right += joint is Joint.RightHip or Joint.RightKnee ? weight : 0;
            arm += joint is Joint.LeftShoulder or Joint.RightShoulder ? weight : 0;
            ribs += joint is Joint.Spine2 or Joint.Spine3 ? weight : 0;
        }

        return MathF.Max(Ramp.Smooth(0, 0.08f, MathF.Min(left, right)), Ramp.Smooth(0, 0.12f, MathF.Min(arm, ribs)));
    }
}
