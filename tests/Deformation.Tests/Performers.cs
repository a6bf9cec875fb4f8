using Reenact.Body;
using Reenact.Graphics;
using Reenact.Motion;
using Reenact.Motion.Tests;

namespace Reenact.Deformation.Tests;

/// <summary>Avatars made of the installed body, and shots of them doing what the shipped model generates.</summary>
internal static class Performers
{
    public const int Frames = 150;

    private static readonly MotionGenerator Generator = new();

    /// <param name="size">Scales the whole person.</param>
    /// <param name="girth">Scales the trunk and thighs across, as a broad body or a coat would.</param>
    public static Avatar Person(Pose? photoPose = null, float size = 1, float girth = 1)
    {
        var body = BodyModel.Installed.Rig([]);
        var vertices = body.Vertices.Zip(body.Weights, (vertex, skin) =>
        {
            var widening = float.Lerp(
                1, girth, ((int[])[Joint.Pelvis, Joint.LeftHip, Joint.RightHip, Joint.Spine1]).Sum(skin.WeightOf));
            return vertex * new Vector3(widening, 1, widening) * size;
        });
        var rig = new Rig(
            new(Array.ConvertAll(body.Skeleton.Rest, joint => joint * size)),
            body.BindPose with { Root = body.BindPose.Root * size },
            [.. vertices], body.Weights);
        var pose = photoPose ?? StartingPoses.Standing;
        pose = pose.Moved(-rig.Skin(pose).Min(vertex => vertex.Y) * Vector3.UnitY);
        var surface = new Surface(BodyModel.Installed.Triangles, [], new(1, 1));
        return new(rig, surface, [], pose, Camera.LookingAt(new(0, 1.5f, 4), new(0, 1, 0), 1000, 720, 1280), []);
    }

    public static MotionClip Clip(this Avatar avatar, string action, int seed = 0) =>
        Generator.Generate(action, avatar.PhotoPose, 5, seed, default);

    public static Shot Doing(this Avatar avatar, string action, int width = 720, int height = 1280, int seed = 0) =>
        Shot.Plan(avatar, avatar.Clip(action, seed), Frames, 30, width, height);

    public static IEnumerable<Pose> ActionFrames(this MotionClip clip) => clip.Frames.Skip(clip.LeadInFrames);
}
