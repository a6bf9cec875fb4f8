using Reenact.Body;
using Reenact.Graphics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.Rendering;

/// <summary>An avatar from all round, in one picture.</summary>
internal static class Turntable
{
    private const int Views = 6;
    private const int ViewWidth = 480, ViewHeight = 768;
    private const float DistanceInHeights = 2.5f;

    private static readonly Rgba32 Backdrop = new(206, 210, 216);

    public static Picture Draw(Avatar avatar)
    {
        var vertices = avatar.Rig.Vertices;
        var height = vertices.Max(vertex => vertex.Y);
        var target = new Vector3(0, height / 2, 0);
        var renderer = new FrameRenderer(avatar);
        var strip = new Picture(Views * ViewWidth, ViewHeight);
        Array.Fill(strip.Pixels, Backdrop);
        for (var view = 0; view < Views; view++)
        {
            var turn = Rotations.AboutY(MathF.Tau * view / Views);
            var offset = Vector3.Transform(new Vector3(0, 0.2f, DistanceInHeights) * height, turn);
            var camera = Camera.LookingAt(target + offset, target, 0.88f * ViewHeight * DistanceInHeights, ViewWidth, ViewHeight);
            renderer.Render(new(vertices, camera)).DrawOver(strip, new Point(view * ViewWidth, 0));
        }

        return strip;
    }
}
