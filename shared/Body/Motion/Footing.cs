using Reenact.Graphics;

namespace Reenact.Body;

/// <summary>Where a skeleton's feet are against the floor, judged without a mesh.</summary>
internal static class Footing
{
    private const float HeelBehindAnkleMetres = 0.05f;

    // Captured feet stand up to a few centimetres off the floor. A body is standing below StandingMetres, and in the air
    // above FlyingMetres.
    private const float StandingMetres = 0.02f, FlyingMetres = 0.06f;

    // About how far the skin is from a joint, for a person who kneels, sits or lies on the floor.
    private const float FleshMetres = 0.05f;

    /// <summary>The points under the heel and under the ball of a foot whose ankle is at <paramref name="ankle"/>.</summary>
    public static (Vector3 Heel, Vector3 Ball) Sole(this Skeleton skeleton, Leg leg, RigidTransform ankle)
    {
        var rest = skeleton.Rest[leg.Ankle];
        return (ankle.Apply(new(0, -rest.Y, -HeelBehindAnkleMetres)), ankle.Apply(skeleton.Rest[leg.Toes] with { Y = 0 } - rest));
    }

    public static float SoleHeight(this Skeleton skeleton, Leg leg, RigidTransform ankle)
    {
        var (heel, ball) = skeleton.Sole(leg, ankle);
        return Math.Min(heel.Y, ball.Y);
    }

    /// <summary>The height of the lower sole.</summary>
    public static float Clearance(this Skeleton skeleton, Pose pose)
    {
        var world = skeleton.ForwardKinematics(pose);
        return Leg.Both.Min(leg => skeleton.SoleHeight(leg, world[leg.Ankle]));
    }

    /// <summary>The height of whatever is lowest: a sole, a knee, the seat, a hand.</summary>
    public static float Lowest(this Skeleton skeleton, Pose pose) => Math.Min(
        skeleton.Clearance(pose),
        skeleton.ForwardKinematics(pose).Where((_, joint) => joint is not (Joint.LeftFoot or Joint.RightFoot))
            .Min(joint => joint.Position.Y) - FleshMetres);

    /// <summary>The point on the floor midway between the ankles.</summary>
    public static Vector3 BetweenFeet(this Skeleton skeleton, Pose pose)
    {
        var world = skeleton.ForwardKinematics(pose);
        return Leg.Both.Select(leg => world[leg.Ankle].Position).Mean() with { Y = 0 };
    }

    /// <summary>
    /// Foot slip: how far the stiller of heel and ball moves along the floor between two transforms of an ankle.
    /// </summary>
    public static Vector3 Slip(this Skeleton skeleton, Leg leg, RigidTransform before, RigidTransform after)
    {
        var (from, to) = (skeleton.Sole(leg, before), skeleton.Sole(leg, after));
        var (heel, ball) = ((to.Heel - from.Heel) with { Y = 0 }, (to.Ball - from.Ball) with { Y = 0 });
        return heel.LengthSquared() < ball.LengthSquared() ? heel : ball;
    }

    /// <summary>Lifts a sunken pose and lowers a hovering one.</summary>
    /// <param name="mayFly">Whether a pose that is well clear of the floor keeps its height.</param>
    public static Pose Grounded(this Skeleton skeleton, Pose pose, bool mayFly = true)
    {
        var clearance = skeleton.Clearance(pose);
        var kept = mayFly ? Easing.SmoothStep(StandingMetres, FlyingMetres, clearance) : 0;
        return pose.Moved(Vector3.UnitY * clearance * (kept - 1));
    }

    /// <summary>
    /// Grounds a generated pose. The model learned from grounded exemplars, so a leap's height is trusted however small.
    /// </summary>
    public static Pose OnTheFloor(this Skeleton skeleton, Pose pose, bool leaps) =>
        leaps && skeleton.Clearance(pose) > 0 ? pose : skeleton.Grounded(pose, mayFly: false);
}
