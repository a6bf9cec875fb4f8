using Reenact.Body;
using Reenact.Graphics;
using Reenact.Perception;
using Reenact.SyntheticHumans;

namespace Reenact.Lab;

/// <summary>Makes the parser's examples: several looks at each labelled photo, and two at each synthetic human.</summary>
/// <param name="photos">The paths in <paramref name="set"/> that may be trained on.</param>
internal sealed class ParserExamples(ParsingSet? set, string[] photos, Wardrobe wardrobe)
{
    public const int LooksPerPhoto = 5, LooksPerHuman = 2;

    private readonly LandmarkNetwork _network = new();

    /// <summary>The first look is at the photo as it is.</summary>
    public IEnumerable<ParserExample> OfPhoto(int index, Random random)
    {
        var photo = set!.Read(photos[index]);
        var person = Find(photo);
        photo = photo.Split(person);
        yield return ParserExample.Of(photo, person);
        for (var look = 1; look < LooksPerPhoto; look++)
        {
            var styled = GarmentAugmentation.Apply(photo, person, random);
            var posed = look == 1 && !photo.Labels.Cells.Contains(Label.Skirt)
                ? LegAugmentation.Apply(styled, person, random)
                : styled;
            yield return LookAt(Augmented(posed, random), person.NextCrop, random);
        }
    }

    /// <summary>Synthetic humans are there for what street photos lack, so many sit, lunge or show their backs.</summary>
    public IEnumerable<ParserExample> OfSyntheticHuman(Random random)
    {
        var human = Outfitter.Generate(wardrobe, random);
        for (var look = 0; look < LooksPerHuman; look++)
        {
            var pose = Enumerable.Range(0, look == 0 ? 5 : 1).Select(_ => PhotoPoses.Any(human.Rig.Skeleton, random))
                .MinBy(any => Leg.Both.Sum(leg => any.Rotations[leg.Hip].W))!;
            if (look > 0 && random.Chance(0.6f))
                pose.Rotations[Joint.Pelvis] = Rotations.AboutY(MathF.PI + random.Spread(0.9f)) * pose.Rotations[Joint.Pelvis];
            var photo = Photograph(human, pose, random);
            yield return LookAt(Augmented(photo, random), Around(photo), random);
        }
    }

    public PersonDetection Find(LabelledPhoto photo) => _network.Infer(photo.Picture, Around(photo));

    public static LabelledPhoto Photograph(SyntheticHuman human, Pose pose, Random random)
    {
        const int Width = 384, Height = 512;
        const float PixelsTall = 420;
        var (distance, scale) = (random.Between(2.5f, 6), PixelsTall / (human.Face[(int)Marker.LeftEye].Y + 0.12f));
        var camera = Camera.LookingAt(new(0, random.Between(0.5f, 1.7f), distance), pose.Root, scale * distance, Width, Height);
        var exposure = Photographer.Render(human, pose, camera, SceneLighting.Any(random), supersampling: 1);
        return new(exposure.Over(Surroundings.Any(random, scale, (int)camera.Project(Vector3.Zero).Y)), exposure.Labels);
    }

    private LabelledPhoto Augmented(LabelledPhoto photo, Random random) =>
        PhotoAugmentation.Apply(photo, set is null ? null : () => set.Read(random.Pick(photos)), random);

    /// <summary>The labels say where to look, so the person found is the one who is labelled.</summary>
    private static Crop Around(LabelledPhoto photo)
    {
        // BlazePose's own circle clears the head and the feet by about this share of the person's height.
        const float Headroom = 0.04f;
        var (low, high) = photo.Box(label => label is not (Label.Scene or Label.Carried)) ?? default;
        return Crop.Around((low + high) / 2, new((low.X + high.X) / 2, low.Y - Headroom * (high.Y - low.Y)));
    }

    private ParserExample LookAt(LabelledPhoto photo, Crop crop, Random random)
    {
        var up = Vector2.Transform(crop.Up * (1 + random.Spread(0.04f)), Matrix3x2.CreateRotation(random.Spread(0.04f)));
        var jittered = new Crop(crop.Centre + random.Spread3(0.012f * crop.Side).AsVector2(), up, Mirrored: random.Chance(0.5f));
        return ParserExample.Of(photo, _network.Infer(photo.Picture, jittered));
    }
}
