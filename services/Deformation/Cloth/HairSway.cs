using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

/// <summary>Lets long hair hang and swing away from the back or the chest that it lies on, but never into them.</summary>
internal sealed class HairSway
{
    // Sideways metres for each metre of fall. Any more would take it through a shoulder.
    private const float MostSideways = 0.22f, MostOutwards = 0.45f;

    // Hair that rubs on the back goes only part of the way that a pendulum would.
    private const float Freedom = 0.6f;

    private readonly Skeleton _skeleton;
    private readonly (int Vertex, float Fall, float Front)[] _hair;

    public HairSway(Avatar avatar, ClothPieces cloth)
    {
        // Metres in front of the neck, between which hair goes from lying on the back to lying on the chest.
        const float Back = 0.02f, Chest = 0.07f;
        var points = avatar.Rig.Vertices;
        var neck = avatar.Rig.Skeleton.ForwardKinematics(avatar.Rig.BindPose)[Joint.Neck].Position;
        var top = cloth.Hair.Max(vertex => points[vertex].Y);
        _skeleton = avatar.Rig.Skeleton;
        _hair = Array.ConvertAll(cloth.Hair, vertex => (
            vertex,
            (top - points[vertex].Y) * avatar.Looseness[vertex],
            Easing.SmoothStep(Back, Chest, points[vertex].Z - neck.Z)));
    }

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Hang(Pose pose, DampedPendulum pendulum, Vector3[] posed)
    {
        var chest = _skeleton.ForwardKinematics(pose)[Joint.Spine3].Rotation;
        var down = Vector3.Transform(pendulum.Lean - Vector3.UnitY, Quaternion.Conjugate(chest)) * Freedom;
        Vector3 Offset(float forwards)
        {
            // The ends are behind the neck or in front of it, so a turn leaves them to one side, and a fall lifts them.
            var sideways = Math.Clamp(down.X + forwards * pendulum.Twist / 2, -MostSideways, MostSideways);
            var outwards = Math.Clamp(MathF.Max(forwards * down.Z, 0) + pendulum.Flare, 0, MostOutwards);
            var lift = 1 - MathF.Sqrt(1 - sideways * sideways - outwards * outwards);
            return Vector3.Transform(new Vector3(sideways, lift, forwards * outwards), chest);
        }

        var (behind, before) = (Offset(-1), Offset(1));
        foreach (var (vertex, fall, front) in _hair)
            posed[vertex] += Vector3.Lerp(behind, before, front) * fall;
    }
}
