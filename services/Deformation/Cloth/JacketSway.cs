using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Lets a jacket hang and swing away from the trunk that it lies on, but never into it.</summary>
internal sealed class JacketSway(Avatar avatar, ClothPieces cloth)
{
    // The drop from the chest to a hem that swings freely.
    private const float FallMetres = 0.25f;

    // The furthest that the cloth leaves the body.
    private const float MostMetres = 0.045f;

    private readonly (int Vertex, Vector3 Outward, float Freedom)[] _cloth = Array.ConvertAll(cloth.Jacket, vertex => (
        vertex, Vector3.Normalize((avatar.Rig.Vertices[vertex] - avatar.Rig.BindPose.Root) with { Y = 0 }),
        (avatar.Looseness[vertex] - Avatar.SwingThreshold) / (1 - Avatar.SwingThreshold)));

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Hang(Pose pose, DampedPendulum pendulum, Vector3[] posed)
    {
        var waist = avatar.Rig.Skeleton.ForwardKinematics(pose)[Joint.Spine2].Rotation;
        var down = Vector3.Transform(pendulum.Lean - Vector3.UnitY, Quaternion.Conjugate(waist));
        foreach (var (vertex, outward, freedom) in _cloth)
        {
            var away = FallMetres * (MathF.Max(Vector3.Dot(down, outward), 0) + pendulum.Flare);
            posed[vertex] += Vector3.Transform(outward, waist) * (freedom * MostMetres * MathF.Tanh(away / MostMetres));
        }
    }
}
