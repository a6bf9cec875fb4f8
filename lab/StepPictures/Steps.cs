using Reenact.Body;
using Reenact.Graphics;
using Reenact.Reconstruction;
using SixLabors.ImageSharp.PixelFormats;

namespace Reenact.StepPictures;

/// <summary>What each step of reconstruction has made of one photo.</summary>
internal sealed class Steps(AvatarFit fit, Avatar avatar)
{
    private static readonly Vector3 Backdrop = new(236), Clay = new(170, 180, 195), Unseen = new(235, 60, 200);
    private static readonly Vector3 LandmarkColour = new(255, 60, 40);

    // The front, a side and the back.
    private static readonly float[] Turns = [0, MathF.PI / 2, MathF.PI];

    public IEnumerable<(string Name, Picture Picture)> Draw()
    {
        var (surface, bare) = (fit.Surface, BodyModel.Installed.Triangles);
        var dotted = fit.Crop.Colours.Map(colour => colour);
        foreach (var landmark in fit.Crop.Landmarks)
            dotted.Stroke(landmark.Position, landmark.Position, 6, LandmarkColour);
        yield return ("landmarks", AsPicture(dotted));
        yield return ("labels", Inspection.Of(fit, avatar).Labels);
        yield return ("matte", AsPicture(fit.Matte.Distance.Map(inside => new Vector3(inside > 0 ? 255 : 0))));
        yield return ("body", AllRound(fit.Body.Rig.Skin(fit.Body.Pose), InClay(bare)));
        yield return ("clothed", AllRound(fit.Registered, InClay(surface.Triangles[..(3 * surface.FirstTranslucent)])));
        yield return ("projection", AllRound(fit.Registered, SeenOnly(surface)));
        yield return ("completion", AllRound(fit.Registered, surface));
        yield return ("atlas", Repainted(surface.Texture, texel => texel.Rgb()));
    }

    private static Picture AsPicture(Grid<Vector3> colours) =>
        new(colours.Width, colours.Height, colours.Map(Colours.Opaque).Cells);

    private static Picture Repainted(Picture picture, Func<Rgba32, Vector3> colour) =>
        picture with { Pixels = Array.ConvertAll(picture.Pixels, pixel => Colours.Opaque(colour(pixel))) };

    private static Surface InClay(int[] triangles) =>
        new(triangles, new Vector2[triangles.Length], new(1, 1, [Colours.Opaque(Clay)]));

    /// <summary>Without the hair card, whose alpha is opacity and not the share that came from the photo.</summary>
    private static Surface SeenOnly(Surface surface) => new(
        surface.Triangles[..(3 * surface.FirstTranslucent)], surface.TexCoords[..(3 * surface.FirstTranslucent)],
        Repainted(surface.Texture, texel => Vector3.Lerp(Unseen, texel.Rgb(), texel.A / 255f)));

    private Picture AllRound(Vector3[] vertices, Surface surface)
    {
        var (width, height, pelvis) = (fit.Crop.Width, fit.Crop.Height, fit.Body.Pose.Root);
        var (strip, renderer) = (new Picture(Turns.Length * width, height), new MeshRenderer(surface));
        Array.Fill(strip.Pixels, Colours.Opaque(Backdrop));
        foreach (var (column, radians) in Turns.Index())
        {
            var (view, turn) = (new Layer(0, 0, new(width, height)), Quaternion.CreateFromAxisAngle(fit.Body.Up, radians));
            renderer.Draw(new([.. vertices.Select(point => pelvis + Vector3.Transform(point - pelvis, turn))], fit.Camera), view);
            view.DrawOver(strip, new(column * width, 0));
        }

        return strip;
    }
}
