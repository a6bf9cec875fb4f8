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

    private readonly Rig _rig;
    private readonly Vector3[] _moment;
    private readonly SkirtDrape? _skirt;
    private readonly HairSway? _hair;
    private readonly JacketSway? _jacket;
    private readonly ArapRelaxation _relaxation;

    public Deformer(Avatar avatar)
    {
        _rig = avatar.Rig;
        var photographed = _rig.SkinningFor(avatar.PhotoPose);
        _moment =
        [
            .. avatar.Moment.Zip(_rig.Weights, (move, skin) =>
                Vector3.Transform(move, Quaternion.Conjugate(photographed.Blend(skin).Rotation))),
        ];
        var outfit = ClothPieces.Of(avatar);
        _skirt = outfit.Skirt.Length > 0 ? new(_rig, outfit) : null;
        _hair = outfit.Hair.Length > 0 ? new(avatar, outfit) : null;
        _jacket = outfit.Jacket.Length > 0 ? new(avatar, outfit) : null;
        var reach = _rig.Weights
            .Zip(avatar.Looseness, (skin, looseness) => float.Lerp(TightReachMetres, BaggyReachMetres, looseness) * Clothed(skin))
            .ToArray();
        foreach (var vertex in outfit.Skirt.Concat(outfit.Hair))
            reach[vertex] = HungReachMetres;
        _relaxation = new(_rig.Vertices, avatar.Surface.Triangles, reach);
    }

    /// <summary>The mesh at a moment of a performance.</summary>
    /// <param name="origin">Is taken from every position, so that they stay precise far from the start.</param>
    public Vector3[] At(MotionClip performance, double seconds, Vector3 origin) => At(performance, [(seconds, origin)])[0];

    /// <summary>The same for up to <see cref="PointBatch.Count"/> moments, which share the cost of relaxing.</summary>
    public Vector3[][] At(MotionClip performance, (double Seconds, Vector3 Origin)[] moments)
    {
        var poses = Array.ConvertAll(moments, moment => performance.At(moment.Seconds).Moved(-moment.Origin));
        var meshes = Array.ConvertAll(poses, _rig.Skin);
        // The photo shows how the clothes lie in its own pose.
        var shares = Array.ConvertAll(moments, at => performance.AwayShare((float)at.Seconds * MotionClip.FramesPerSecond));
        var skinned = meshes.Zip(shares, (mesh, share) => share < 1 ? (Vector3[])mesh.Clone() : []).ToArray();
        foreach (var (frame, (seconds, _)) in moments.Index())
        {
            _skirt?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Pelvis, seconds), meshes[frame]);
            _hair?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Neck, seconds), meshes[frame]);
            _jacket?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Spine2, seconds), meshes[frame]);
        }

        _relaxation.Relax(meshes);
        foreach (var (frame, vertices) in meshes.Index())
        {
            for (var vertex = 0; vertex < skinned[frame].Length; vertex++)
                vertices[vertex] = Vector3.Lerp(skinned[frame][vertex], vertices[vertex], shares[frame]);
            _skirt?.Clear(poses[frame], MathF.Sqrt(shares[frame]), vertices);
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
        performance.LeadInFrames > 0 ? Easing.SmoothStep(MomentSeconds, 0, seconds) : 0,
        performance.ReturnShare(seconds * MotionClip.FramesPerSecond));

    private void AddMoment(Pose pose, float share, Vector3[] vertices)
    {
        var skinning = _rig.SkinningFor(pose);
        for (var vertex = 0; vertex < vertices.Length; vertex++)
            vertices[vertex] += Vector3.Transform(_moment[vertex], skinning.Blend(_rig.Weights[vertex]).Rotation) * share;
    }

    /// <summary>Faces, hands and shoes stay exactly where skinning puts them.</summary>
    private static float Clothed(SkinWeights skin)
    {
        var bare = BareJoints.Sum(skin.WeightOf);
        return bare > 0.5f ? 0 : Easing.SmoothStep(0.6f, 0, bare);
    }
}
