using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Lets long hair hang and swing away from the back that it lies on, but never into it.</summary>
internal sealed class HairSway
{
    // Sideways metres for each metre of fall. Any more would take it through a shoulder.
    private const float MostSideways = 0.22f, MostBackwards = 0.45f;

    // Hair that rubs on the back goes only part of the way that a pendulum would.
    private const float Freedom = 0.6f;

    private readonly Skeleton skeleton;
    private readonly (int Vertex, float Fall)[] hair;

    public HairSway(Avatar avatar, Outfit outfit)
    {
        var points = avatar.Rig.Vertices;
        var top = outfit.Hair.Max(vertex => points[vertex].Y);
        skeleton = avatar.Rig.Skeleton;
        hair = Array.ConvertAll(outfit.Hair, vertex => (vertex, (top - points[vertex].Y) * avatar.Looseness[vertex]));
    }

    /// <param name="posed">The skinned vertices, which are changed in place.</param>
    public void Hang(Pose pose, Swing swing, Vector3[] posed)
    {
        var chest = skeleton.Place(pose)[Joint.Spine3].Rotation;
        var down = Vector3.Transform(swing.Lean - Vector3.UnitY, Quaternion.Conjugate(chest)) * Freedom;
        // The ends are behind the neck, so a turn leaves them to one side, and a fall lifts them.
        var sideways = Math.Clamp(down.X - swing.Twist / 2, -MostSideways, MostSideways);
        var backwards = Math.Clamp(MathF.Max(-down.Z, 0) + swing.Flare, 0, MostBackwards);
        var lift = 1 - MathF.Sqrt(1 - sideways * sideways - backwards * backwards);
        var move = Vector3.Transform(new Vector3(sideways, lift, -backwards), chest);
        foreach (var (vertex, fall) in hair)
            posed[vertex] += move * fall;
    }
}
