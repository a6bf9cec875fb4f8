using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Poses an avatar's mesh: skins it, and lets its clothes settle. Keeps nothing between frames. Thread-safe.</summary>
internal sealed class Deformer
{
    // How far ARAP relaxation spreads a strain. Skirts and hair are draped before it, and need the least.
    private const float TightReachMetres = 0.04f, BaggyReachMetres = 0.08f, DrapedReachMetres = 0.025f;

    private static readonly int[] BareJoints =
    [
        Joint.Head,
        .. Arm.Both.SelectMany(arm => new[] { arm.Wrist, arm.Fingers }),
        .. Leg.Both.SelectMany(leg => new[] { leg.Ankle, leg.Toes }),
    ];

    // The residual offsets fade out within this time.
    private const float ResidualFadeSeconds = 0.6f;

    private readonly Rig _rig;
    private readonly Vector3[] _residualOffsets;
    private readonly SkirtDrape? _skirt;
    private readonly HairSway? _hair;
    private readonly JacketSway? _jacket;
    private readonly ArapRelaxation _relaxation;

    public Deformer(Avatar avatar)
    {
        _rig = avatar.Rig;
        var photographed = _rig.SkinningFor(avatar.PhotoPose);
        _residualOffsets =
        [
            .. avatar.ResidualOffsets.Zip(_rig.Weights, (offset, skin) =>
                Vector3.Transform(offset, Quaternion.Conjugate(photographed.Blend(skin).Rotation))),
        ];
        var cloth = ClothPieces.Of(avatar);
        _skirt = cloth.Skirt.Length > 0 ? new(_rig, cloth) : null;
        _hair = cloth.Hair.Length > 0 ? new(avatar, cloth) : null;
        _jacket = cloth.Jacket.Length > 0 ? new(avatar, cloth) : null;
        var reach = _rig.Weights
            .Zip(avatar.Looseness, (skin, looseness) => float.Lerp(TightReachMetres, BaggyReachMetres, looseness) * Clothed(skin))
            .ToArray();
        foreach (var vertex in cloth.Skirt.Concat(cloth.Hair))
            reach[vertex] = DrapedReachMetres;
        _relaxation = new(_rig.Vertices, avatar.Surface.Triangles, reach);
    }

    /// <summary>The mesh at a time in a performance.</summary>
    /// <param name="origin">Is subtracted from every position, so that they stay precise far from the start.</param>
    public Vector3[] At(MotionClip performance, double seconds, Vector3 origin) => At(performance, [(seconds, origin)])[0];

    /// <summary>The same for up to <see cref="PointBatch.Count"/> times, which share the cost of relaxing.</summary>
    public Vector3[][] At(MotionClip performance, (double Seconds, Vector3 Origin)[] samples)
    {
        var poses = Array.ConvertAll(samples, sample => performance.At(sample.Seconds).Moved(-sample.Origin));
        var meshes = Array.ConvertAll(poses, _rig.Skin);
        // Cloth simulation fades out towards the photo's pose, where the photo already shows how the clothes lie.
        var awayWeights = Array.ConvertAll(samples, at =>
            performance.AwayWeight((float)at.Seconds * MotionClip.FramesPerSecond));
        var skinned = meshes.Zip(awayWeights, (mesh, weight) => weight < 1 ? (Vector3[])mesh.Clone() : []).ToArray();
        foreach (var (frame, (seconds, _)) in samples.Index())
        {
            _skirt?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Pelvis, seconds), meshes[frame]);
            _hair?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Neck, seconds), meshes[frame]);
            _jacket?.Hang(poses[frame], DampedPendulum.Of(performance, Joint.Spine2, seconds), meshes[frame]);
        }

        _relaxation.Relax(meshes);
        foreach (var (frame, vertices) in meshes.Index())
        {
            for (var vertex = 0; vertex < skinned[frame].Length; vertex++)
                vertices[vertex] = Vector3.Lerp(skinned[frame][vertex], vertices[vertex], awayWeights[frame]);
            _skirt?.Depenetrate(poses[frame], MathF.Sqrt(awayWeights[frame]), vertices);
            if (ResidualWeight(performance, (float)samples[frame].Seconds) is > 0 and var weight)
                AddResidualOffsets(poses[frame], weight, vertices);
            // A long hem comes to rest on the floor when its wearer crouches.
            foreach (ref var vertex in vertices.AsSpan())
                vertex.Y = vertex.Y < 0 ? 0 : vertex.Y;
        }

        return meshes;
    }

    /// <summary>The weight of the residual offsets, as in <see cref="PosedFrame.ResidualWeight"/>.</summary>
    public static float ResidualWeight(MotionClip performance, float seconds) => Math.Max(
        performance.LeadInFrames > 0 ? Easing.SmoothStep(ResidualFadeSeconds, 0, seconds) : 0,
        performance.ReturnWeight(seconds * MotionClip.FramesPerSecond));

    private void AddResidualOffsets(Pose pose, float weight, Vector3[] vertices)
    {
        var skinning = _rig.SkinningFor(pose);
        for (var vertex = 0; vertex < vertices.Length; vertex++)
        {
            var rotation = skinning.Blend(_rig.Weights[vertex]).Rotation;
            vertices[vertex] += Vector3.Transform(_residualOffsets[vertex], rotation) * weight;
        }
    }

    /// <summary>Faces, hands and shoes stay exactly where skinning puts them.</summary>
    private static float Clothed(SkinWeights skin)
    {
        var bare = BareJoints.Sum(skin.WeightOf);
        return bare > 0.5f ? 0 : Easing.SmoothStep(0.6f, 0, bare);
    }
}
