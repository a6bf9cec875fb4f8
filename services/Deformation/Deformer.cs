using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Poses an avatar's mesh: skins it, and lets its clothes settle. Keeps nothing between frames. Thread-safe.</summary>
internal sealed class Deformer
{
    // How far relaxation spreads a strain: in tight clothes, in the baggiest, and in what has been hung already.
    private const float TightReachMetres = 0.04f, BaggyReachMetres = 0.08f, HungReachMetres = 0.025f;

    private static readonly int[] BareJoints =
    [
        Joint.Head,
        .. Arm.Both.SelectMany(arm => new[] { arm.Wrist, arm.Fingers }),
        .. Leg.Both.SelectMany(leg => new[] { leg.Ankle, leg.Toes }),
    ];

    // A clip lets go of how the cloth hung in the photo within this long.
    private const float MomentSeconds = 0.6f;

    private readonly Rig rig;
    private readonly Vector3[] moment;
    private readonly SkirtDrape? skirt;
    private readonly HairSway? hair;
    private readonly JacketSway? jacket;
    private readonly Relaxation relaxation;

    public Deformer(Avatar avatar)
    {
        rig = avatar.Rig;
        var photographed = rig.SkinningFor(avatar.PhotoPose);
        moment =
        [
            .. avatar.Moment.Zip(rig.Weights, (move, skin) =>
                Vector3.Transform(move, Quaternion.Conjugate(photographed.Blend(skin).Rotation))),
        ];
        var outfit = Outfit.Of(avatar);
        skirt = outfit.Skirt.Length > 0 ? new(rig, outfit) : null;
        hair = outfit.Hair.Length > 0 ? new(avatar, outfit) : null;
        jacket = outfit.Jacket.Length > 0 ? new(avatar, outfit) : null;
        var reach = rig.Weights
            .Zip(avatar.Looseness, (skin, looseness) => float.Lerp(TightReachMetres, BaggyReachMetres, looseness) * Clothed(skin))
            .ToArray();
        foreach (var vertex in outfit.Skirt.Concat(outfit.Hair))
            reach[vertex] = HungReachMetres;
        relaxation = new(rig.Vertices, avatar.Surface.Triangles, reach);
    }

    /// <summary>The mesh at a moment of a performance.</summary>
    /// <param name="origin">Is taken from every position, so that they stay precise far from the start.</param>
    public Vector3[] At(MotionClip performance, double seconds, Vector3 origin) => At(performance, [(seconds, origin)])[0];

    /// <summary>The same for up to <see cref="Lanes.Count"/> moments, which share the cost of relaxing.</summary>
    public Vector3[][] At(MotionClip performance, (double Seconds, Vector3 Origin)[] moments)
    {
        var poses = Array.ConvertAll(moments, moment => performance.At(moment.Seconds).Moved(-moment.Origin));
        var meshes = Array.ConvertAll(poses, rig.Skin);
        // The photo shows how the clothes lie in its own pose.
        var shares = Array.ConvertAll(moments, at => performance.AwayShare((float)at.Seconds * MotionClip.FramesPerSecond));
        var skinned = meshes.Zip(shares, (mesh, share) => share < 1 ? (Vector3[])mesh.Clone() : []).ToArray();
        foreach (var (frame, (seconds, _)) in moments.Index())
        {
            skirt?.Hang(poses[frame], Swing.Of(performance, Joint.Pelvis, seconds), meshes[frame]);
            hair?.Hang(poses[frame], Swing.Of(performance, Joint.Neck, seconds), meshes[frame]);
            jacket?.Hang(poses[frame], Swing.Of(performance, Joint.Spine2, seconds), meshes[frame]);
        }

        relaxation.Relax(meshes);
        foreach (var (frame, vertices) in meshes.Index())
        {
            for (var vertex = 0; vertex < skinned[frame].Length; vertex++)
                vertices[vertex] = Vector3.Lerp(skinned[frame][vertex], vertices[vertex], shares[frame]);
            skirt?.Clear(poses[frame], MathF.Sqrt(shares[frame]), vertices);
            if (MomentShare(performance, (float)moments[frame].Seconds) is > 0 and var share)
                AddMoment(poses[frame], share, vertices);
            // A long hem comes to rest on the floor when its wearer crouches.
            foreach (ref var vertex in vertices.AsSpan())
                vertex.Y = vertex.Y < 0 ? 0 : vertex.Y;
        }

        return meshes;
    }

    /// <summary>As in <see cref="PosedFrame.Moment"/>.</summary>
    public static float MomentShare(MotionClip performance, float seconds) => Math.Max(
        performance.LeadInFrames > 0 ? Ramp.Smooth(MomentSeconds, 0, seconds) : 0,
        performance.ReturnShare(seconds * MotionClip.FramesPerSecond));

    private void AddMoment(Pose pose, float share, Vector3[] vertices)
    {
        var skinning = rig.SkinningFor(pose);
        for (var vertex = 0; vertex < vertices.Length; vertex++)
            vertices[vertex] += Vector3.Transform(moment[vertex], skinning.Blend(rig.Weights[vertex]).Rotation) * share;
    }

    /// <summary>Faces, hands and shoes stay exactly where skinning puts them.</summary>
    private static float Clothed(SkinWeights skin)
    {
        var bare = BareJoints.Sum(skin.WeightOf);
        return bare > 0.5f ? 0 : Ramp.Smooth(0.6f, 0, bare);
    }
}
