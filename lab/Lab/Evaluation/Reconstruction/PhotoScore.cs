using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;

namespace Reenact.Lab;

/// <summary>How well an avatar matches the photo that it came from, with the person about 1,000 pixels tall.</summary>
/// <param name="MatteIou">Of the clothed surface in the fitted pose, and the matte.</param>
/// <param name="SettledIou">The same once the cloth has let go of how it hung at that moment.</param>
/// <param name="ReferenceIou">Against an outline that we did not make; NaN without one.</param>
/// <param name="Psnr">In decibels, 4 pixels inside both the matte and the avatar's outline.</param>
/// <param name="LastingPsnr">The same with the lasting texture, which leaves out the photo's shadows.</param>
internal sealed record PhotoScore(float MatteIou, float SettledIou, float ReferenceIou, float Psnr, float LastingPsnr)
{
    private const float InsetPixels = 4;

    /// <param name="reference">White or opaque on the person, in the photo's shape.</param>
    /// <param name="draw">Draws the person alone.</param>
    public static PhotoScore Of(AvatarFit likeness, Avatar avatar, Photo? reference, Func<PosedFrame, Picture> draw)
    {
        var (subject, matte, camera) = (likeness.Subject, likeness.Matte.Depth, likeness.WorldCamera);
        static Grid<bool> Outline(Picture drawn) => new(drawn.Width, drawn.Height, (x, y) => drawn[x, y].A > 127);
        var picture = draw(new(avatar.AsPhotographed(), camera, Moment: 1));
        var (outline, person) = (Outline(picture), matte.Map(depth => depth > 0));
        var inset = outline.DepthInside();
        float Psnr(Picture drawn) => 10 * MathF.Log10(255 * 255 / (
            from cell in Enumerable.Range(0, matte.Cells.Length)
            where matte.Cells[cell] > InsetPixels && inset.Cells[cell] > InsetPixels
            select Vector3.DistanceSquared(drawn.Pixels[cell].Rgb(), subject.Colours.Cells[cell]) / 3).Average());
        return new(
            Iou(outline, person), Iou(Outline(draw(new(avatar.Rig.Skin(avatar.PhotoPose), camera))), person),
            reference is null ? float.NaN : Iou(outline, GivenMask.On(subject, reference)),
            Psnr(picture), Psnr(draw(new(avatar.AsPhotographed(), camera))));
    }

    private static float Iou(Grid<bool> one, Grid<bool> other) =>
        one.Cells.Zip(other.Cells).Count(pair => pair.First && pair.Second)
        / (float)one.Cells.Zip(other.Cells).Count(pair => pair.First || pair.Second);
}
