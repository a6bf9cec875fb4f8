using Reenact.Body;
using Reenact.Contracts;
using Reenact.Deformation;
using Reenact.Graphics;
using Reenact.Reconstruction;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>A synthetic human, one photo of them, and the avatar that we reconstruct from that photo alone.</summary>
internal sealed class SyntheticShoot
{
    private const int PhotoWidth = 720, PhotoHeight = 1000;

    private readonly Deformer _deformer;

    // From the avatar's metres to the synthetic human's: one photo cannot tell a tall person from a near one.
    private readonly float _scale;

    // The middle of each of the avatar's bones, where the photo puts it, in the axes of the synthetic human's own bone.
    private readonly Vector3[] _anchors;

    private SyntheticShoot(SyntheticHuman human, Pose pose, Camera camera, SceneLighting lighting, (AvatarFit, Avatar) result)
    {
        (Human, Pose, Camera, Lighting, (Fit, Avatar)) = (human, pose, camera, lighting, result);
        _deformer = new(Avatar);
        _scale = camera.Project(pose.Root).Z / camera.FocalPixels
            / (Avatar.PhotoCamera.Project(Avatar.PhotoPose.Root).Z / Avatar.PhotoCamera.FocalPixels);
        var truth = human.Rig.Skeleton.ForwardKinematics(pose);
        var midpoints = BoneMidpoints(Avatar.Rig.Skeleton.ForwardKinematics(Avatar.PhotoPose));
        _anchors =
        [
            .. midpoints.Zip(BoneMidpoints(truth), truth).Select(bone =>
            {
                var (ours, theirs, transform) = bone;
                var pixel = Avatar.PhotoCamera.Project(ours).AsVector2();
                return transform.Inverse().Apply(camera.Unproject(pixel, camera.Project(theirs).Z));
            }),
        ];
    }

    public SyntheticHuman Human { get; }

    public Pose Pose { get; }

    public Camera Camera { get; }

    public SceneLighting Lighting { get; }

    public AvatarFit Fit { get; }

    public Avatar Avatar { get; }

    /// <param name="heldOut">
    /// A held-out human stands in front of scenery; the others are cut-outs, which are quicker to parse.
    /// </param>
    public static SyntheticShoot Of(Wardrobe wardrobe, AvatarBuilder builder, int seed, bool heldOut, CancellationToken cancel)
    {
        for (var random = new Random(heldOut ? ~seed : seed); ;)
        {
            var human = Outfitter.Generate(wardrobe, new(2 * (random.Next() / 2) + (heldOut ? 1 : 0)), heldOut);
            var (pose, lighting) = (PhotoPoses.Any(human.Rig.Skeleton, random, plain: true), SceneLighting.Any(random));
            var (height, distance) = (human.Face[(int)Marker.LeftEye].Y + 0.12f, random.Between(3.2f, 5));
            var camera = Camera.LookingAt(
                new(0, random.Between(0.9f, 1.5f), distance), new(0, 0.53f * height, 0), 0.8f * PhotoHeight * distance / height,
                PhotoWidth, PhotoHeight);
            var exposure = Photographer.Render(human, pose, camera, lighting, heldOut ? 2 : 1);
            var picture = heldOut
                ? exposure.Over(Surroundings.Any(random, camera.FocalPixels / distance, (int)camera.Project(Vector3.Zero).Y))
                : exposure.Alone();
            try
            {
                return new(
                    human, pose, camera, lighting,
                    builder.Reconstruct(new Photo("human", picture, PhotoWidth, PhotoHeight), cancel));
            }
            catch (BadInputException)
            {
                // Nobody was found in it, so a producer would have been asked for another photo too.
            }
        }
    }

    /// <summary>
    /// Points of the avatar in the photo's pose, moved into the synthetic human's space along the photo's rays.
    /// </summary>
    public Vector3[] InPhoto(Vector3[] points)
    {
        var (own, truth) = (Avatar.PhotoCamera.Project(Avatar.PhotoPose.Root).Z, Camera.Project(Pose.Root).Z);
        return Array.ConvertAll(Avatar.PhotoCamera.Project(points), at =>
            Camera.Unproject(at.AsVector2(), truth + (at.Z - own) * _scale));
    }

    /// <summary>
    /// The avatar, deformed as in a video, with each bone then slid onto the synthetic human's. Otherwise a slightly short leg
    /// would shift every pixel, and a comparison of the pictures would measure only that.
    /// </summary>
    public PosedFrame Repose(Pose pose)
    {
        var own = pose with { Root = pose.Root / _scale + Vector3.UnitY };
        var vertices = _deformer.At(new(Avatar.Rig.Skeleton, [own]), 0, Vector3.Zero);
        var moves = BoneMidpoints(Avatar.Rig.Skeleton.ForwardKinematics(own))
            .Zip(Human.Rig.Skeleton.ForwardKinematics(pose), _anchors)
            .Select(bone => bone.Second.Apply(bone.Third) - bone.First * _scale).ToArray();
        return new(
            [
                .. vertices.Zip(Avatar.Rig.Weights, (vertex, skin) => Enumerable.Range(0, SkinWeights.Slots)
                    .Aggregate(vertex * _scale, (sum, slot) => sum + moves[skin.JointAt(slot)] * skin.Weights[slot])),
            ],
            Camera);
    }

    public Picture Truth(Pose pose, Camera camera, int oversampling) =>
        Photographer.Render(Human, pose, camera, Lighting, oversampling).Alone();

    private static Vector3[] BoneMidpoints(RigidTransform[] joints) =>
    [
        .. joints.Select((joint, index) =>
            Joint.Parents.LastIndexOf(index) is >= 0 and var child && Joint.Parents.Count(index) == 1
                ? (joint.Position + joints[child].Position) / 2
                : joint.Position),
    ];
}
