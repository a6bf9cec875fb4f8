using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>
/// Secondary motion: how something that hangs from a joint lags behind it. The joint's motion over the last second is convolved
/// with a damped pendulum's impulse response, so that no frame depends on another's result.
/// </summary>
/// <param name="Lean">Sideways metres for each metre of fall, in world space.</param>
/// <param name="Twist">Radians about the vertical.</param>
/// <param name="Flare">Outward metres for each metre of fall.</param>
internal readonly record struct DampedPendulum(Vector3 Lean, float Twist, float Flare)
{
    private const float Gravity = 9.81f;

    // A pendulum about 20 cm long, whose impulse response has died away within ResponseFrames.
    private const float RadiansPerSecond = 7, DampingRatio = 0.45f;
    private const int ResponseFrames = 36;

    // The lean for each metre a second through the air.
    private const float Drag = 0.035f;

    // The flare of a body in free fall, and of one that turns at a radian a second.
    private const float FallingFlare = 0.16f, TurningFlare = 0.012f;
    private const float MostLean = 0.35f, MostTwist = 0.4f, MostFlare = 0.3f;

    private static readonly float[] Response = ImpulseResponse();

    public static DampedPendulum Of(MotionClip performance, int joint, double seconds)
    {
        const float Rate = MotionClip.FramesPerSecond;
        var frames = performance.Frames;
        var position = Math.Clamp(seconds * Rate, 0, frames.Length - 1);
        var (latest, fraction) = ((int)position + 1, (float)(position - (int)position));
        RigidTransform At(int frame) =>
            ForwardKinematics(performance.Skeleton, frames[Math.Clamp(frame, 0, frames.Length - 1)], joint);

        // X, Y and Z are the joint's path, and W is its heading.
        var (later, velocity, acceleration, laterStep) = (At(latest), Vector4.Zero, Vector4.Zero, Vector4.Zero);
        for (var age = 0; age < ResponseFrames; age++)
        {
            var earlier = At(latest - age - 1);
            var turn = (later.Rotation * Quaternion.Conjugate(earlier.Rotation)).Heading();
            var step = new Vector4(later.Position - earlier.Position, turn) * Rate;
            var weight = float.Lerp(Response[Math.Max(age - 1, 0)], Response[age], fraction);
            velocity += step * weight;
            // A clip that starts in motion has no acceleration before its first frame.
            if (latest - age > 0)
                acceleration += (laterStep - step) * (Rate * weight);
            (later, laterStep) = (earlier, step);
        }

        var lean = -(acceleration / Gravity + velocity * Drag).AsVector3() with { Y = 0 };
        var flare = FallingFlare * MathF.Max(-acceleration.Y / Gravity, 0) + TurningFlare * velocity.W * velocity.W;
        return new(
            lean / MathF.Sqrt(1 + lean.LengthSquared() / (MostLean * MostLean)),
            Math.Clamp(-acceleration.W / (RadiansPerSecond * RadiansPerSecond), -MostTwist, MostTwist),
            MathF.Min(flare, MostFlare));
    }

    private static RigidTransform ForwardKinematics(Skeleton skeleton, Pose pose, int joint) => joint == Joint.Pelvis
        ? new(pose.Rotations[joint], pose.Root)
        : ForwardKinematics(skeleton, pose, Joint.Parents[joint])
            * new RigidTransform(pose.Rotations[joint], skeleton.Rest[joint] - skeleton.Rest[Joint.Parents[joint]]);

    /// <summary>Indexed by frames since the impulse, and normalised to add up to 1.</summary>
    private static float[] ImpulseResponse()
    {
        var response = Enumerable.Range(0, ResponseFrames)
            .Select(age => RadiansPerSecond * age / MotionClip.FramesPerSecond)
            .Select(phase => MathF.Exp(-DampingRatio * phase) * MathF.Sin(MathF.Sqrt(1 - DampingRatio * DampingRatio) * phase))
            .ToArray();
        var total = response.Sum();
        return Array.ConvertAll(response, value => value / total);
    }
}
