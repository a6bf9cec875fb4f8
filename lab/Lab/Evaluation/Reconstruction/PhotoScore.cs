using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;

namespace Reenact.Lab;

/// <summary>How well an avatar matches the photo that it came from, with the person about 1,000 pixels tall.</summary>
/// <param name="MatteIou">The intersection over union (IoU) of the clothed mesh's silhouette and the matte.</param>
/// <param name="SettledIou">The same once the residual offsets have faded.</param>
/// <param name="ReferenceIou">Against a mask that we did not make; NaN without one.</param>
/// <param name="Psnr">Peak signal-to-noise ratio in decibels, 4 pixels inside both the matte and the silhouette.</param>
/// <param name="LastingPsnr">The same with the lasting texture, which leaves out the photo's shadows.</param>
internal sealed record PhotoScore(float MatteIou, float SettledIou, float ReferenceIou, float Psnr, float LastingPsnr)
{
    private const float InsetPixels = 4;

    /// <param name="reference">White or opaque on the person, in the photo's shape.</param>
    /// <param name="render">Renders the person alone.</param>
    public static PhotoScore Of(AvatarFit fit, Avatar avatar, Photo? reference, Func<PosedFrame, Picture> render)
    {
        var (crop, matte, camera) = (fit.Crop, fit.Matte.Distance, fit.WorldCamera);
        static Grid<bool> Silhouette(Picture rendered) => new(rendered.Width, rendered.Height, (x, y) => rendered[x, y].A > 127);
        var picture = render(new(avatar.AsPhotographed(), camera, ResidualWeight: 1));
        var (silhouette, person) = (Silhouette(picture), matte.Map(depth => depth > 0));
        var inset = silhouette.SignedDistance();
        float Psnr(Picture rendered) => 10 * MathF.Log10(255 * 255 / (
            from cell in Enumerable.Range(0, matte.Cells.Length)
            where matte.Cells[cell] > InsetPixels && inset.Cells[cell] > InsetPixels
            select Vector3.DistanceSquared(rendered.Pixels[cell].Rgb(), crop.Colours.Cells[cell]) / 3).Average());
        return new(
            Iou(silhouette, person), Iou(Silhouette(render(new(avatar.Rig.Skin(avatar.PhotoPose), camera))), person),
            reference is null ? float.NaN : Iou(silhouette, GivenMask.On(crop, reference)),
            Psnr(picture), Psnr(render(new(avatar.AsPhotographed(), camera))));
    }

    private static float Iou(Grid<bool> one, Grid<bool> other) =>
        one.Cells.Zip(other.Cells).Count(pair => pair.First && pair.Second)
        / (float)one.Cells.Zip(other.Cells).Count(pair => pair.First || pair.Second);
}
