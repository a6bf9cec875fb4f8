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
    private readonly Relaxation relaxation;

    public Deformer(Avatar avatar)
    {
        rig = avatar.Rig;
        var photographed = rig.SkinningFor(avatar.PhotoPose);
        moment =
        [
            .. avatar.Moment.Zip(rig.Weights, (move, skin) =>
                Vector3.Transform(move, Quaternion.Conjugate(photographed.Blend(skin).Rotation))
            ),
        ];
        var outfit = Outfit.Of(avatar);
        skirt = outfit.Skirt.Length > 0 ? new(rig, outfit) : null;
        hair = outfit.Hair.Length > 0 ? new(avatar, outfit) : null;
        var reach = rig.Weights
            .Zip(avatar.Looseness, (skin, looseness) => float.Lerp(TightReachMetres, BaggyReachMetres, looseness) * Clothed(skin))
            .ToArray();
        foreach (var vertex in outfit.Skirt.Concat(outfit.Hair))
            reach[vertex] = HungReachMetres;
        relaxation = new(rig.Vertices, avatar.Surface.Triangles, reach);
    }

    /// <summary>The mesh at a moment of a performance.</summary>
    /// <param name="origin">Is taken from every position, so that they stay precise far from the start.</param>
    public Vector3[] At(MotionClip performance, double seconds, Vector3 origin)
    {
        var pose = performance.At(seconds).Moved(-origin);
        var skinned = rig.Skin(pose);
        var hung = (Vector3[])skinned.Clone();
        skirt?.Hang(pose, Swing.Of(performance, Joint.Pelvis, seconds), hung);
        hair?.Hang(pose, Swing.Of(performance, Joint.Neck, seconds), hung);
        var vertices = relaxation.Relax(hung);

        // The photo shows how the clothes lie in its own pose.
        var share = performance.LeadInFrames == 0
            ? 1
            : Ramp.Smooth(0, performance.LeadInFrames, (float)seconds * MotionClip.FramesPerSecond);
        for (var vertex = 0; vertex < vertices.Length; vertex++)
            vertices[vertex] = Vector3.Lerp(skinned[vertex], vertices[vertex], share);
        skirt?.Clear(pose, MathF.Sqrt(share), vertices);
        if (performance.LeadInFrames > 0 && seconds < MomentSeconds)
            AddMoment(pose, Ramp.Smooth(MomentSeconds, 0, (float)seconds), vertices);
        // A long hem comes to rest on the floor when its wearer crouches.
        foreach (ref var vertex in vertices.AsSpan())
            vertex.Y = Math.Max(vertex.Y, 0);
        return vertices;
    }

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
