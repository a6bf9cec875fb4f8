using Reenact.Body;
using Reenact.Graphics;

namespace Reenact.Deformation;

internal sealed class Shot(Avatar avatar, MotionClip clip, int fps, Camera camera)
{
    public static Shot Plan(Avatar avatar, MotionClip clip, int frameCount, int fps, int width, int height) =>
        new(avatar, clip, fps, Camera.LookingAt(new(0, 1.2f, 4), new(0, 1, 0), 1.7f * height, width, height));

    public PosedFrame Frame(int index) => new(avatar.Rig.Skin(clip.At((double)index / fps)), camera);
}
