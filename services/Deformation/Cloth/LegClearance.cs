using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Keeps a skirt outside the thighs and shins, so that a bent knee lifts the cloth instead of piercing it.</summary>
internal sealed class LegClearance
{
    // Enough that a flat triangle between two clear vertices also clears the round knee.
    private const float EaseMetres = 0.015f;
    private const float KneeMetres = 0.04f;

    private readonly int[] skirt;
    private readonly (int From, int To, float[] Clearances)[] bones;

    public LegClearance(Rig rig, int[] skirt, int[] legs)
    {
        this.skirt = skirt;
        var joints = rig.Skeleton.Place(rig.BindPose);
        var knee = joints[Joint.LeftKnee].Position;
        var radius = legs.Select(vertex => rig.Vertices[vertex])
            .Max(point =>
                point.X > 0 && Math.Abs(point.Y - knee.Y) < KneeMetres ? Vector3.Distance(point with { Y = knee.Y }, knee) : 0);
        bones =
        [
            .. from leg in Leg.Both
               from bone in new[] { (From: leg.Hip, To: leg.Knee), (From: leg.Knee, To: leg.Ankle) }
               // Cloth that is snug when standing may stay so.
            select (
                bone.From,
                bone.To,
                Array.ConvertAll(skirt, vertex =>
                    Math.Min(
                        radius + EaseMetres,
                        FromBone(rig.Vertices[vertex], joints[bone.From].Position, joints[bone.To].Position).Length()))),
        ];
    }

    public void Apply(Placement[] world, Vector3[] posed)
    {
        foreach (var (from, to, clearances) in bones)
        {
            for (var index = 0; index < skirt.Length; index++)
            {
                var offset = FromBone(posed[skirt[index]], world[from].Position, world[to].Position);
                if (offset.Length() is > 0 and var distance && distance < clearances[index])
                    posed[skirt[index]] += offset * (clearances[index] / distance - 1);
            }
        }
    }

    private static Vector3 FromBone(Vector3 point, Vector3 from, Vector3 to) =>
        point
        - Vector3.Lerp(from, to, Math.Clamp(Vector3.Dot(point - from, to - from) / Vector3.DistanceSquared(from, to), 0, 1));
}
