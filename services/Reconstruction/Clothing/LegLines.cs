using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>The fitted legs in the picture. Levels are 0 at the hips, 1 at the knees and 2 at the ankles.</summary>
internal sealed class LegLines
{
    private readonly Vector2[] _middle;

    public LegLines(BodyState body, Camera camera)
    {
        // A thigh raised past this cosine no longer hangs.
        const float MinHangingCosine = 0.5f;

        // Hips that are turned further than this cosine hide the opening of a coat.
        const float MinFrontalCosine = 0.55f;
        var world = body.Rig.Skeleton.ForwardKinematics(body.Pose);
        Joints = Array.ConvertAll(world, joint => camera.Project(joint.Position).AsVector2());
        _middle = [Between(0), Between(1), Between(2)];
        Frontal = Vector3.Transform(Vector3.UnitZ, world[Joint.Pelvis].Rotation).Z > MinFrontalCosine;
        var spine = Vector3.Normalize(world[Joint.Neck].Position - world[Joint.Pelvis].Position);
        HangingThighs = Leg.Both.Select(leg => Vector3.Normalize(world[leg.Hip].Position - world[leg.Knee].Position))
            .Count(thigh => MathF.Max(Vector3.Dot(thigh, body.Up), Vector3.Dot(thigh, spine)) >= MinHangingCosine);
        // A skirt hides the knees, whose fitted height is then a guess. In someone who stands they are half way down.
        if (HangingThighs == 2)
            _middle[1].Y = (_middle[0].Y + _middle[2].Y) / 2;
    }

    public Vector2[] Joints { get; }

    public bool Frontal { get; }

    public int HangingThighs { get; }

    /// <param name="side">0 for the left leg and 1 for the right.</param>
    public Vector2 At(int side, float level) => level < 1
        ? Vector2.Lerp(Joints[Joint.LeftHip + side], Joints[Joint.LeftKnee + side], level)
        : Vector2.Lerp(Joints[Joint.LeftKnee + side], Joints[Joint.LeftAnkle + side], level - 1);

    public Vector2 Between(float level) => (At(0, level) + At(1, level)) / 2;

    /// <summary>A pixel's level along the legs' midline, so that a hem has one level however far it swings out.</summary>
    public float LevelOf(Vector2 pixel)
    {
        float Along(int bone) => Vector2.Dot(pixel - _middle[bone], _middle[bone + 1] - _middle[bone])
            / (Vector2.DistanceSquared(_middle[bone], _middle[bone + 1]) + 1);
        return Along(0) < 1 || Along(1) < 0 ? MathF.Min(Along(0), 1) : 1 + Along(1);
    }
}
