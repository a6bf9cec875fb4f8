using Reenact.Body;
using Reenact.Deformation;
using Reenact.Graphics;

namespace Reenact.Cli;

/// <summary>Who performs a motion that is asked for without a photo.</summary>
internal static class AverageBody
{
    private static readonly Lazy<Avatar> Made = new(() =>
    {
        var rig = BodyModel.Installed.Rig([]);
        var camera = Camera.LookingAt(new(0, 1.5f, 4), new(0, 1.5f, 0), 1000, 720, 1280);
        return new(rig, new(BodyModel.Installed.Triangles, [], new(1, 1)), [], rig.BindPose, camera, []);
    });

    public static Avatar Avatar => Made.Value;

    /// <summary>The clip in this body's proportions, with its feet planted.</summary>
    public static MotionClip Perform(MotionClip clip) => Shot.Perform(Avatar, clip, default, loop: null);
}
