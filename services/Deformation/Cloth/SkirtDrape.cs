using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Lets a skirt's spare cloth fall. Skinned alone, it would stand out from a raised thigh like a lampshade.</summary>
internal sealed class SkirtDrape
{
    // Cosines of a thigh's angle from straight down, between which its cloth goes from standing off to lying on it.
    private const float Hanging = 0.92f, Raised = 0.45f;

    // The rest of the spare cloth goes into folds.
    private const float FallenShare = 0.5f;
    private const float SliceMetres = 0.04f, EaseMetres = 0.015f;

    private readonly Rig rig;
    private readonly LegClearance clearance;
    private readonly (int Vertex, Vector3 Snug, float Spare)[] cloth;

    public SkirtDrape(Rig rig, int[] triangles)
    {
        this.rig = rig;
        var joints = rig.Skeleton.Place(rig.BindPose);
        var (hip, ankle) = (joints[Joint.LeftHip].Position, joints[Joint.LeftAnkle].Position);
        Vector3 FromLegs(Vector3 point)
        {
            var bone = Vector3.Lerp(hip, ankle, (hip.Y - point.Y) / (hip.Y - ankle.Y));
            return new(point.X - Math.Clamp(point.X, -bone.X, bone.X), 0, point.Z - bone.Z);
        }

        // A skirt is the part of the mesh that is not joined to the body.
        var onBody = new MeshGraph(rig.Vertices.Length, triangles).Reach(0, _ => false);
        var low = Enumerable.Range(0, onBody.Length)
            .Where(vertex => rig.Vertices[vertex].Y < hip.Y)
            .ToLookup(vertex => onBody[vertex]);
        var legs = low[true].Where(vertex => rig.Weights[vertex].JointAt(0) < Joint.LeftShoulder)
            .Select(vertex => (Height: rig.Vertices[vertex].Y, Radius: FromLegs(rig.Vertices[vertex]).Length())).ToArray();
        clearance = new(rig, [.. low[false]], [.. low[true]]);
        cloth =
        [
            .. from vertex in low[false]
               let point = rig.Vertices[vertex]
               let radius = legs.Select(leg => Math.Abs(leg.Height - point.Y) < SliceMetres ? leg.Radius : 0).Max()
               let spare = FromLegs(point).Length() - radius - EaseMetres
               where spare > 0
               select (vertex, point - Vector3.Normalize(FromLegs(point)) * spare, spare),
        ];
    }

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Apply(Pose pose, Vector3[] posed)
    {
        var (world, skinning) = (rig.Skeleton.Place(pose), rig.SkinningFor(pose));
        float Lift(int hip) => Ramp.Smooth(Hanging, Raised, Vector3.Transform(Vector3.UnitY, world[hip].Rotation).Y);
        var (left, right) = (Lift(Joint.LeftHip), Lift(Joint.RightHip));
        foreach (var (vertex, snug, spare) in cloth)
        {
            var skin = rig.Weights[vertex];
            var onLeft = skin.WeightOf(Joint.LeftHip) + skin.WeightOf(Joint.LeftKnee);
            var onRight = skin.WeightOf(Joint.RightHip) + skin.WeightOf(Joint.RightKnee);
            var fallen = skinning.Move(snug, skin) - Vector3.UnitY * (spare * FallenShare);
            posed[vertex] = Vector3.Lerp(
                posed[vertex],
                fallen,
                (left * onLeft + right * onRight) / Math.Max(onLeft + onRight, 0.3f));
        }

        clearance.Apply(world, posed);
    }
}
