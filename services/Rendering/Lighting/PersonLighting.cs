using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Rendering;

/// <summary>What it takes to light one avatar in any pose. Thread-safe.</summary>
internal sealed class PersonLighting(Avatar avatar)
{
    private readonly Surfels _surfels = new(avatar.Surface, avatar.Rig.Vertices);
    private readonly Lazy<PhotoLight> _photo = new(() => new(avatar));

    public PhotoLight Photo => _photo.Value;

    public Illumination Of(PosedFrame frame, KeyLight light)
    {
        var normals = Normals.Of(frame.Vertices, avatar.Surface.Triangles);
        return new(frame, light, normals, _surfels.Visibility(frame.Vertices, normals, light.Towards(frame.Camera)));
    }
}
