using Reenact.Body;
using Reenact.Graphics;
using Reenact.Lab;
using static Reenact.Perception.LandmarkIndex;

namespace Reenact.Reconstruction.Tests;

public class HairTests
{
    private static readonly Vector3 Ginger = new(190, 90, 30);

    [Fact]
    public void A_lock_before_the_chest_stays_there_on_a_card_and_the_shirt_beneath_is_whole()
    {
        var (fit, onChest) = WithLock();
        var avatar = fit.ToAvatar([]);

        var settled = Avatars.Renderer(avatar.Surface)(new(avatar.Rig.Skin(avatar.PhotoPose), fit.WorldCamera));

        Assert.InRange(Vector3.Distance(Ginger, settled[(int)onChest.X, (int)onChest.Y].Rgb()), 0, 30);
        Assert.Equal(0, fit.ColoursWhere((part, _) => part == BodyPart.Torso)
            .Share(colour => Vector3.Distance(colour, Ginger) < 40));
    }

    [Fact]
    public void Hair_has_a_soft_silhouette_where_a_shoulder_has_a_hard_one()
    {
        var (fit, avatar) = Avatars.Of(Checkout.SamplePhoto);
        var drawn = Avatars.Renderer(avatar.Surface)(new(avatar.AsPhotographed(), fit.WorldCamera.Scaled(2)));
        int Fringe(Vector2 at) => Enumerable.Range(0, (int)(2 * at.Y)).Count(y => drawn[(int)(2 * at.X), y].A is > 0 and < 255);

        Assert.InRange(Fringe(fit.Crop[Nose]), 3, 20);
        Assert.InRange(Fringe(fit.Crop[LeftShoulder]), 0, 2);
    }

    [Fact]
    public void Very_wide_long_hair_narrows_down_the_back()
    {
        var fit = Avatars.Of(Checkout.SamplePhoto).Fit;
        var body = fit.Mesh.Rig with
        {
            Vertices = Array.ConvertAll(fit.Mesh.Rig.Vertices, point => point * new Vector3(2.2f, 1, 1)),
        };

        var hair =
            LongHair.AddTo(fit.Mesh with { Rig = body }, new(Contracts.HairLength.Long, 0.4f, []), fromBehind: false);

        Assert.InRange(hair.Rig.Vertices.TakeLast(20).Max(point => MathF.Abs(point.X)), 0.05f, 0.135f);
    }

    [Fact]
    public void Cropped_hair_keeps_its_colour_behind_though_half_of_what_is_labelled_hair_is_forehead()
    {
        var parsed = Avatars.Builder.Parse(new(LandmarkEvaluation.Read(Checkout.SamplePhoto)), [], default).Parsed;
        var (brown, corner) = (new Vector3(70, 50, 35), parsed.Crop[Nose] - new Vector2(10, 30));
        var pixels = Enumerable.Range(0, 400).Select(at => corner + new Vector2(at % 20, at / 20)).ToArray();
        foreach (var (index, pixel) in pixels.Index())
            (parsed.Crop.Colours.At(pixel), parsed.Labels.Map.At(pixel)) =
                (index < 160 ? brown : new(230, 200, 190), Label.Hair);

        var texture = new ProceduralHair(
            new(Contracts.HairLength.Short, 0, [.. pixels.Select(pixel => (pixel, new Vector2(0, 0.06f)))]), parsed, default);

        var behind = Enumerable.Range(0, 100).Select(step => texture.At(2 + step / 50f, 0.1f)).Aggregate(Vector3.Add) / 100;
        Assert.InRange(Vector3.Distance(brown, behind), 0, 12);
    }

    /// <summary>The sample, with a lock painted and labelled from one ear down to the chest.</summary>
    private static (AvatarFit Fit, Vector2 OnChest) WithLock()
    {
        var parsed = Avatars.Builder.Parse(new(LandmarkEvaluation.Read(Checkout.SamplePhoto)), [], default).Parsed;
        var ear = parsed.Crop[LeftEar];
        var end = ear + new Vector2(15, 190);
        parsed.Crop.Colours.Stroke(ear, end, 18, Ginger);
        parsed.Labels.Map.Stroke(ear, end, 18, Label.Hair);
        var fit = AvatarFit.Of(parsed, null, new(parsed.Crop.Photo), new(BodyModel.Installed), default);
        return (fit, Vector2.Lerp(ear, end, 0.8f));
    }
}
