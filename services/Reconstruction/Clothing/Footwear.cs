using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Reconstruction;

/// <summary>
/// Shapes the body model's bare feet into shoes, and gives heels to someone who stands on the toes of both feet.
/// </summary>
internal static class Footwear
{
    // The sine of the fitted feet's pitch, from which they are in heels. On 129 pairs (model-labelled), this threshold finds
    // two in three heels, and is wrong on one flat pair in twenty.
    private const float MinPitch = 0.11f;

    // The fit expects flat feet, and so understates the pitch by this factor.
    private const float PitchGain = 3;

    // The steepest heel, of 30 degrees.
    private const float MaxPitchRadians = 0.52f;

    /// <summary>The residual offsets absorb the change, so the avatar as photographed stays the same.</summary>
    public static Avatar On(Avatar avatar)
    {
        var (rig, pitch) = (avatar.Rig, HeelPitch(avatar));
        var (joints, rest) = (rig.Skeleton.ForwardKinematics(rig.BindPose), (Vector3[])rig.Skeleton.Rest.Clone());
        var (vertices, rotations) = ((Vector3[])rig.Vertices.Clone(), (Quaternion[])avatar.PhotoPose.Rotations.Clone());
        var lift = MathF.Sin(pitch) * (rest[Joint.LeftFoot] - rest[Joint.LeftAnkle]).Z;
        foreach (var leg in Leg.Both)
        {
            var (ankle, ball) = (joints[leg.Ankle], rest[leg.Toes] - rest[leg.Ankle]);
            foreach (var (vertex, skin) in rig.Weights.Index())
            {
                if (skin.WeightOf(leg.Ankle) + skin.WeightOf(leg.Toes) is > 0 and var weight)
                {
                    var shaped = ShapeAsShoe(ankle.Inverse().Apply(vertices[vertex]), ball, ankle.Position.Y, pitch);
                    vertices[vertex] = Vector3.Lerp(vertices[vertex], ankle.Apply(shaped), weight);
                }
            }

            rest[leg.Toes] = rest[leg.Ankle] + new Vector3(ball.X, ball.Y - lift, ball.Z * MathF.Cos(pitch));
            rotations[leg.Ankle] *= Quaternion.CreateFromAxisAngle(Vector3.UnitX, -pitch / 2);
        }

        var up = Vector3.UnitY * lift;
        rig = rig with
        {
            Skeleton = new(Array.ConvertAll(rest, joint => joint + up)),
            BindPose = rig.BindPose.Moved(up),
            Vertices = Array.ConvertAll(vertices, point => point + up),
        };
        var pose = avatar.PhotoPose with { Rotations = rotations };
        return avatar with
        {
            Rig = rig,
            PhotoPose = pose,
            ResidualOffsets = [.. avatar.AsPhotographed().Zip(rig.Skin(pose), Vector3.Subtract)],
        };
    }

    /// <returns>In radians; 0 for flat shoes.</returns>
    private static float HeelPitch(Avatar avatar)
    {
        // Metres. Someone whose toes are less level, or whose knees are lower, is jumping, stepping or sitting.
        const float Level = 0.05f, Upright = 0.3f;
        var joints = avatar.Rig.Skeleton.ForwardKinematics(avatar.PhotoPose);
        var pitches = Leg.Both.Select(leg => -Vector3.Transform(Vector3.UnitZ, joints[leg.Ankle].Rotation).Y).ToArray();
        var stands = avatar.SeenFrom == 0
            && MathF.Abs(joints[Joint.LeftFoot].Position.Y - joints[Joint.RightFoot].Position.Y) < Level
            && Leg.Both.All(leg => joints[leg.Hip].Position.Y - joints[leg.Knee].Position.Y > Upright);
        return stands && pitches.Min() > MinPitch ? MathF.Min(PitchGain * pitches.Min(), MaxPitchRadians) : 0;
    }

    /// <param name="point">From the ankle, in its axes, as is <paramref name="ball"/>.</param>
    /// <param name="height">Of the ankle.</param>
    private static Vector3 ShapeAsShoe(Vector3 point, Vector3 ball, float height, float pitch)
    {
        // Positions along the foot, from 0 at the ankle to 1 at the ball.
        const float Instep = -0.05f; // The slope down to the ball begins.
        const float Heel = 0.12f; // The front of the heel.
        const float Ball = 0.95f; // The slope ends, and the toe begins to narrow.
        const float Tip = 1.6f; // The toe is narrowest.

        // Below this height from the ankle, in metres, the foot is fully slimmed.
        const float Vamp = -0.03f;

        // Metres above the floor, between which the sole becomes the heel.
        const float Welt = 0.02f, Tread = 0.006f;

        // The slimming begins this many metres above the ankle for each radian of pitch.
        const float CollarPerRadian = 0.1f;

        // The heel tapers by this share towards a post, which stands at this Z from the ankle, in metres.
        const float HeelTaper = 0.55f, PostZ = -0.025f;

        // Shares of the width that are taken off along the foot and at the toe, in flat shoes and in the steepest.
        const float FlatSlimming = 0.06f, FlatToeSlimming = 0.12f, SteepSlimming = 0.2f, SteepToeSlimming = 0.3f;
        var slimming =
            Vector2.Lerp(new(FlatSlimming, FlatToeSlimming), new(SteepSlimming, SteepToeSlimming), pitch / MaxPitchRadians);
        var (along, low) = (point.Z / ball.Z, Easing.SmoothStep(CollarPerRadian * pitch, Vamp, point.Y));
        var middle = ball.X * Math.Clamp(along, 0, 1);
        point.X = float.Lerp(point.X, middle, low * (slimming.X + slimming.Y * Easing.SmoothStep(Ball, Tip, along)));
        if (pitch == 0)
            return point;
        // The instep slopes down to the ball, the toes lie flat, and the sole's back is drawn down into the heel.
        var heel = Easing.SmoothStep(Welt, Tread, point.Y + height) * Easing.SmoothStep(Heel, 0, along);
        var sloped = new Vector3(point.X, point.Y, point.Z - ball.Z * (1 - MathF.Cos(pitch)) * Math.Clamp(along, 0, 1));
        sloped = Vector3.Lerp(sloped, new(0, sloped.Y, PostZ), HeelTaper * heel);
        return sloped with
        {
            Y = sloped.Y - ball.Z * MathF.Sin(pitch) * MathF.Max(Easing.SmoothStep(Instep, Ball, along), heel),
        };
    }
}
