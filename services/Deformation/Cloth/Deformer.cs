using Reenact.Body;

namespace Reenact.Deformation;

/// <summary>Poses an avatar's mesh: skins it, and lets its clothes settle. Keeps nothing between frames. Thread-safe.</summary>
internal sealed class Deformer(Avatar avatar)
{
    private readonly SkirtDrape drape = new(avatar.Rig, avatar.Surface.Triangles);

    /// <summary>The mesh at a moment of a performance.</summary>
    /// <param name="origin">Is taken from every position, so that they stay precise far from the start.</param>
    public Vector3[] At(MotionClip performance, double seconds, Vector3 origin)
    {
        var pose = performance.At(seconds).Moved(-origin);
        var vertices = avatar.Rig.Skin(pose);
        drape.Apply(pose, vertices);
        // A long hem comes to rest on the floor when its wearer crouches.
        foreach (ref var vertex in vertices.AsSpan())
            vertex.Y = Math.Max(vertex.Y, 0);
        return vertices;
    }
}
