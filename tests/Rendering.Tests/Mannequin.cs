using Reenact.Body;
using Reenact.Graphics;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering.Tests;

internal static class Mannequin
{
    public static Avatar In(Rgba32 colour, Camera camera)
    {
        var model = BodyModel.Installed;
        var rig = model.Rig([]);
        return new(
            rig, new(model.Triangles, new Vector2[model.Triangles.Length], new(1, 1, [colour])), [], rig.BindPose, camera, []);
    }
}
