using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>An avatar's thighs, shins and feet as capsules, measured on its own mesh.</summary>
internal sealed class LegColliders
{
    private readonly (int Joint, Capsule Shape)[] _bones;

    public LegColliders(Rig rig, ClothPieces cloth)
    {
        var bound = rig.Skeleton.ForwardKinematics(rig.BindPose);
        var owned = cloth.TrunkAndLegs.ToLookup(vertex => rig.Weights[vertex].JointAt(0), vertex => rig.Vertices[vertex]);
        (int, Capsule) Bone(int joint, int end) => (
            joint,
            Capsule.Around([.. owned[joint]], bound[joint].Position, bound[end].Position).Transformed(bound[joint].Inverse()));
        (int, Capsule) Foot(Leg leg)
        {
            Vector3[] shoe = [.. owned[leg.Ankle].Concat(owned[leg.Toes]).DefaultIfEmpty(bound[leg.Ankle].Position)];
            var (heel, toe) = (bound[leg.Ankle].Position, shoe.MaxBy(point => point.Z));
            var capsule = Capsule.Around(shoe, heel, Vector3.Lerp(heel, toe, 0.85f));
            return (leg.Ankle, capsule.Transformed(bound[leg.Ankle].Inverse()));
        }

        _bones = [.. Leg.Both.SelectMany(leg => new[] { Bone(leg.Hip, leg.Knee), Bone(leg.Knee, leg.Ankle), Foot(leg) })];
    }

    /// <param name="margin">Metres added to every radius.</param>
    public Capsule[] In(RigidTransform[] world, float margin) =>
        Array.ConvertAll(_bones, bone => bone.Shape.Transformed(world[bone.Joint]).Grown(margin));
}
